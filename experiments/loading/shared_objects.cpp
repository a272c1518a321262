#include "experiments/loading/shared_objects.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <link.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstring>
#include <fstream>
#include <regex>

#include "experiments/loading/c_plugin.hpp"
#include "experiments/plugin/registry.hpp"
#include "experiments/system/subprocess.hpp"
#include "workloads/digest.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

constexpr int exit_refused = 103;
constexpr int exit_loaded = 104;
constexpr unsigned most_loading_seconds = 60;

/// Where the fork of try_object says what it found.
std::string& trial_report() {
    static std::string path;
    return path;
}

[[noreturn]] void refuse_in_trial(const std::string& why) {
    std::ofstream(trial_report()) << why;
    _exit(exit_refused);
}

word_list loaded_libraries() {
    word_list paths;
    dl_iterate_phdr(
        [](dl_phdr_info* each, std::size_t /*size*/, void* all) {
            if (std::strchr(each->dlpi_name, '/') != nullptr) {
                static_cast<word_list*>(all)->push_back(std::filesystem::absolute(each->dlpi_name));
            }
            return 0;
        },
        &paths);
    return paths;
}

[[noreturn]] void run_trial(const std::string& path) {
    const rlimit no_core{};
    setrlimit(RLIMIT_CORE, &no_core);
    alarm(most_loading_seconds);
    try {
        const muted_streams muted;
        const word_list before = loaded_libraries();
        open_object(path);
        std::ofstream report(trial_report());
        for (const std::string& library : loaded_libraries()) {
            if (library != path && std::ranges::count(before, library) == 0) {
                report << library << '\n';
            }
        }
    } catch (const user_error& error) {
        refuse_in_trial(error.what());
    } catch (...) {
        _exit(EXIT_FAILURE);
    }
    _exit(exit_loaded);
}

}  // namespace

void open_object(const std::string& path) {
    void* const library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
    if (library == nullptr) {
        const std::string why = dlerror();
        const std::string_view label = "undefined symbol: ";
        const std::size_t symbol = why.find(label);
        throw user_error(
            symbol == std::string::npos
                ? fmt::format("cannot be loaded ({}). Give a shared object, or a C++ or C source.",
                              why)
                : fmt::format("lacks the symbol {}. Link the library that defines it, for a source "
                              "through DYNSEQ_PLUGIN_FLAGS.",
                              why.substr(symbol + label.size())));
    }
    register_c_plugin(library);  // one in C++ has registered itself
}

word_list try_object(const std::string& path) {
    const scratch_space scratch;
    trial_report() = scratch.path() / "report";
    std::fflush(nullptr);
    const pid_t child = checked_call(fork_dependent(), "fork");
    if (child == 0) {
        run_trial(path);
    }
    const int status = wait_for(child);
    if (WIFEXITED(status) && WEXITSTATUS(status) == exit_refused) {
        throw user_error(file_content(trial_report()));
    }
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM) {
        throw user_error(fmt::format("was not loaded after {} seconds.", most_loading_seconds));
    }
    if (!WIFEXITED(status) || WEXITSTATUS(status) != exit_loaded) {
        throw user_error(
            fmt::format("crashed while it was loaded ({}).",
                        WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "it exited"));
    }
    return lines_of(file_content(trial_report()));
}

void require_loaded(const word_list& wanted) {
    namespace fs = std::filesystem;
    const std::regex of_the_language(R"((ld-.*|lib(c|m|gcc_s|stdc\+\+))\.so.*)");
    for (const fs::path loaded : loaded_libraries()) {
        for (const fs::path each : wanted) {
            std::error_code ignored;
            if (fs::equivalent(each.parent_path() / loaded.filename(), each, ignored) &&
                !fs::equivalent(loaded, each, ignored) &&
                !std::regex_match(loaded.filename().string(), of_the_language) &&
                file_digest(loaded) != file_digest(each)) {
                throw user_error(fmt::format(
                    "needs {}, but {} is loaded under that name. Rename the library, or link it "
                    "statically.",
                    each.lexically_normal().string(), loaded.lexically_normal().string()));
            }
        }
    }
}

muted_streams::muted_streams() {
    std::fflush(nullptr);
    const descriptor nothing(open("/dev/null", O_RDWR | O_CLOEXEC), "/dev/null");
    for (int stream = 0; int& saved : saved_) {
        saved = fcntl(stream, F_DUPFD_CLOEXEC, 3);
        dup2(nothing.number(), stream++);
    }
}

muted_streams::~muted_streams() {
    std::fflush(nullptr);
    std::clearerr(stdin);
    for (int stream = 0; const int saved : saved_) {
        dup2(saved, stream++);
        close(saved);
    }
}

}  // namespace dynseq::bench

/// A source of any release compiles to the present version, so only a shared object fails here.
extern "C" void dynseq_announce_cpp_plugin(unsigned version) {
    using namespace dynseq::bench;
    if (version != cpp_plugin_version) {
        refuse_in_trial(
            fmt::format("has version {} of the C++ interface, and this dynseq-bench has version "
                        "{}. Give its source, or build it again.",
                        version, cpp_plugin_version));
    }
}
