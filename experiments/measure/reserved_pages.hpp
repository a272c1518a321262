// Finds the pages that a structure has reserved and never touched. Nothing here uses the heap.
#pragma once

#include <cstdint>

#include "experiments/measure/mappings.hpp"

namespace dynseq::bench {

/// Tracks the untouched pages of the live large blocks and mappings. It is thread-safe.
namespace reserved_pages {

/// A smaller block counts whole: its pages are mostly those of its neighbours too.
inline constexpr std::size_t least_bytes = 64 << 10;

void add(byte_range block);

/// Stops tracking a range, which may be any part of what was added.
void remove(byte_range block);

/// The untouched bytes as of each block's last scan. The present number can only be lower.
std::int64_t last_seen();

/// Scans all blocks, and returns their untouched bytes.
std::int64_t look();

/// Scans the blocks that overlap a range, and now and then all blocks.
void look_at(byte_range range);

}  // namespace reserved_pages

/// The pages of static variables that the process has touched, in all its shared objects too.
std::int64_t touched_static_bytes();

}  // namespace dynseq::bench
