#include "experiments/measure/pages.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>

#include "experiments/measure/side_heap.hpp"

namespace dynseq::bench {
namespace {

// Linux 5.14 and 6.1 have these, which older headers lack.
constexpr int populate_write = 23;
constexpr int collapse = 25;

/// Up to this size a structure is copied even for queries. Each pass then finds it on other pages,
/// and how those happen to collide in the caches averages out over the rounds.
constexpr std::uint64_t always_copied = 8 << 20;

/// A read-only mapping above this size is taken for a library's data, such as the Unicode tables
/// that libarchive brings.
constexpr std::size_t largest_constants = 8 << 20;

constexpr std::size_t cache_line = 64;

std::size_t page_size() { return static_cast<std::size_t>(getpagesize()); }

void read_every(std::size_t stride, byte_range range) {
    for (std::size_t offset = 0; offset < range.size(); offset += stride) {
        const volatile std::byte* byte = &range[offset];
        (void)*byte;
    }
}

bool advise(byte_range range, int advice) {
    const std::size_t before = reinterpret_cast<std::uintptr_t>(range.data()) % page_size();
    return madvise(const_cast<std::byte*>(range.data()) - before, range.size() + before, advice) ==
           0;
}

}  // namespace

resident_pages::resident_pages(bool will_write, bool has_huge_pages)
    : has_huge_pages_(has_huge_pages) {
    for (mapping_reader all; const auto next = all.next();) {
        const mapping& area = *next;
        const bool is_file = area.name.starts_with('/');
        if (area.permissions == "rw-p" && !side_heap::holds(area.range.data())) {
            auto& kept = is_file || area.name == "[stack]" ? fixed_ : data_;
            for_each_resident(area.range, [&kept](byte_range stretch) { kept.push_back(stretch); });
        } else if (area.permissions == "rw-s" && area.is_shared_by_structure()) {
            for_each_resident(area.range, [this](byte_range stretch) { data_.push_back(stretch); });
        } else if (is_file && area.permissions.starts_with('r') &&
                   area.permissions.ends_with('p')) {
            if (area.permissions[2] == 'x' || area.range.size() <= largest_constants) {
                code_.push_back(area.range);
            }
        }
    }
    for (const byte_range stretch : data_) {
        data_bytes_ += stretch.size();
    }
    copies_data_ = will_write || data_bytes_ <= always_copied;
}

void resident_pages::map_code() const { std::ranges::for_each(code_, touch_pages); }

void resident_pages::settle() const {
    std::ranges::for_each(fixed_, make_pages_writable);
    for (const byte_range stretch : data_) {
        if (copies_data_) {
            make_pages_writable(stretch);
        }
        if (copies_data_ && has_huge_pages_) {
            advise(stretch, collapse);  // copy-on-write has split the huge pages
        }
        touch_pages(stretch);  // the first use sets a page's accessed bit, which is slow
    }
}

void resident_pages::read_through(std::uint64_t most_bytes) const {
    std::uint64_t skipped = data_bytes_ - std::min(data_bytes_, most_bytes);
    for (const byte_range stretch : data_) {
        const std::uint64_t here = std::min<std::uint64_t>(skipped, stretch.size());
        touch_lines(stretch.subspan(here));
        skipped -= here;
    }
}

void touch_pages(byte_range range) {
    read_every(page_size(), range);
    read_every(1, range.last(range.empty() ? 0 : 1));
}

void make_pages_writable(byte_range range) {
    if (range.empty() || advise(range, populate_write)) {
        return;
    }
    for (std::size_t offset = 0; offset < range.size(); offset += page_size()) {
        volatile std::byte* byte = const_cast<std::byte*>(&range[offset]);
        *byte = *byte;
    }
}

void touch_lines(byte_range range) { read_every(cache_line, range); }

}  // namespace dynseq::bench
