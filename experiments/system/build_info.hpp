// How this executable was built, and how its modules are to be. CMake writes the definition.
#pragma once

#include <string_view>
#include <utility>
#include <vector>

namespace dynseq::bench {

struct build_info {
    using named = std::pair<std::string_view, std::string_view>;

    std::string_view version;
    std::string_view commit;  // ends in "-dirty" if tracked files differed from it
    std::string_view compiler;
    std::string_view compiler_path;
    std::string_view flags;               // of every module, but for its instruction set
    std::string_view kernels;             // the name of the instruction set that was asked for
    std::vector<named> instruction_sets;  // with their flags
    std::string_view adapter_flags;       // warnings and folders, for the bundled adapters
    std::string_view offered_libraries;   // that any module may use
    std::string_view plugin_libraries;    // that the user adds to every module
    std::vector<named> libraries;         // with their versions
    std::vector<named>
        missing;  // the start of some adapters' names, and the packages that they lack
    std::vector<std::string_view> plugins;        // that every command loads
    std::vector<std::string_view> cmake_options;  // that give the same compiler and flags
};

const build_info& this_build();

}  // namespace dynseq::bench
