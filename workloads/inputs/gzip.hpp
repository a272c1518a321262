// gzip, through zlib. libarchive's filter for it does not check the CRC.
#pragma once

#include "workloads/inputs/byte_source.hpp"

namespace dynseq::bench {

/// Reads all members, and throws user_error if they are truncated or damaged. `packed` must outlive
/// the reader.
byte_reader gunzipped(byte_source& packed);

}  // namespace dynseq::bench
