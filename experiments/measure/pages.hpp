#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace dynseq::bench {

using byte_range = std::span<const std::byte>;

/// A forked process would fault on its first write to each page of its parent's and on its first
/// use of each page of code, and may start on a core with cold caches. This binds the process to
/// its core, takes those faults and reads its memory through, so that no measurement holds any of
/// that. The pages of `read_only` stay shared and unread.
void settle_after_fork(const std::vector<byte_range>& read_only);

/// Reads one byte of each page.
void touch_pages(byte_range range);

}  // namespace dynseq::bench
