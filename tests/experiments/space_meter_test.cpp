#include "experiments/measure/space_meter.hpp"

#include <benchmark/benchmark.h>
#include <gtest/gtest.h>
#include <sys/mman.h>

#include <cstdlib>
#include <cstring>

namespace dynseq::bench::space_meter {
namespace {

constexpr std::size_t mebibyte = 1 << 20;

void* kept(void* block) {
    benchmark::DoNotOptimize(block);
    return block;
}

template <class Take, class Give>
void expect_counted(std::int64_t bytes, std::int64_t slack, Take take, Give give) {
    const running meter;
    const std::int64_t before = held_bytes();
    void* block = kept(take());
    const std::int64_t held = held_bytes() - before;
    const std::int64_t reserved = reserved_bytes();
    give(block);
    EXPECT_EQ(held_bytes(), before);
    EXPECT_EQ(peak_bytes() - before, held - reserved);
    EXPECT_GE(held, bytes);
    EXPECT_LE(held, bytes + slack);
}

TEST(space_meter, counts_every_way_to_get_memory) {
    expect_counted(32, 0, [] { return std::malloc(1); }, std::free);  // the smallest chunk
    expect_counted(1000, 32, [] { return std::calloc(10, 100); }, std::free);
    expect_counted(9000, 32, [] { return std::realloc(kept(std::malloc(10)), 9000); }, std::free);
    expect_counted(1024, 64, [] { return std::aligned_alloc(64, 1024); }, std::free);
    expect_counted(64 * mebibyte, 4096, [] { return std::malloc(64 * mebibyte); }, std::free);
    expect_counted(
        5000, 256, [] { return operator new(5000, std::align_val_t{256}); },
        [](void* block) { operator delete(block, std::align_val_t{256}); });
    expect_counted(
        2 * mebibyte, 0,
        [] {
            void* area = mmap(nullptr, mebibyte, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
            return mremap(area, mebibyte, 2 * mebibyte, MREMAP_MAYMOVE);
        },
        [](void* area) { munmap(area, 2 * mebibyte); });
}

TEST(space_meter, leaves_out_the_pages_that_were_only_reserved) {
    const running meter;
    const std::int64_t before = held_bytes();
    auto* const area = static_cast<char*>(
        mmap(nullptr, 64 * mebibyte, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    madvise(area, 64 * mebibyte, MADV_NOHUGEPAGE);
    kept(std::memset(area + 8 * mebibyte, 1, 3 * mebibyte));
    EXPECT_EQ(reserved_bytes(), 61 * mebibyte);
    munmap(area + 10 * mebibyte, 10 * mebibyte);
    EXPECT_EQ(held_bytes() - before - reserved_bytes(), 2 * mebibyte);
    kept(std::memset(area + 32 * mebibyte, 1, 5 * mebibyte));
    munmap(area, 10 * mebibyte);
    munmap(area + 20 * mebibyte, 44 * mebibyte);
    EXPECT_EQ(reserved_bytes(), 0);
    EXPECT_EQ(peak_bytes() - before, 7 * mebibyte);
}

TEST(space_meter, counts_nothing_while_stopped) {
    const std::int64_t before = held_bytes();
    void* block = kept(std::malloc(1000));
    EXPECT_EQ(held_bytes(), before);
    std::free(block);
}

TEST(space_meter, resident_memory_is_what_was_touched) {
    const std::int64_t before = resident_bytes().value_or(0);
    void* block = std::malloc(64 * mebibyte);
    kept(std::memset(block, 1, 32 * mebibyte));
    const auto grown = static_cast<double>(resident_bytes().value_or(0) - before);
    std::free(block);
    EXPECT_NEAR(grown, 32.0 * mebibyte, 2.1 * mebibyte);  // a huge page may round it up
}

}  // namespace
}  // namespace dynseq::bench::space_meter
