#include "experiments/run/bundled_suites.hpp"

#include <filesystem>

namespace dynseq::bench {

std::string find_suite(const std::string& given) {
    namespace fs = std::filesystem;
    std::error_code ignored;
    if (fs::exists(given, ignored) && !fs::is_directory(given, ignored)) {
        return given;
    }
    const fs::path home = fs::read_symlink("/proc/self/exe", ignored).parent_path();
    for (const char* folder : {"suites", "../share/dynseq/suites"}) {  // as built, and as installed
        if (const fs::path path = home / folder / (given + ".json");
            fs::is_regular_file(path, ignored)) {
            return fs::canonical(path, ignored);
        }
    }
    return given;
}

}  // namespace dynseq::bench
