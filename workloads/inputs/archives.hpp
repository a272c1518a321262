// xz, bzip2, zstd, tar and zip, through libarchive. Everything here throws user_error if the data
// is truncated or damaged, or is packed in a way that the library does not know.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "workloads/inputs/byte_source.hpp"

namespace dynseq::bench {

/// Reads all streams of xz, bzip2 or zstd. The arguments must outlive the reader.
byte_reader decompressed(std::string_view compressor, byte_source& packed);

/// Gets each file and link, and need not read it. Reading a link throws.
using member_visitor = std::function<void(const std::string& name, const byte_reader& read)>;

void for_each_tar_member(byte_source& bytes, const member_visitor& visit);

/// Only the index at its end shows that a zip file is whole, so this needs the `file` of the
/// `bytes`.
void for_each_zip_member(byte_source& bytes, const raw_file& file, const member_visitor& visit);

}  // namespace dynseq::bench
