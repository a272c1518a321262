#include "experiments/loading/modules.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include <algorithm>
#include <fstream>

#include "experiments/measure/machine.hpp"
#include "experiments/system/build_info.hpp"
#include "experiments/system/status_line.hpp"
#include "experiments/system/subprocess.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

namespace fs = std::filesystem;

/// The first bytes of the compiler's output that are shown, as the first error matters most.
constexpr std::size_t most_shown = 1500;

/// The words of one command line, sorted by the step that they are meant for.
struct sorted_words {
    word_list sources;
    word_list compiling;
    word_list linking;

    sorted_words(const word_list& words, const fs::path& folder) {
        static const word_list with_argument = words_of(
            "-I -isystem -iquote -idirafter -include -imacros -D -U -x -L -l -u -z -T -Xlinker "
            "-Xassembler -Xpreprocessor --param");
        for (std::size_t at = 0; at < words.size(); ++at) {
            word_list option{words[at]};
            if (std::ranges::count(with_argument, words[at]) > 0 && at + 1 < words.size()) {
                option.push_back(words[++at]);
            }
            add(option, folder);
        }
    }

private:
    /// A shared library is loaded from where it was linked, whatever LD_LIBRARY_PATH says.
    void search_in(const fs::path& libraries) {
        linking = linking + word_list{"-Xlinker", "-rpath", "-Xlinker", libraries};
    }

    void add(const word_list& option, const fs::path& folder) {
        const std::string& word = option.front();
        const auto is_one_of = [&word](std::initializer_list<const char*> starts) {
            return std::ranges::any_of(starts, [&](auto* each) { return word.starts_with(each); });
        };
        if (!is_one_of({"-", "@"}) && !language_of(word).empty()) {
            sources.push_back(word);
        } else if (!is_one_of({"-", "@"})) {
            linking.push_back(folder / word);
            if (word.find(".so") != std::string::npos) {
                search_in((folder / word).parent_path());
            }
        } else if (is_one_of({"-L"})) {
            linking = linking + option;
            search_in(folder / (option.size() > 1 ? option[1] : word.substr(2)));
        } else if (is_one_of({"-l", "-Wl,", "-Xlinker", "-static-lib", "-fuse-ld", "-z", "-T"})) {
            linking = linking + option;
        } else {
            compiling = compiling + option;
            linking = is_one_of({"-std=", "-x"}) ? linking : linking + option;
        }
    }
};

/// The compiler that built the harness, or c++ if this machine lacks it.
std::string compiler_path() {
    const std::string configured(this_build().compiler_path);
    return access(configured.c_str(), X_OK) == 0 ? configured : "c++";
}

/// Quotes the words as a shell command, and escapes that for a Ninja file.
std::string shell_line(const word_list& words) {
    std::string line;
    for (const std::string& word : words) {
        line += " '";
        for (const char c : word) {
            line += c == '\'' ? R"('\'')" : std::string(c == '$' ? 2 : 1, c);
        }
        line += '\'';
    }
    return line;
}

word_list compile_command(const module_recipe& recipe, const sorted_words& user_words,
                          const std::string& source) {
    const std::string language = language_of(source);
    const bool is_cpp = language == "c++";
    word_list flags =
        user_words.compiling + (is_cpp ? recipe.sources.cxx_flags : recipe.sources.c_flags);
    std::erase_if(flags, [is_cpp](const std::string& word) {
        return word.starts_with("-std=") && (word.find("++") != std::string::npos) != is_cpp;
    });
    // ccache sees neither what -march=native stands for, nor the files that assembly includes.
    static const std::size_t processor =
        std::hash<std::string>()(cpu_field("model") + cpu_field("flags") + cpu_field("CPU part"));
    const word_list ccache{
        "env", fmt::format("CCACHE_NAMESPACE={:x}", recipe.set.name == "native" ? processor : 0),
        recipe.is_bundled ? "CCACHE_DIRECT=1" : "CCACHE_NODIRECT=1", "ccache"};
    // The code is to be as fast as in an executable, and each function free to move for `ab`.
    return (language.starts_with("assembler") ? word_list() : ccache) + word_list{compiler_path()} +
           recipe.set.flags() +
           words_of(
               "-ffp-contract=off -fPIC -fno-semantic-interposition -fno-plt -ffunction-sections") +
           words_of(is_cpp ? "-std=c++20 -fvisibility-inlines-hidden" : "") +
           word_list{"-I" + source_folder().string(),
                     "-I" + (source_folder() / "../../../include").lexically_normal().string()} +
           recipe.set.allowed(flags) +
           word_list{"-x", language, "-c", recipe.sources.folder / source};
}

/// The link command. A plugin's calls bind to its own functions, even one called `select`, but
/// malloc and its relatives must bind to the space meter's.
word_list link_words(const module_recipe& recipe, const word_list& units,
                     const sorted_words& user_words) {
    word_list words = word_list{compiler_path()} + recipe.set.flags() +
                      word_list{"-shared", "-Wl,-z,now,--disable-new-dtags,-Bsymbolic-functions"};
    for (const char* name : {"malloc", "calloc", "realloc", "free", "memalign", "aligned_alloc",
                             "posix_memalign", "malloc_usable_size", "_Zn[wa]*", "_Zd[la]*"}) {
        words.push_back(fmt::format("-Wl,--export-dynamic-symbol={}", name));
    }
    word_list offered = words_of(std::string(this_build().offered_libraries));
    std::erase_if(offered, [](const std::string& file) { return !fs::exists(file); });
    return words + units + recipe.set.allowed(user_words.linking) + word_list{"-Wl,--as-needed"} +
           offered;
}

