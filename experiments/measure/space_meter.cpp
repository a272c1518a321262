#include "experiments/measure/space_meter.hpp"

#include <fcntl.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <bit>
#include <cerrno>
#include <cstdarg>
#include <cstdlib>
#include <cstring>
#include <stdexcept>

namespace {

// NOLINTBEGIN(cppcoreguidelines-avoid-non-const-global-variables): malloc has no other place.
std::atomic<bool> is_counting{false};
std::atomic<std::int64_t> held{0};
std::atomic<std::int64_t> peak{0};
void (*exhaustion_handler)() = nullptr;
// NOLINTEND(cppcoreguidelines-avoid-non-const-global-variables)

bool counting() { return is_counting.load(std::memory_order_relaxed); }

void add_held(std::int64_t bytes) {
    const std::int64_t now = held += bytes;
    for (std::int64_t most = peak; most < now && !peak.compare_exchange_weak(most, now);) {
    }
}

std::int64_t block_bytes(void* block) {
    return block == nullptr ? 0
                            : static_cast<std::int64_t>(malloc_usable_size(block) + sizeof(size_t));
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

void* allocated(void* block) {
    if (block == nullptr) [[unlikely]] {
        note_failure();
    } else if (counting()) [[unlikely]] {
        add_held(block_bytes(block));
    }
    return block;
}

void* mapped(long address, std::int64_t growth) {
    if (address == -1) {
        note_failure();
    } else if (counting()) {
        add_held(growth);
    }
    return reinterpret_cast<void*>(address);  // NOLINT(performance-no-int-to-ptr)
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

void* malloc(size_t size) noexcept { return allocated(__libc_malloc(size)); }
void* calloc(size_t count, size_t size) noexcept { return allocated(__libc_calloc(count, size)); }
void* valloc(size_t size) noexcept { return allocated(__libc_valloc(size)); }
void* pvalloc(size_t size) noexcept { return allocated(__libc_pvalloc(size)); }

void* memalign(size_t alignment, size_t size) noexcept {
    return allocated(__libc_memalign(alignment, size));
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
    if (counting()) [[unlikely]] {
        add_held(-block_bytes(block));
    }
    __libc_free(block);
}

void* realloc(void* block, size_t size) noexcept {
    const std::int64_t before = counting() ? block_bytes(block) : 0;
    void* resized = __libc_realloc(block, size);
    if (resized == nullptr && size > 0) {
        note_failure();
    } else if (counting()) {
        add_held(block_bytes(resized) - before);
    }
    return resized;
}

// The C library's own mappings do not come through these, so a large block is not counted twice.

void* mmap(void* at, size_t length, int protection, int flags, int file, off_t offset) noexcept {
    const bool is_new = (flags & MAP_FIXED) == 0;  // a fixed one lands inside an earlier one
    return mapped(syscall(SYS_mmap, at, length, protection, flags, file, offset),
                  is_new ? page_bytes(length) : 0);
}

void* mmap64(void* at, size_t length, int protection, int flags, int file,
             off64_t offset) noexcept {
    return mmap(at, length, protection, flags, file, offset);
}

int munmap(void* at, size_t length) noexcept {
    return mapped(syscall(SYS_munmap, at, length), -page_bytes(length)) == MAP_FAILED ? -1 : 0;
}

void* mremap(void* at, size_t old_length, size_t length, int flags, ...) noexcept {
    va_list rest;
    va_start(rest, flags);
    void* target = (flags & MREMAP_FIXED) != 0 ? va_arg(rest, void*) : nullptr;
    va_end(rest);
    return mapped(syscall(SYS_mremap, at, old_length, length, flags, target),
                  page_bytes(length) - page_bytes(old_length));
}
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming, readability-inconsistent-declaration-parameter-name, cert-dcl50-cpp)

namespace dynseq::bench::space_meter {

running::running() {
    peak = held.load();
    is_counting = true;
}

running::~running() { is_counting = false; }

std::int64_t held_bytes() { return held; }
std::int64_t peak_bytes() { return peak; }

std::int64_t resident_bytes() {
    malloc_trim(0);
    // This file is exact, where /proc/self/status lags. Streams would allocate while reading it.
    std::array<char, 4096> text{};
    const int file = open("/proc/self/smaps_rollup", O_RDONLY | O_CLOEXEC);
    const bool is_read = file >= 0 && read(file, text.data(), text.size() - 1) > 0;
    close(file);
    const char* label = "\nAnonymous:";
    const char* line = is_read ? std::strstr(text.data(), label) : nullptr;
    if (line == nullptr) {
        throw std::runtime_error("cannot read /proc/self/smaps_rollup");
    }
    return 1024 * std::strtoll(line + std::strlen(label), nullptr, 10);
}

void on_exhaustion(void (*handler)()) { exhaustion_handler = handler; }

}  // namespace dynseq::bench::space_meter
