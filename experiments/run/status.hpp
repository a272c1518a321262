#pragma once

#include <array>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace dynseq::bench {

enum class status : std::uint8_t { ok, unsupported, wrong, crashed, timeout, out_of_memory };

constexpr std::string_view name_of(status value) {
    constexpr std::array<std::string_view, 6> names{"ok",      "unsupported", "wrong",
                                                    "crashed", "timeout",     "out-of-memory"};
    return names.at(static_cast<std::size_t>(value));
}

/// Whether a status, as the result files spell it, makes the exit status 1.
constexpr bool is_failure(std::string_view name) {
    return name != name_of(status::ok) && name != name_of(status::unsupported);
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
