// The mappings of this process, read without touching the heap.
#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string_view>

#include "experiments/system/descriptor.hpp"

namespace dynseq::bench {

using byte_range = std::span<const std::byte>;

/// A line of /proc/self/maps. Its string views are valid until the next mapping is read.
struct mapping {
    byte_range range;
    std::string_view permissions;
    std::string_view name;  // a path, [heap], [stack] or nothing

    /// Whether the structure has mapped it as shared. The harness shares only System V memory.
    [[nodiscard]] bool is_shared_by_structure() const {
        return permissions.ends_with('s') && !name.starts_with("/SYSV");
    }
};

class mapping_reader {
public:
    mapping_reader();

    std::optional<mapping> next();

private:
    descriptor file_;
    std::array<char, 8192> text_{};
    std::string_view unread_;
};

/// Calls visit(stretch) for the parts of an area that are in memory.
template <class Visit>
void for_each_resident(byte_range area, Visit visit) {
    const auto page = static_cast<std::size_t>(getpagesize());
    std::array<unsigned char, 4096> flags{};
    std::size_t first = 0;
    std::size_t end = 0;
    for (; end < area.size(); end += page) {
        const std::size_t index = end / page % flags.size();
        if (index == 0 &&
            mincore(const_cast<std::byte*>(&area[end]),
                    std::min(area.size() - end, flags.size() * page), flags.data()) != 0) {
            break;
        }
        if ((flags[index] & 1) == 0) {
            if (end > first) {
                visit(area.subspan(first, end - first));
            }
            first = end + page;
        }
    }
    if (end > first) {
        visit(area.subspan(first, end - first));
    }
}

}  // namespace dynseq::bench
