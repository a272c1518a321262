// CRC-32 of integers, read as little-endian bytes on every platform.
#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace dynseq::bench {

/// Pass an earlier result as `so_far` to go on from it.
std::uint32_t digest(std::span<const std::uint32_t> values, std::uint32_t so_far = 0);
std::uint32_t digest(std::span<const std::uint64_t> values, std::uint32_t so_far = 0);

/// "crc32:1a2b3c4d". The prefix keeps a spreadsheet from reading it as a number.
std::string format_digest(std::uint32_t value);

}  // namespace dynseq::bench
