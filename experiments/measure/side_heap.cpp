#include "experiments/measure/side_heap.hpp"

#include <benchmark/benchmark.h>
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <utility>

#include "experiments/measure/space_meter.hpp"

namespace dynseq::bench::side_heap {
namespace {

// The layout of glibc's chunks, and the default limits of its thread cache.
constexpr std::size_t least_chunk = 32;
constexpr std::size_t chunk_step = 16;
constexpr std::size_t header_bytes = sizeof(std::size_t);
constexpr std::size_t largest_cached_chunk = 1040;
constexpr int cached_per_size = 7;
constexpr std::size_t mapped_flag = 2;

std::uintptr_t abandon(std::size_t chunk_bytes) {
    void* block = std::malloc(chunk_bytes - header_bytes);
    benchmark::DoNotOptimize(block);
    return reinterpret_cast<std::uintptr_t>(block);
}

}  // namespace

void reserve() {
    // The region is only address space. If the system refuses 1 GiB of it, less is tried.
    for (std::size_t bytes = std::size_t{1} << 30; bytes >= 1 << 20 && state.bytes == 0;
         bytes /= 4) {
        void* area = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                          MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        if (area != MAP_FAILED) {
            madvise(area, bytes, MADV_NOHUGEPAGE);
            const auto start = reinterpret_cast<std::uintptr_t>(area);
            state = {start, bytes, start, false};
        }
    }
}

scope::scope(bool is_on) : was_on_(std::exchange(state.is_on, is_on)) {}
scope::~scope() { state.is_on = was_on_; }

std::int64_t drain_cache() {
    // glibc counts a cached block as in use, so taking one does not raise that count.
    auto cached = static_cast<std::int64_t>(mallinfo2().uordblks);
    for (std::size_t chunk = least_chunk; chunk <= largest_cached_chunk; chunk += chunk_step) {
        for (int count = 0; count < cached_per_size; ++count) {
            abandon(chunk);
            cached += static_cast<std::int64_t>(chunk);
        }
    }
    return std::max<std::int64_t>(cached - static_cast<std::int64_t>(mallinfo2().uordblks), 0);
}

void seal_main_heap(std::size_t offset) {
    while (const auto left = static_cast<std::size_t>(space_meter::hole_bytes())) {
        for (std::size_t count = left / (2 * least_chunk) + 1; count > 0; --count) {
            abandon(least_chunk);
        }
    }
    drain_cache();
    const auto page = static_cast<std::size_t>(getpagesize());
    const std::uintptr_t next_block = abandon(least_chunk) + least_chunk;
    abandon(2 * page - next_block % page + offset / chunk_step * chunk_step);
    malloc_trim(0);
}

std::span<const std::byte> used() {
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return {reinterpret_cast<const std::byte*>(state.start), state.next - state.start};
}

/// A block has the header of one that glibc has mapped, so that malloc_usable_size works on it.
void* take(std::size_t bytes, std::size_t alignment) {
    if (bytes > state.bytes || alignment > state.bytes) {
        return nullptr;
    }
    alignment = std::max(alignment, chunk_step);
    const std::size_t usable = (bytes / chunk_step + 1) * chunk_step;
    const std::atomic_ref next(state.next);  // a structure may have threads
    std::uintptr_t start = next;
    std::uintptr_t block = 0;
    do {  // NOLINT(cppcoreguidelines-avoid-do-while)
        block = (start + chunk_step + alignment - 1) / alignment * alignment;
        if (block + usable > state.start + state.bytes) {
            return nullptr;
        }
    } while (!next.compare_exchange_weak(start, block + usable));
    auto* words = reinterpret_cast<std::size_t*>(block);  // NOLINT(performance-no-int-to-ptr)
    words[-1] = (usable + chunk_step) | mapped_flag;
    return words;
}

}  // namespace dynseq::bench::side_heap
