#include "workloads/suite/bundled_suites.hpp"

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
        for (const fs::path& file : fs::recursive_directory_iterator(home / folder, ignored)) {
            if (file.filename() == given + ".json") {
                return fs::canonical(file, ignored);
            }
        }
    }
    return given;
}

}  // namespace dynseq::bench
