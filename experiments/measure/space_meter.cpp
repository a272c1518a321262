#include "experiments/measure/space_meter.hpp"

#include <fcntl.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cerrno>
#include <cstdarg>
#include <cstdlib>
#include <cstring>

#include "experiments/measure/mappings.hpp"
#include "experiments/measure/reserved_pages.hpp"
#include "experiments/measure/side_heap.hpp"

// Clang accepts this header's declaration of posix_memalign only before our definition, and a
// later file of the same unit may include it.
#if __has_include(<mm_malloc.h>)
#include <mm_malloc.h>
#endif

namespace {

namespace reserved_pages = dynseq::bench::reserved_pages;
namespace side_heap = dynseq::bench::side_heap;

// NOLINTBEGIN(cppcoreguidelines-avoid-non-const-global-variables): malloc has no other place.
std::atomic<bool> is_counting{false};
std::atomic<std::int64_t> held{0};
std::atomic<std::int64_t> peak{0};  // of what is in use
void (*exhaustion_handler)() = nullptr;
// NOLINTEND(cppcoreguidelines-avoid-non-const-global-variables)

bool counting() { return is_counting.load(std::memory_order_relaxed); }

void add_held(std::int64_t bytes) {
    const std::int64_t now = (held += bytes) - reserved_pages::last_seen();
    for (std::int64_t most = peak; most < now && !peak.compare_exchange_weak(most, now);) {
    }
}

/// Starts to track a large block's untouched pages. Call it before add_held() counts the block.
void enter_pages(const void* start, size_t bytes) {
    if (bytes >= reserved_pages::least_bytes) {
        reserved_pages::add({static_cast<const std::byte*>(start), bytes});
    }
}

/// Stops tracking a block's pages. The meter does not see when pages are touched, so it first scans
/// them and updates the peak.
void leave_pages(const void* start, size_t bytes) {
    const dynseq::bench::byte_range range(static_cast<const std::byte*>(start), bytes);
    reserved_pages::look_at(range);
    add_held(0);
    reserved_pages::remove(range);
}

// glibc gives a block a few bytes more than usual where the rest of a free chunk is too small to
// keep. That depends on the C library's version and on the heap's past, so it is not counted: the
// block's last word, which is then surplus, notes how much it was.

constexpr size_t most_surplus = 64;

/// A hash of the address is added to that note, so that a structure's data does not pass for one.
std::uintptr_t surplus_tag(void* block) {
    return reinterpret_cast<std::uintptr_t>(block) * 0x9e37'79b9'7f4a'7c15;
}

std::uintptr_t& last_word(void* block) {
    return static_cast<std::uintptr_t*>(
        block)[malloc_usable_size(block) / sizeof(std::uintptr_t) - 1];
}

/// The bytes that a new block counts as, with its header and its usual rounding.
std::int64_t enter_block(void* block, size_t wanted) {
    if (block == nullptr) {
        return 0;
    }
    enter_pages(block, wanted);
    // glibc adds a word of header, rounds up to 16 bytes, and has no chunk below 32.
    const size_t usual = std::max<size_t>((wanted + sizeof(size_t) + 15) / 16 * 16, 32);
    const size_t bytes = malloc_usable_size(block) + sizeof(size_t);
    if (bytes < usual + 16 || bytes > usual + most_surplus) {
        return static_cast<std::int64_t>(bytes);
    }
    last_word(block) = surplus_tag(block) + (bytes - usual);
    return static_cast<std::int64_t>(usual);
}

/// The bytes that enter_block() counted for a block that is about to be freed.
std::int64_t leave_block(void* block) {
    if (block == nullptr) {
        return 0;
    }
    size_t bytes = malloc_usable_size(block) + sizeof(size_t);
    if (bytes >= reserved_pages::least_bytes) {
        leave_pages(block, bytes - sizeof(size_t));
    }
    if (const size_t surplus = last_word(block) - surplus_tag(block); surplus <= most_surplus) {
        last_word(block) = 0;
        bytes -= surplus;
    }
    return static_cast<std::int64_t>(bytes);
}

std::int64_t page_bytes(size_t length) {
    const auto page = static_cast<size_t>(getpagesize());
    return static_cast<std::int64_t>((length + page - 1) / page * page);
}

void note_failure() {
    if (errno == ENOMEM && exhaustion_handler != nullptr) {
        exhaustion_handler();
    }
}

void* allocated(void* block, size_t wanted) {
    if (block == nullptr) [[unlikely]] {
        note_failure();
    } else if (counting()) [[unlikely]] {
        add_held(enter_block(block, wanted));
    }
    return block;
}

/// Allocates from the side heap while that is on and has room, and otherwise through `allocate`.
template <class Allocate>
void* new_block(size_t wanted, size_t alignment, Allocate allocate) {
    if (side_heap::state.is_on) [[unlikely]] {
        if (void* block = side_heap::take(wanted, alignment)) {
            return block;
        }
    }
    return allocated(allocate(), wanted);
}

/// Counts the result of a mapping call. Its first `anonymous_bytes` may stay untouched.
void* mapped(long address, std::int64_t growth, size_t anonymous_bytes = 0) {
    void* const start = reinterpret_cast<void*>(address);  // NOLINT(performance-no-int-to-ptr)
    if (address == -1) {
        note_failure();
    } else if (counting()) {
        enter_pages(start, anonymous_bytes);
        add_held(growth);
    }
    return start;
}

void unmapping(void* start, size_t length) {
    if (counting()) {
        leave_pages(start, static_cast<size_t>(page_bytes(length)));
    }
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming, readability-inconsistent-declaration-parameter-name, cert-dcl50-cpp)
extern "C" {

void* __libc_malloc(size_t size);
void* __libc_calloc(size_t count, size_t size);
void* __libc_realloc(void* block, size_t size);
void* __libc_memalign(size_t alignment, size_t size);
void* __libc_valloc(size_t size);
void* __libc_pvalloc(size_t size);
void __libc_free(void* block);

void* malloc(size_t size) noexcept {
    return new_block(size, 1, [=] { return __libc_malloc(size); });
}

void* calloc(size_t count, size_t size) noexcept {
    size_t bytes = 0;
    return new_block(__builtin_mul_overflow(count, size, &bytes) ? SIZE_MAX : bytes, 1,
                     [=] { return __libc_calloc(count, size); });
}

void* valloc(size_t size) noexcept { return allocated(__libc_valloc(size), size); }
void* pvalloc(size_t size) noexcept {
    return allocated(__libc_pvalloc(size), static_cast<size_t>(page_bytes(size)));
}

void* memalign(size_t alignment, size_t size) noexcept {
    return new_block(size, alignment, [=] { return __libc_memalign(alignment, size); });
}

void* aligned_alloc(size_t alignment, size_t size) noexcept { return memalign(alignment, size); }

int posix_memalign(void** result, size_t alignment, size_t size) noexcept {
    if (alignment < sizeof(void*) || !std::has_single_bit(alignment)) {
        return EINVAL;
    }
    void* block = memalign(alignment, size);
    if (block == nullptr) {
        return ENOMEM;
    }
    *result = block;
    return 0;
}

void free(void* block) noexcept {
    if (side_heap::holds(block)) [[unlikely]] {
        return;
    }
    if (counting()) [[unlikely]] {
        add_held(-leave_block(block));
    }
    __libc_free(block);
}

void* realloc(void* block, size_t size) noexcept {
    if (block == nullptr || side_heap::holds(block)) [[unlikely]] {
        void* moved = malloc(size);
        if (moved != nullptr && block != nullptr) {
            std::memcpy(moved, block, std::min(size, malloc_usable_size(block)));
        }
        return moved;
    }
    const std::int64_t before = counting() ? leave_block(block) : 0;
    void* resized = __libc_realloc(block, size);
    if (resized == nullptr && size > 0) {
        note_failure();
    } else if (counting()) {
        add_held(enter_block(resized, size) - before);
    }
    return resized;
}

// The C library's own mappings do not come through these, so a large block is not counted twice.

void* mmap(void* at, size_t length, int protection, int flags, int file, off_t offset) noexcept {
    const bool is_new = (flags & MAP_FIXED) == 0;  // a fixed one lands inside an earlier one
    return mapped(syscall(SYS_mmap, at, length, protection, flags, file, offset),
                  is_new ? page_bytes(length) : 0,
                  is_new && (flags & MAP_ANONYMOUS) != 0 ? length : 0);
}

void* mmap64(void* at, size_t length, int protection, int flags, int file,
             off64_t offset) noexcept {
    return mmap(at, length, protection, flags, file, offset);
}

int munmap(void* at, size_t length) noexcept {
    unmapping(at, length);
    return mapped(syscall(SYS_munmap, at, length), -page_bytes(length)) == MAP_FAILED ? -1 : 0;
}

void* mremap(void* at, size_t old_length, size_t length, int flags, ...) noexcept {
    va_list rest;
    va_start(rest, flags);
    void* target = (flags & MREMAP_FIXED) != 0 ? va_arg(rest, void*) : nullptr;
    va_end(rest);
    unmapping(at, old_length);
    return mapped(syscall(SYS_mremap, at, old_length, length, flags, target),
                  page_bytes(length) - page_bytes(old_length), length);
}
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming, readability-inconsistent-declaration-parameter-name, cert-dcl50-cpp)

namespace dynseq::bench::space_meter {

running::running() {
    peak = held - reserved_pages::look();
    is_counting = true;
}

running::~running() {
    reserved_pages::look();
    add_held(0);
    is_counting = false;
}

std::int64_t held_bytes() { return held; }
std::int64_t reserved_bytes() { return reserved_pages::look(); }
std::int64_t peak_bytes() { return peak; }

namespace {

std::optional<std::int64_t> memory_figure(const char* label) {
    // This file is exact, where /proc/self/status lags. Streams would allocate while reading it.
    std::array<char, 4096> text{};
    const int file = open("/proc/self/smaps_rollup", O_RDONLY | O_CLOEXEC);
    const bool is_read = file >= 0 && read(file, text.data(), text.size() - 1) > 0;
    close(file);
    const char* line = is_read ? std::strstr(text.data(), label) : nullptr;
    if (line == nullptr) {
        return std::nullopt;
    }
    return 1024 * std::strtoll(line + std::strlen(label), nullptr, 10);
}

}  // namespace

std::optional<std::int64_t> resident_bytes() {
    malloc_trim(0);
    std::int64_t shared = 0;
    for (mapping_reader all; const auto area = all.next();) {
        if (area->is_shared_by_structure()) {
            for_each_resident(area->range,
                              [&shared](byte_range part) { shared += std::ssize(part); });
        }
    }
    const auto anonymous = memory_figure("\nAnonymous:");
    return anonymous ? std::optional(*anonymous + shared) : std::nullopt;
}

std::int64_t hole_bytes() {
    const auto heap = mallinfo2();
    return static_cast<std::int64_t>(heap.fordblks - heap.keepcost);
}

std::optional<std::int64_t> huge_page_bytes() { return memory_figure("\nAnonHugePages:"); }

void on_exhaustion(void (*handler)()) { exhaustion_handler = handler; }

}  // namespace dynseq::bench::space_meter
