// Finds the pages that a structure has reserved and never touched. Nothing here uses the heap.
#pragma once

#include <cstdint>

#include "experiments/measure/mappings.hpp"

namespace dynseq::bench {

/// The large blocks and mappings that are alive. Threads may share it.
namespace reserves {

/// A smaller block counts whole: its pages are mostly those of its neighbours too.
inline constexpr std::size_t least_bytes = 64 << 10;

void add(byte_range block);

/// It may be any part of what was added.
void remove(byte_range block);

/// Their untouched bytes when each was last looked at, which are at least those of now.
std::int64_t last_seen();

/// Looks at all of them, and gives last_seen().
std::int64_t look();

/// Looks at those within a range, and at all if that is due.
void look_at(byte_range range);

}  // namespace reserves

/// The pages of static variables that the process has touched, in all its shared objects too.
std::int64_t touched_static_bytes();

}  // namespace dynseq::bench
