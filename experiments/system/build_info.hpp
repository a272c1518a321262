// How this executable was built. CMake writes the definition.
#pragma once

#include <string_view>
#include <utility>
#include <vector>

namespace dynseq::bench {

struct build_info {
    std::string_view version;
    std::string_view commit;  // ends in "-dirty" if tracked files differed from it
    std::string_view compiler;
    std::string_view flags;
    std::string_view compiler_path;
    std::string_view plugin_libraries;  // that the user had linked into the harness
    std::vector<std::pair<std::string_view, std::string_view>> libraries;  // name and version
    std::vector<std::string_view> cmake_options;  // that give the same compiler and flags
};

const build_info& this_build();

}  // namespace dynseq::bench
