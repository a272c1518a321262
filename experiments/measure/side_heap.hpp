// Keeps the harness's own allocations out of the heap that a structure uses.
//
// What malloc costs, and which pages it touches, depends on every earlier call. So a structure's
// process seals the C library's heap before it builds its structure, and takes what it needs for
// itself from a region on the side. That region only grows, and is for small things.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace dynseq::bench::side_heap {

/// Maps the side region. Until this is called, a scope has no effect.
void reserve();

/// While one lives, malloc and its relatives take from the side. Such a block may be freed or
/// resized at any time.
class scope {
public:
    explicit scope(bool is_on = true);
    scope(const scope&) = delete;
    scope& operator=(const scope&) = delete;
    scope(scope&&) = delete;
    scope& operator=(scope&&) = delete;
    ~scope();

private:
    bool was_on_;
};

/// Uses up the small freed blocks that the C library caches, and gives about their bytes.
std::int64_t drain_cache();

/// Uses up every free block of the C library's heap, so that what follows starts on a fresh page,
/// or so many bytes into it.
void seal_main_heap(std::size_t offset = 0);

/// The part of the region that has been given out.
std::span<const std::byte> used();

// The rest is for malloc and its relatives.

struct region {
    std::uintptr_t start = 0;
    std::uintptr_t bytes = 0;
    std::uintptr_t next = 0;
    bool is_on = false;
};

// NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables): malloc has no other place.
inline constinit region state;

inline bool holds(const void* block) {
    return reinterpret_cast<std::uintptr_t>(block) - state.start < state.bytes;
}

/// A block of zeros, or null if the region is full.
void* take(std::size_t bytes, std::size_t alignment);

}  // namespace dynseq::bench::side_heap
