// The queries on a range of positions [i, j), which checked_string inherits.
#pragma once

#include <algorithm>
#include <dynseq/basics/symbols.hpp>
#include <optional>
#include <utility>
#include <vector>

namespace dynseq::detail {

/// What an engine's select returns when the symbol has too few occurrences.
inline constexpr size_type not_found = ~size_type{0};

/// Gives the library's code outside a string's class access to the string's engine.
struct engine_access {
    template <class String>
    static auto of(String& string) noexcept -> decltype((string.engine_)) {
        return string.engine_;
    }
};

/// The most symbols to read at once from a string of so many bytes. Reading takes a descent for
/// each distinct prefix, and a large alphabet has so many that the buffer must grow with the
/// string.
constexpr size_type longest_read(size_type bytes) noexcept {
    return std::max<size_type>(1 << 18, bytes / 32);
}

inline size_type count_runs(std::span<const symbol_type> symbols) noexcept {
    size_type runs = 1;
    for (std::size_t at = 1; at < symbols.size(); ++at) {
        runs += symbols[at] != symbols[at - 1] ? 1U : 0U;
    }
    return runs;
}

/// Takes the pieces of runs, and hands on whole runs.
template <class Take>
class run_joiner {
public:
    explicit run_joiner(Take take) noexcept : take_(take) {}

    void operator()(symbol_type c, size_type length) {
        if (c != symbol_) {
            finish();
        }
        symbol_ = c;
        length_ += length;
    }

    void finish() {
        if (length_ > 0) {
            take_(symbol_type{symbol_}, std::exchange(length_, 0));
        }
    }

private:
    Take take_;
    symbol_type symbol_ = 0;
    size_type length_ = 0;
};

/// Each needs i <= j <= size(). The costs are those of a tuned string, in descents per level, as in
/// checked_string. The paper's strings read and sort the m symbols of the range instead, in
/// O(m lg m) time and O(m) memory.
template <class String, class Engine>
class checked_ranges {
public:
    /// How many of [i, j) have low <= symbol < high, in a few descents.
    [[nodiscard]] size_type range_count(size_type i, size_type j, symbol_argument low,
                                        symbol_argument high) const {
        check_range("range_count", i, j, string().size());
        const size_type end = std::min(high.value, string().sigma());
        if (i == j || low.value >= end) {
            return 0;
        }
        if constexpr (has_ranges) {
            return engine().range_count(i, j, low.value, end);
        } else {
            return static_cast<size_type>(std::ranges::count_if(
                symbols(i, j), [&](size_type c) { return low.value <= c && c < end; }));
        }
    }

    /// The k-th smallest symbol of [i, j), in a few descents. Needs 1 <= k <= j - i.
    [[nodiscard]] symbol_type quantile(size_type i, size_type j, size_type k) const {
        check_range("quantile", i, j, string().size());
        if (k == 0 || k > j - i) {
            throw std::out_of_range("dynseq: quantile: k is " + std::to_string(k) +
                                    ", but must be from 1 to the range's length, " +
                                    std::to_string(j - i));
        }
        if constexpr (has_ranges) {
            return engine().quantile(i, j, k - 1);
        } else {
            std::vector<symbol_type> all = symbols(i, j);
            std::ranges::nth_element(all, all.begin() + static_cast<std::ptrdiff_t>(k - 1));
            return all[k - 1];
        }
    }

    /// The least symbol in [i, j) that is at least c, in a few descents.
    [[nodiscard]] std::optional<symbol_type> next_value(size_type i, size_type j,
                                                        symbol_argument c) const {
        check_range("next_value", i, j, string().size());
        size_type found = not_found;
        if constexpr (has_ranges) {
            found = i < j && c.value < string().sigma()
                        ? engine().next_value(i, j, static_cast<symbol_type>(c.value))
                        : not_found;
        } else {
            for (const size_type each : symbols(i, j)) {
                found = each >= c.value ? std::min(found, each) : found;
            }
        }
        return found == not_found ? std::nullopt : std::optional(static_cast<symbol_type>(found));
    }

    /// Calls visit(c, rank(i, c), rank(j, c)) for each c in [i, j), rising, in a few descents for
    /// each. A visit that changes the string ends the call with std::logic_error.
    template <std::invocable<symbol_type, size_type, size_type> Visit>
    void for_each_symbol(size_type i, size_type j, Visit&& given) const {
        check_range("for_each_symbol", i, j, string().size());
        auto visit = watched("for_each_symbol", given);
        if constexpr (has_ranges) {
            if (i < j) {
                engine().for_each_symbol(i, j, visit);
            }
        } else {
            std::vector<symbol_type> all = symbols(i, j);
            std::ranges::sort(all);
            for (auto first = all.begin(); first != all.end();) {
                const auto end = std::upper_bound(first, all.end(), *first);
                const size_type before = engine().rank(i, *first);
                visit(symbol_type{*first}, size_type{before},
                      before + static_cast<size_type>(end - first));
                first = end;
            }
        }
    }

    /// {rank(i, c), rank(j, c)}, in one descent for as long as both lie in one leaf.
    [[nodiscard]] std::pair<size_type, size_type> rank_pair(size_type i, size_type j,
                                                            symbol_argument c) const {
        check_range("rank_pair", i, j, string().size());
        if constexpr (has_ranges) {
            if (i < j && c.value < string().sigma()) {
                return engine().rank_pair(i, j, static_cast<symbol_type>(c.value));
            }
        }
        const size_type first = string().rank(i, c.value);
        return {first, i == j ? first : string().rank(j, c.value)};
    }

    /// Calls visit(c, length) for each maximal run of equal symbols within [i, j), in order. A
    /// visit that changes the string ends the call with std::logic_error. Where runs are stored as
    /// runs, each takes at most a descent, and otherwise the time is about that of extract().
    template <std::invocable<symbol_type, size_type> Visit>
    void for_each_run(size_type i, size_type j, Visit&& visit) const {
        check_range("for_each_run", i, j, string().size());
        run_joiner joined(watched("for_each_run", visit));
        if (j - i <= String::few_reads) {
            for (; i < j; ++i) {
                joined(engine().access(i), 1);
            }
        } else if constexpr (has_ranges) {
            engine().for_each_run(i, j, joined);
        } else {
            for (const symbol_type c : symbols(i, j)) {
                joined(c, 1);
            }
        }
        joined.finish();
    }

private:
    friend String;
    checked_ranges() = default;

    static constexpr bool has_ranges = requires(const Engine& e) { e.quantile(0, 0, 0); };

    [[nodiscard]] const String& string() const noexcept {
        return static_cast<const String&>(*this);
    }
    [[nodiscard]] const Engine& engine() const noexcept { return engine_access::of(string()); }

    /// Wraps a visitor so that the walk throws if a visit has changed the string, as the change may
    /// have freed what the walk would read next.
    [[nodiscard]] auto watched(const char* operation, auto& visit) const {
        const size_type& changes = string().changes_.value;
        return [operation, &visit, &changes, before = changes](auto... values) {
            visit(std::move(values)...);
            if (changes != before) [[unlikely]] {
                refuse<std::logic_error>("{}: the visitor has changed the string", operation);
            }
        };
    }

    [[nodiscard]] std::vector<symbol_type> symbols(size_type i, size_type j) const {
        std::vector<symbol_type> all(j - i);
        string().extract(i, j - i, all.begin());
        return all;
    }
};

}  // namespace dynseq::detail
