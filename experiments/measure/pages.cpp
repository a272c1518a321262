#include "experiments/measure/pages.hpp"

#include <sched.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <sstream>
#include <string>

namespace dynseq::bench {
namespace {

struct mapping {
    std::byte* start;
    std::size_t length;
    std::string permissions;
    bool is_file;
};

std::size_t page_size() { return static_cast<std::size_t>(getpagesize()); }

constexpr std::size_t cache_line = 64;

void read_every(std::size_t stride, byte_range range) {
    for (std::size_t offset = 0; offset < range.size(); offset += stride) {
        const volatile std::byte* byte = &range[offset];
        (void)*byte;
    }
}

/// Where that is not allowed, the process runs unbound.
void stay_on_this_core() {
    if (const int core = sched_getcpu(); core >= 0 && core < CPU_SETSIZE) {
        cpu_set_t only;
        CPU_ZERO(&only);
        CPU_SET(static_cast<std::size_t>(core), &only);
        sched_setaffinity(0, sizeof only, &only);
    }
}

std::vector<mapping> own_mappings() {
    std::vector<mapping> mappings;
    std::ifstream maps("/proc/self/maps");
    for (std::string line; std::getline(maps, line);) {
        std::istringstream fields(line);
        std::uintptr_t start = 0;
        std::uintptr_t end = 0;
        char dash = 0;
        std::string permissions;
        fields >> std::hex >> start >> dash >> end >> permissions;
        // NOLINTNEXTLINE(performance-no-int-to-ptr)
        mappings.push_back({reinterpret_cast<std::byte*>(start), end - start, permissions,
                            line.find('/') != std::string::npos});
    }
    return mappings;
}

/// Pages that the parent never touched are left alone: the structure would have paid for them too.
void copy_resident_pages(const mapping& area, const std::vector<byte_range>& read_only) {
    const std::size_t page = page_size();
    std::vector<unsigned char> resident(area.length / page);
    if (mincore(area.start, area.length, resident.data()) != 0) {
        return;  // the heap has shrunk since the list was read
    }
    for (std::size_t index = 0; index < resident.size(); ++index) {
        std::byte* first = area.start + index * page;
        const auto covers = [&](byte_range range) {
            return range.data() <= first && first + page <= range.data() + range.size();
        };
        if ((resident[index] & 1) != 0 && std::ranges::none_of(read_only, covers)) {
            volatile std::byte* byte = first;
            *byte = *byte;
            read_every(cache_line, {first, page});
        }
    }
}

}  // namespace

void settle_after_fork(const std::vector<byte_range>& read_only) {
    stay_on_this_core();
    for (const mapping& area : own_mappings()) {
        if (area.permissions == "rw-p") {
            copy_resident_pages(area, read_only);
        } else if (area.is_file && area.permissions.starts_with('r')) {
            touch_pages({area.start, area.length});
        }
    }
}

void touch_pages(byte_range range) { read_every(page_size(), range); }

}  // namespace dynseq::bench
