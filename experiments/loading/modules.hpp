// Builds modules: shared objects with structures and their timed loops.
//
// Ninja keeps the bundled ones in the build folder, and knows when they are stale. A user's plugin
// is built anew each time, so that only ccache decides that, from the preprocessed text.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "experiments/loading/instruction_sets.hpp"
#include "experiments/loading/placement.hpp"

namespace dynseq::bench {

struct module_recipe {
    std::string name;  // of its file, without the ending
    plugin_sources sources;
    instruction_set set;
    bool is_bundled = false;
};

struct built_module {
    std::filesystem::path object;
    link_command link{};  // has no words if the object cannot be linked again
    word_list linked{};   // the files that the linker has read
};

/// Holds the harness's headers and the bundled adapters. Throws user_error.
std::filesystem::path source_folder();

/// Takes those that are ready, and builds the others side by side. Throws user_error, with the
/// compiler's words.
std::vector<built_module> build_modules(const std::vector<module_recipe>& recipes);

}  // namespace dynseq::bench
