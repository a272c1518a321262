// Adds structures to the registry, and knows where each one's code is.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "experiments/loading/modules.hpp"
#include "experiments/plugin/registry.hpp"

namespace dynseq::bench {

/// The hashes of files, by absolute path.
using file_hashes = std::map<std::string, std::uint32_t>;

struct loaded_plugin {
    std::string file;  // as it was given
    std::uint32_t file_hash;
    word_list flags;  // its own
    std::uint32_t object_hash;
    file_hashes libraries;  // the shared ones that it brings
    std::vector<std::string> structures;
};

/// What a structure's process loads.
struct structure_code {
    std::string object{};  // empty for code that is in the executable
    file_hashes files{};   // as they were when the run began
};

/// One build of a structure.
struct code_request {
    const structure* kind;
    settings params;
    bool counts_work = false;
    instruction_set set = measured_set();
};

/// Whether a name is that of a source, a description or a shared object.
bool is_plugin_file(const std::string& file);

/// Registers the bundled structures and those of the plugins. Call it before anything points into
/// the registry. All of these throw user_error.
void load_plugins(std::vector<std::string> files);

/// Builds and loads every bundled adapter, without using the catalog.
void load_all_adapters();

const std::vector<loaded_plugin>& loaded_plugins();

/// Null unless a plugin has added the structure.
const loaded_plugin* plugin_of(const structure& kind);

/// Builds the modules that are still missing side by side. Returns the files of all that were asked
/// for, by their paths in a folder of ready modules.
std::map<std::string, std::filesystem::path> prepare_code(
    const std::vector<code_request>& requests);

structure_code code_of(const code_request& request, unsigned placement = 0);

/// Tells one version of a structure's code from another.
std::uint32_t code_hash(const code_request& request);

/// Whether a placement moves the code.
bool is_movable(const code_request& request);

/// For a structure's process. Throws if a file is no longer the one that the run began with.
void reopen_plugin(const structure_code& code);

}  // namespace dynseq::bench
