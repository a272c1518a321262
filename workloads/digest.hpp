// CRC-32 of integers, read as little-endian bytes on every platform.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "workloads/inputs/symbol_view.hpp"

namespace dynseq::bench {

/// Pass an earlier result as `so_far` to go on from it.
std::uint32_t digest(std::span<const std::uint64_t> values, std::uint32_t so_far = 0);

/// Each symbol counts as a 32-bit integer, whatever the view's width.
std::uint32_t digest(symbol_view symbols, std::uint32_t so_far = 0);

/// The digest of the symbols [from, from + length), which need not start at a whole word.
std::uint32_t digest(symbol_view symbols, std::uint64_t from, std::uint64_t length,
                     std::uint32_t so_far);

/// The CRC-32 of a file's bytes.
std::uint32_t file_digest(const std::string& path);

/// "crc32:1a2b3c4d". The prefix keeps a spreadsheet from reading it as a number.
std::string format_digest(std::uint32_t value);

}  // namespace dynseq::bench
