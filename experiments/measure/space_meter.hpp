// Measures memory from outside a structure, in one way for all of them.
//
// The executable defines malloc, mmap and their relatives, and passes each call on to the C
// library. While the meter runs, a heap block counts with its slack and its header, and a mapping
// with all its pages. While it does not, as in every timed run, a call costs two extra branches.
#pragma once

#include <cstdint>
#include <optional>

namespace dynseq::bench::space_meter {

/// Counts while it lives. The totals carry over from one to the next, and across fork.
class running {
public:
    running();
    running(const running&) = delete;
    running& operator=(const running&) = delete;
    running(running&&) = delete;
    running& operator=(running&&) = delete;
    ~running();
};

std::int64_t held_bytes();

/// The part of held_bytes() that lies in untouched pages of large blocks. The rest is in use.
std::int64_t reserved_bytes();

/// The most in use while the meter last ran.
std::int64_t peak_bytes();

/// The process's resident anonymous memory, once the allocator has returned what it can, and its
/// resident shared mappings. Unlike held_bytes(), it includes holes in the heap. There is none on a
/// system without /proc/self/smaps_rollup.
std::optional<std::int64_t> resident_bytes();

/// The free blocks within the heap, which may be resident too.
std::int64_t hole_bytes();

/// The resident memory in transparent huge pages.
std::optional<std::int64_t> huge_page_bytes();

/// Calls `handler` when an allocation fails, so that a structure which goes on to dereference a
/// null pointer is known to have run out of memory rather than crashed.
void on_exhaustion(void (*handler)());

}  // namespace dynseq::bench::space_meter
