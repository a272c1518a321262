#include "experiments/cli/revisions.hpp"

#include <fmt/format.h>

#include <fstream>
#include <regex>
#include <sstream>
#include <thread>

#include "experiments/loading/plugin_sources.hpp"
#include "experiments/system/build_info.hpp"
#include "experiments/system/status_line.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

namespace fs = std::filesystem;

std::string first_line(const std::string& text) { return text.substr(0, text.find('\n')); }

/// Submodules come from their checkouts in the working tree.
// NOLINTNEXTLINE(misc-no-recursion)
void check_out(const fs::path& repository, const std::string& commit, const fs::path& to,
               const scratch_space& scratch) {
    // A clone of a shallow repository would lack each commit that no branch of it holds.
    scratch.run({"git", "init", "--quiet", to});
    scratch.run({"git", "-C", to, "-c", "protocol.version=2", "fetch", "--quiet", "--depth=1",
                 "--no-recurse-submodules", repository, commit});
    scratch.run({"git", "-C", to, "checkout", "--quiet", "--detach", commit});
    std::istringstream entries(scratch.run({"git", "-C", to, "ls-tree", "-r", "-z", commit}));
    const std::regex submodule("160000 commit (\\w+)\t(.*)");
    for (std::string entry; std::getline(entries, entry, '\0');) {
        if (std::smatch found; std::regex_match(entry, found, submodule) &&
                               fs::exists(repository / found.str(2) / ".git")) {
            check_out(repository / found.str(2), found.str(1), to / found.str(2), scratch);
        }
    }
}

}  // namespace

revision::revision(const std::string& name, const std::string& repository,
                   const scratch_space& scratch)
    : name_(name), scratch_(scratch) {
    // Git is quiet about a name that it does not know, but not about a repository that it refuses.
    std::string printed;
    if (scratch.status_of({"git", "-C", repository, "rev-parse", "--verify", "--quiet",
                           "--end-of-options", name + "^{commit}"},
                          printed) != 0) {
        throw user_error(fmt::format(
            "{} is not an executable, a plugin or a revision of the repository in {}. {}", name,
            repository,
            printed.empty() ? "Fetch it, or give --repository." : "Git says:\n" + printed));
    }
    commit_ = lines_of(printed).back();  // after any warning
    top_ = fs::canonical(
        fs::path(repository) /
        first_line(scratch.run({"git", "-C", repository, "rev-parse", "--show-cdup"})));
}

std::string revision::content_of(const std::string& file) const {
    std::string printed;
    return scratch_.status_of({"git", "-C", top_, "show", commit_ + ":" + file}, printed) == 0
               ? printed
               : "";
}

bool revision::is_of_dynseq() const {
    return std::regex_search(content_of("CMakeLists.txt"), std::regex(R"(project\(dynseq\s)"));
}

bool revision::has(const fs::path& file) const {
    return !within(file).empty() && !content_of(within(file)).empty();
}

fs::path revision::checkout() const {
    fs::path folder = scratch_.path() / commit_;
    if (!fs::exists(folder)) {
        check_out(top_, commit_, folder, scratch_);
    }
    return folder;
}

fs::path revision::within(const fs::path& path) const {
    const fs::path relative = fs::weakly_canonical(fs::absolute(path)).lexically_relative(top_);
    return relative.empty() || *relative.begin() == ".." ? fs::path() : relative;
}

fs::path revision::moved(const fs::path& path) const {
    return within(path).empty() ? fs::absolute(path) : checkout() / within(path);
}

std::string revision::plugin(const fs::path& file) const {
    if (!has(file)) {
        throw user_error(fmt::format("{} has no file {}.", name_, within(file).string()));
    }
    if (!is_plugin_source(file)) {
        return moved(file);
    }
    const bool is_description = language_of(file).empty();
    plugin_sources sources = sources_of(is_description ? moved(file) : file);
    const fs::path from = is_description ? fs::absolute(file).parent_path() : sources.folder;
    const std::regex with_path("(-[IL]|-isystem|-iquote|-idirafter|-include|@|)([^-].*)");
    for (word_list* words :
         {&sources.files, &sources.flags, &sources.c_flags, &sources.cxx_flags}) {
        for (std::string& word : *words) {
            std::error_code ignored;
            if (std::smatch parts; std::regex_match(word, parts, with_path) &&
                                   (fs::exists(from / parts.str(2), ignored) ||
                                    fs::exists(moved(from / parts.str(2)), ignored))) {
                word = parts.str(1) + moved(from / parts.str(2)).string();
            }
        }
    }
    const fs::path description = moved(file).string() + ".json";
    std::ofstream(description) << description_of(sources);
    return description;
}

std::string revision::build(const std::vector<std::string>& cmake_options) const {
    if (content_of("CMakeLists.txt").find("dynseq-bench") == std::string::npos && !is_of_dynseq()) {
        throw user_error(fmt::format(
            "{} is no revision of dynseq, and has none of the plugins. To compare revisions of a "
            "plugin, commit it and name it with --plugin.",
            name_));
    }
    const fs::path binaries = checkout() / "build";
    if (!fs::exists(binaries)) {
        print_note("Building " + commit_);
        const status_line waiting("building " + name_);
        std::vector<std::string> configure{"cmake", "-S", checkout(), "-B", binaries};
        configure.insert(configure.end(), this_build().cmake_options.begin(),
                         this_build().cmake_options.end());
        configure.insert(configure.end(), cmake_options.begin(), cmake_options.end());
        scratch_.run(configure);
        scratch_.run({"cmake", "--build", binaries, "--target", "dynseq-bench", "--parallel",
                      std::to_string(std::thread::hardware_concurrency())});
    }
    return binaries / "dynseq-bench";
}

}  // namespace dynseq::bench
