// How a query on a range of positions fits an operation, and how its answer fits a number.
#pragma once

#include <bit>
#include <cstdint>

#include "workloads/traces/operation.hpp"
#include "workloads/traces/text_answers.hpp"

namespace dynseq::bench {

/// An operation's position holds a range's start in this many bits, and its length in the rest.
inline constexpr unsigned range_start_bits = 34;
inline constexpr std::uint64_t longest_range = (std::uint64_t{1} << (64 - range_start_bits)) - 1;

/// `value` is range_count's low, quantile's k or next_value's c.
struct range_query {
    std::uint64_t i;
    std::uint64_t j;
    std::uint32_t value;
    std::uint64_t high;  // of range_count

    static range_query of(const operation& step, std::uint64_t wait = 0) {
        const std::uint64_t i = (step.position + wait) % (std::uint64_t{1} << range_start_bits);
        const auto amount = static_cast<std::uint64_t>(step.amount);
        return {i, i + (step.position >> range_start_bits), step.symbol,
                step.symbol + (amount / 32 << amount % 32)};
    }

    /// Packs the query. `amount` holds high - value as a floating-point number, with ten bits of
    /// mantissa and five of exponent, so it is rounded down.
    [[nodiscard]] operation as(op kind) const {
        const auto dropped = static_cast<unsigned>(std::bit_width((high - value) >> 10));
        return {(j - i) << range_start_bits | i, value, kind,
                static_cast<std::int16_t>(((high - value) >> dropped) * 32 + dropped)};
    }
};

/// What next_value answers if there is no such symbol.
inline constexpr std::uint64_t no_next_value = std::uint64_t{1} << 32;

/// Takes one more call of for_each_symbol's visitor into its answer.
constexpr std::uint64_t with_symbol(std::uint64_t answer, std::uint32_t c, std::uint64_t at_start,
                                    std::uint64_t at_end) {
    return scrambled(answer + (at_start << 20) + c + 1) + at_end;
}

}  // namespace dynseq::bench
