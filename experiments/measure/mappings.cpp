#include "experiments/measure/mappings.hpp"

#include <fcntl.h>

#include <charconv>
#include <cstdint>
#include <cstring>

namespace dynseq::bench {
namespace {

std::string_view take_field(std::string_view& line, char end = ' ') {
    const std::string_view field = line.substr(0, line.find(end));
    line.remove_prefix(std::min(line.size(), field.size() + 1));
    return field;
}

std::uintptr_t address_in(std::string_view field) {
    std::uintptr_t address = 0;
    std::from_chars(field.data(), field.data() + field.size(), address, 16);
    return address;
}

}  // namespace

mapping_reader::mapping_reader()
    : file_(open("/proc/self/maps", O_RDONLY | O_CLOEXEC), "/proc/self/maps") {}

std::optional<mapping> mapping_reader::next() {
    while (unread_.find('\n') == std::string_view::npos) {
        std::ranges::copy(unread_, text_.begin());
        const ssize_t count =
            read(file_.number(), text_.data() + unread_.size(), text_.size() - unread_.size());
        if (count <= 0) {
            return std::nullopt;
        }
        unread_ = {text_.data(), unread_.size() + static_cast<std::size_t>(count)};
    }
    std::string_view line = take_field(unread_, '\n');
    const std::uintptr_t start = address_in(take_field(line, '-'));
    const std::uintptr_t end = address_in(take_field(line));
    const std::string_view permissions = take_field(line);
    for (int skipped = 0; skipped < 3; ++skipped) {
        take_field(line);
    }
    line.remove_prefix(std::min(line.size(), line.find_first_not_of(' ')));
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return mapping{{reinterpret_cast<const std::byte*>(start), end - start}, permissions, line};
}

}  // namespace dynseq::bench
