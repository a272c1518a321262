// Adds the structures of plugins to the registry, and knows where each structure's code is.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "experiments/loading/plugin_compiler.hpp"

namespace dynseq::bench {

/// By absolute path.
using file_hashes = std::map<std::string, std::uint32_t>;

struct loaded_plugin {
    std::string file;  // as it was given
    std::uint32_t file_hash;
    compiled_code code;  // of a shared object, only the path is known
    std::uint32_t object_hash;
    file_hashes libraries;  // the shared ones that it brings
    std::vector<std::string> structures;
};

/// What a structure's process runs.
struct structure_code {
    std::string executable = "/proc/self/exe";
    std::string object{};  // empty for code that is built in
    file_hashes files{};   // as they were when the run began
};

/// Whether a name is that of a source, a description or a shared object.
bool is_plugin_file(const std::string& file);

/// Compiles those that are sources. Call it before anything points into the registry. Throws
/// user_error.
void load_plugins(const std::vector<std::string>& files);

const std::vector<loaded_plugin>& loaded_plugins();

/// Null unless a plugin has added the structure.
const loaded_plugin* plugin_of(const structure& kind);

/// The code is compiled now if it was left for later. Throws user_error.
structure_code code_of(const structure& kind, const settings& params, bool is_metered,
                       unsigned placement = 0);

/// Tells one version of a structure's timed code from another.
std::uint32_t code_hash(const structure& kind, const settings& params);

/// Whether a placement moves the timed code.
bool is_movable(const structure& kind, const settings& params);

/// For a structure's process. Throws if a file is no longer the one that the run began with.
void reopen_plugin(const structure_code& code);

}  // namespace dynseq::bench