/// Appends a module's build steps to `steps`, the text of a Ninja file that is to run in `folder`.
built_module describe(const module_recipe& recipe, const fs::path& folder, std::string& steps) {
    const plugin_sources& sources = recipe.sources;
    const sorted_words user_words(
        sources.flags + words_of(std::string(this_build().plugin_libraries)), sources.folder);
    const std::string stem = recipe.set.name + "/" + recipe.name;
    const auto add_step = [&](const std::string& output, const std::string& inputs,
                              const word_list& command, const std::string& title) {
        steps += fmt::format(
            "build {0}: run{1}\n  command = (cd{2} &&{3}) >{0}.log 2>>errors\n  description = "
            "{4}\n",
            output, inputs, shell_line({sources.folder}),
            shell_line(command + word_list{"-o", folder / output}), title);
    };
    word_list units;
    std::string inputs;
    for (const std::string& source : sources.files + user_words.sources) {
        const std::string unit = fmt::format("{}.{}.o", stem, units.size());
        units.push_back(folder / unit);
        add_step(unit, "",
                 compile_command(recipe, user_words, source) +
                     word_list{"-MD", "-MF", units.back() + ".d", "-MT", unit},
                 (recipe.is_bundled ? "Compiling " : "Checking ") + recipe.name);
        steps += recipe.is_bundled ? "  depfile = " + unit + ".d\n" : "";
        inputs += " " + unit;
    }
    const link_command link{sources.folder, link_words(recipe, units, user_words)};
    add_step(stem + ".so", inputs, link.words + word_list{"-Wl,--trace"}, "Linking");
    return {folder / (stem + ".so"), link};
}

void run_ninja(const fs::path& folder, const std::string& steps, const std::string& failure) {
    fs::create_directories(folder);
    const descriptor lock(open((folder / "lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666),
                          folder);
    {
        const status_line waiting("waiting for another run to compile");
        flock(lock.number(), LOCK_EX);
    }
    std::ofstream(folder / "build.ninja") << "rule run\n  command = true\n" << steps;
    fs::remove(folder / "errors");
    const scratch_space scratch;
    std::string stale;
    for (const std::string& line : lines_of(scratch.run({"ninja", "-C", folder, "-n"}))) {
        if (const std::size_t at = line.find("Compiling "); at != std::string::npos) {
            stale += (stale.empty() ? "Compiling" : ",") + line.substr(line.find(' ', at));
        }
    }
    if (!stale.empty()) {
        print_note(stale);
    }
    const status_line waiting("compiling");
    const std::string jobs = std::to_string(allowed_core_count());
    if (std::string printed; scratch.status_of({"ninja", "-C", folder, "-j", jobs}, printed) != 0) {
        const std::string errors = file_content(folder / "errors");
        const std::string& why = errors.empty() ? printed : errors;
        throw user_error(failure + "\n" + why.substr(0, why.rfind('\n', most_shown)));
    }
}

/// A folder for the modules that have no place in a build folder.
fs::path new_temporary_folder() {
    static const scratch_space all;
    static unsigned count = 0;
    return all.path() / std::to_string(count++);
}

}  // namespace

fs::path source_folder() {
    std::error_code ignored;
    const fs::path home = executable_path().parent_path();
    for (const char* folder : {"include", "../include", "../share/dynseq/include"}) {
        if (fs::exists(home / folder / "experiments/plugin.hpp", ignored)) {
            return (home / folder).lexically_normal();
        }
    }
    throw user_error(
        fmt::format("the adapters are not beside {}. Install dynseq whole.", home.string()));
}

std::vector<built_module> build_modules(const std::vector<module_recipe>& recipes) {
    const bool are_bundled = std::ranges::all_of(recipes, &module_recipe::is_bundled);
    const fs::path folder = are_bundled && ready_modules().empty()
                                ? source_folder().parent_path() / "modules"
                                : new_temporary_folder();
    std::vector<built_module> all;
    std::string steps;
    for (const module_recipe& recipe : recipes) {
        const fs::path ready = ready_modules() / recipe.set.name / (recipe.name + ".so");
        if (!ready_modules().empty() && fs::exists(ready)) {
            all.push_back({ready});
            continue;
        }
        if (std::string printed; !recipe.sources.prepare.empty() &&
                                 scratch_space().status_of(recipe.sources.prepare, printed,
                                                           recipe.sources.folder) != 0) {
            throw user_error("could not be prepared.\n" + printed.substr(0, most_shown));
        }
        all.push_back(describe(recipe, folder, steps));
    }
    if (!steps.empty()) {
        run_ninja(folder, steps,
                  are_bundled
                      ? "a structure of this suite does not compile. That takes a compiler, "
                        "ccache and the headers of its libraries."
                      : R"(does not compile. DYNSEQ_PLUGIN_FLAGS, or a description's "flags", )"
                        "can name headers and libraries.");
    }
    for (built_module& each : all) {
        for (const std::string& file : lines_of(file_content(each.object.string() + ".log"))) {
            each.linked.push_back(each.link.folder / file);
        }
    }
    return all;
}

}  // namespace dynseq::bench
