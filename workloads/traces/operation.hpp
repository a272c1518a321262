// One step of a trace, and all that the harness knows about each kind of step.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace dynseq::bench {

/// In the order of op_infos.
enum class op : std::uint8_t {
    access,
    rank,
    select,
    insert,
    erase,
    sum,
    search,
    update,
    count,
    locate,
    extract,
    range_count,
    quantile,
    next_value,
    for_each_symbol,
    replace,
    insert_run,
    insert_range,
    erase_range,
    insert_and_rank,
    rank_pair,
    second_rank
};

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

    [[nodiscard]] constexpr bool empty() const { return bits_ == 0; }

    /// The names of the members, in order.
    [[nodiscard]] std::vector<std::string_view> names() const;

    [[nodiscard]] constexpr op_set with(op_set other) const {
        other.bits_ |= bits_;
        return other;
    }

    [[nodiscard]] constexpr op_set without(op_set other) const {
        other.bits_ = bits_ & ~other.bits_;
        return other;
    }

private:
    unsigned bits_ = 0;
};

enum class effect : std::uint8_t { none, adds, removes, changes };

struct op_info {
    std::string_view name;
    effect does;

    /// The arguments of a string's call, a letter each: p is the position of a symbol, i a position
    /// up to the length, j the end of a range and n its length, c a symbol, s any number of
    /// symbols, l and h bounds on symbols, k the number of an occurrence, and q that of a symbol in
    /// sorted order.
    std::string_view arguments{};

    /// What the harness makes it from, for a string that lacks it.
    op_set made_of{};
};

inline constexpr std::array<op_info, 22> op_infos{{
    {"access", effect::none, "p"},
    {"rank", effect::none, "ic"},
    {"select", effect::none, "kc"},
    {"insert", effect::adds, "ic"},
    {"erase", effect::removes, "p"},
    {"sum", effect::none},
    {"search", effect::none},
    {"update", effect::changes},
    {"count", effect::none},
    {"locate", effect::none},
    {"extract", effect::none, "in", {op::access}},
    {"range_count", effect::none, "ijlh"},
    {"quantile", effect::none, "ijq"},
    {"next_value", effect::none, "ijl"},
    {"for_each_symbol", effect::none, "ij"},
    {"replace", effect::changes, "pc", {op::insert, op::erase}},
    {"insert_run", effect::adds, "icn", {op::insert}},
    {"insert_range", effect::adds, "is", {op::insert}},
    {"erase_range", effect::removes, "in", {op::erase}},
    {"insert_and_rank", effect::adds, "ic", {op::insert, op::rank}},
    // Two ranks of one symbol, of which neither waits for the other. The first step does both.
    {"rank", effect::none, "ic", {op::rank}},
    {"rank", effect::none, "ic", {op::rank}},
}};

constexpr const op_info& info_of(op kind) { return op_infos.at(static_cast<std::size_t>(kind)); }
constexpr std::string_view name_of(op kind) { return info_of(kind).name; }
constexpr bool is_query(op kind) { return info_of(kind).does == effect::none; }

/// Whether an operation must give an answer. No later step waits for one that need not.
constexpr bool must_answer(op kind) { return is_query(kind) || kind == op::insert_and_rank; }

inline constexpr auto all_ops = [] {
    std::array<op, op_infos.size()> all{};
    for (std::uint8_t index = 0; op & each : all) {
        each = static_cast<op>(index++);
    }
    return all;
}();

inline constexpr auto op_names = [] {
    std::array<std::string_view, op_infos.size()> names{};
    std::ranges::transform(op_infos, names.begin(), &op_info::name);
    return names;
}();

/// The arguments, by problem:
///
///                 position                     symbol                    amount
///     string      i; k for select              c
///       others    see string_call.hpp
///     sums        i; x for search              j                         delta
///     collection  where a text or a pattern    its length
///                 starts in the input
///       erase     the text's id
///       extract   the offset                   the text's id             the length
struct operation {
    std::uint64_t position;
    std::uint32_t symbol;
    op kind;
    std::int16_t amount = 0;
};

/// The arguments of a string's call that an operation has no room for.
struct long_arguments {
    std::uint64_t length;
    std::uint64_t value;  // of insert_range, where its symbols start
    std::uint64_t high;
};

/// What a trace's operations refer to.
struct payload {
    std::span<const long_arguments> arguments;
    std::span<const std::uint32_t> symbols;
    std::span<std::uint32_t> room{};  // for the longest extract, outside any structure's memory
};

inline constexpr std::size_t max_batch = 1024;

enum class problem : std::uint8_t;

/// As a call: "rank(12, 3)".
std::string describe(const operation& step, problem task, const payload& extra = {});

/// Those of `wanted` that a string with `offered` can neither do nor have made for it.
op_set lacking(op_set wanted, op_set offered);

inline constexpr op_set string_queries{op::access, op::rank, op::select};
inline constexpr op_set string_operations{op::access, op::rank, op::select, op::insert, op::erase};

/// The range queries, which a string need not have.
inline constexpr op_set range_queries{op::range_count, op::quantile, op::next_value,
                                      op::for_each_symbol};

/// The operations that the harness makes from others for a string that lacks them.
inline constexpr op_set compound_operations{op::extract,      op::replace,     op::insert_run,
                                            op::insert_range, op::erase_range, op::insert_and_rank};

inline constexpr op_set sums_operations{op::access, op::sum,    op::search,
                                        op::update, op::insert, op::erase};
inline constexpr op_set collection_queries{op::count, op::locate, op::extract};
inline constexpr op_set collection_operations{op::count, op::locate, op::extract, op::insert,
                                              op::erase};

}  // namespace dynseq::bench
