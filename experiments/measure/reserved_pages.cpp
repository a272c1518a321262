#include "experiments/measure/reserved_pages.hpp"

#include <fcntl.h>
#include <link.h>
#include <sys/syscall.h>

#include <atomic>
#include <mutex>

namespace dynseq::bench {
namespace {

// The bits of an entry of /proc/self/pagemap.
constexpr std::uint64_t page_present = 1ULL << 63;
constexpr std::uint64_t page_swapped = 1ULL << 62;
constexpr std::uint64_t page_of_file = 1ULL << 61;

/// Pages by their numbers.
struct page_range {
    std::uintptr_t first;
    std::uintptr_t end;
};

std::uintptr_t bytes_of_page() { return static_cast<std::uintptr_t>(getpagesize()); }

page_range pages_within(byte_range range) {
    const auto start = reinterpret_cast<std::uintptr_t>(range.data());
    return {(start + bytes_of_page() - 1) / bytes_of_page(),
            (start + range.size()) / bytes_of_page()};
}

/// The bytes of those pages whose entry passes the test.
template <class Test>
std::int64_t bytes_where(page_range pages, Test test) {
    const int file = open("/proc/self/pagemap", O_RDONLY | O_CLOEXEC);
    std::array<std::uint64_t, 1024> entries;
    std::int64_t count = 0;
    for (std::uintptr_t at = pages.first; at < pages.end; at += entries.size()) {
        const ssize_t bytes =
            pread(file, entries.data(), 8 * std::min(entries.size(), pages.end - at),
                  static_cast<off_t>(8 * at));
        count +=
            std::count_if(entries.begin(), entries.begin() + std::max<ssize_t>(bytes, 0) / 8, test);
    }
    close(file);
    return count * static_cast<std::int64_t>(bytes_of_page());
}

struct large_block {
    page_range pages;
    std::int64_t untouched;
};

/// The most blocks that are tracked. Any further block counts as wholly touched.
constexpr std::size_t most_blocks = 16384;

// NOLINTBEGIN(cppcoreguidelines-avoid-non-const-global-variables): malloc has no other place.
constinit std::mutex blocks_lock;
constinit std::span<large_block> blocks;  // in a mapping of their own, which the meter does not see
constinit std::atomic<std::int64_t> all_untouched{0};
constinit std::size_t looks_skipped = 0;
// NOLINTEND(cppcoreguidelines-avoid-non-const-global-variables)

void look_again(large_block& block) {
    const std::int64_t now = bytes_where(block.pages, [](std::uint64_t entry) {
        return (entry & (page_present | page_swapped)) == 0;
    });
    all_untouched += now - std::exchange(block.untouched, now);
}

void add_pages(page_range pages) {
    if (blocks.data() == nullptr) {
        const long area = syscall(SYS_mmap, nullptr, most_blocks * sizeof(large_block),
                                  PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        // NOLINTNEXTLINE(performance-no-int-to-ptr)
        blocks = {area != -1 ? reinterpret_cast<large_block*>(area) : nullptr, 0};
    }
    if (blocks.data() != nullptr && pages.first < pages.end && blocks.size() < most_blocks) {
        blocks = {blocks.data(), blocks.size() + 1};
        look_again(blocks.back() = {pages, 0});
    }
}

bool overlap(page_range one, page_range other) {
    return one.first < other.end && other.first < one.end;
}

}  // namespace

namespace reserved_pages {

void add(byte_range block) {
    const std::scoped_lock locked(blocks_lock);
    add_pages(pages_within(block));
}

void remove(byte_range block) {
    const std::scoped_lock locked(blocks_lock);
    const page_range gone = pages_within(block);
    for (std::size_t index = blocks.size(); index-- > 0;) {
        if (const large_block old = blocks[index]; overlap(old.pages, gone)) {
            all_untouched -= old.untouched;
            blocks[index] = blocks.back();
            blocks = blocks.first(blocks.size() - 1);
            add_pages({old.pages.first, gone.first});
            add_pages({gone.end, old.pages.end});
        }
    }
}

std::int64_t last_seen() { return all_untouched; }

std::int64_t look() {
    const std::scoped_lock locked(blocks_lock);
    std::ranges::for_each(blocks, look_again);
    return all_untouched;
}

/// All blocks are scanned once in blocks.size() / 8 calls, which is eight per call on average.
void look_at(byte_range range) {
    const std::scoped_lock locked(blocks_lock);
    const bool is_due = 8 * ++looks_skipped >= blocks.size();
    looks_skipped = is_due ? 0 : looks_skipped;
    for (large_block& each : blocks) {
        if (each.untouched > 0 && (is_due || overlap(each.pages, pages_within(range)))) {
            look_again(each);
        }
    }
}

}  // namespace reserved_pages

std::int64_t touched_static_bytes() {
    std::int64_t bytes = 0;
    const auto add_object = [](dl_phdr_info* object, std::size_t /*size*/, void* sum) {
        for (const auto& segment : std::span(object->dlpi_phdr, object->dlpi_phnum)) {
            if (segment.p_type == PT_LOAD && (segment.p_flags & PF_W) != 0) {
                const std::uintptr_t start = object->dlpi_addr + segment.p_vaddr;
                *static_cast<std::int64_t*>(sum) += bytes_where(
                    {start / bytes_of_page(), (start + segment.p_memsz - 1) / bytes_of_page() + 1},
                    [](std::uint64_t entry) {
                        return (entry & (page_present | page_swapped)) != 0 &&
                               (entry & page_of_file) == 0;
                    });
            }
        }
        return 0;
    };
    dl_iterate_phdr(add_object, &bytes);
    return bytes;
}

}  // namespace dynseq::bench
