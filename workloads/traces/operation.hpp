// One step of a trace.
#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace dynseq::bench {

enum class op : std::uint8_t { access, rank, select, insert, erase };

inline constexpr std::array<std::string_view, 5> op_names{"access", "rank", "select", "insert",
                                                          "erase"};

constexpr std::string_view name_of(op kind) { return op_names.at(static_cast<std::size_t>(kind)); }

constexpr bool is_query(op kind) { return kind != op::insert && kind != op::erase; }

struct operation {
    std::uint64_t position;  // k, for select
    std::uint32_t symbol;
    op kind;
};

/// As a call: "rank(12, 3)".
std::string describe(const operation& step);

class op_set {
public:
    constexpr op_set() = default;

    constexpr op_set(std::initializer_list<op> kinds) {
        for (const op kind : kinds) {
            add(kind);
        }
    }

    constexpr void add(op kind) { bits_ |= 1U << static_cast<unsigned>(kind); }

    [[nodiscard]] constexpr bool has(op kind) const {
        return (bits_ >> static_cast<unsigned>(kind) & 1) != 0;
    }

    /// The names of the members, in order.
    [[nodiscard]] std::vector<std::string_view> names() const;

    [[nodiscard]] constexpr op_set without(op_set other) const {
        other.bits_ = bits_ & ~other.bits_;
        return other;
    }

private:
    unsigned bits_ = 0;
};

inline constexpr op_set string_queries{op::access, op::rank, op::select};
inline constexpr op_set string_operations{op::access, op::rank, op::select, op::insert, op::erase};

}  // namespace dynseq::bench
