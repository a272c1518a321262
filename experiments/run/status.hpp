#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace dynseq::bench {

enum class status : std::uint8_t { ok, unsupported, wrong, crashed, timeout, out_of_memory };

inline constexpr std::array<std::string_view, 6> status_names{
    "ok", "unsupported", "wrong", "crashed", "timeout", "out-of-memory"};

constexpr std::string_view name_of(status value) {
    return status_names.at(static_cast<std::size_t>(value));
}

/// A name of a later release counts as a crash.
constexpr status status_named(std::string_view name) {
    const auto index = std::ranges::find(status_names, name) - status_names.begin();
    return index < std::ssize(status_names) ? static_cast<status>(index) : status::crashed;
}

/// Whether it makes the exit status 1.
constexpr bool is_failure(status value) {
    return value != status::ok && value != status::unsupported;
}

/// Ends a cell, and no other.
class cell_failure : public std::runtime_error {
public:
    cell_failure(status kind, const std::string& message)
        : std::runtime_error(message), kind_(kind) {}

    [[nodiscard]] status kind() const { return kind_; }

private:
    status kind_;
};

}  // namespace dynseq::bench
