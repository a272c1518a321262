// Opens a file layer by layer, down to the data that it holds.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "workloads/inputs/file_kinds.hpp"

namespace dynseq::bench {

/// A plain file, what a compressed one unpacks to, or a member of an archive.
struct unpacked_file {
    byte_source& bytes;
    std::vector<std::string_view> layers;  // the outermost first

    /// Call it before reading. Throws user_error if the content belies the name.
    std::function<const file_format&()> format;
};

/// `member` is a name or a pattern, or "" for an archive's only one. `visit` need not read to the
/// end. Throws user_error.
void for_each_unpacked(const std::string& path, const std::string& member, const settings& values,
                       const std::function<void(const unpacked_file&)>& visit);

}  // namespace dynseq::bench
