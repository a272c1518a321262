// A call on a string with all its arguments, and how it and its answer fit a trace.
#pragma once

#include <span>

#include "workloads/traces/range_queries.hpp"

namespace dynseq::bench {

/// As an operation's `amount`, it says that `symbol` is an index into the payload's arguments.
inline constexpr std::int16_t in_payload = -1;

struct string_call {
    op kind;
    std::uint64_t i;           // or select's k
    std::uint64_t length = 0;  // of the range from i on
    std::uint64_t value = 0;   // the symbol, the lower bound, or quantile's k
    std::uint64_t high = 0;
    std::span<const std::uint32_t> symbols{};

    static string_call of(const operation& step, const payload& extra, std::uint64_t wait = 0) {
        if (step.amount == in_payload) {
            const auto [length, value, high] = extra.arguments[step.symbol];
            return {step.kind,
                    step.position + wait,
                    length,
                    value,
                    high,
                    step.kind == op::insert_range ? extra.symbols.subspan(value, length)
                                                  : extra.symbols.first(0)};
        }
        if (range_queries.has(step.kind)) {
            const auto [i, j, value, high] = range_query::of(step, wait);
            return {step.kind, i, j - i, value, high};
        }
        return {step.kind, step.position + wait, 0, step.symbol + wait};
    }

    [[nodiscard]] std::uint64_t j() const { return i + length; }
    [[nodiscard]] std::uint32_t c() const { return static_cast<std::uint32_t>(value); }

    /// The number that a letter of op_info::arguments stands for, other than s.
    [[nodiscard]] std::uint64_t argument(char letter) const {
        switch (letter) {
            case 'j':
                return j();
            case 'n':
                return length;
            case 'h':
                return high;
            case 'c':
            case 'l':
            case 'q':
                return value;
            default:
                return i;
        }
    }

    /// Sets the argument that a letter stands for. Set them in their order, as j needs i.
    void set(char letter, std::uint64_t number) {
        switch (letter) {
            case 'j':
                length = number - i;
                break;
            case 'n':
                length = number;
                break;
            case 'h':
                high = number;
                break;
            case 'c':
            case 'l':
            case 'q':
                value = number;
                break;
            default:
                i = number;
        }
    }
};

/// The answer of a timed extract: the sum of its first and last symbols, which is cheap.
template <class Symbols>
std::uint64_t ends_of(const Symbols& symbols) {
    return symbols.empty() ? 0 : std::uint64_t{symbols.front()} + symbols.back();
}

/// The answer of a checked extract: a hash of all its symbols.
template <class Symbols>
std::uint64_t answer_for_symbols(const Symbols& symbols) {
    std::uint64_t hash = 0;
    for (const std::uint64_t c : symbols) {
        hash = scrambled(hash + c + 1);
    }
    return hash;
}

}  // namespace dynseq::bench
