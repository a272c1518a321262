// What an index does to its strings. Each step works on any updatable string, and takes a faster
// way where the string has one. Arguments must be valid.
#pragma once

#include <dynseq/tuned/dynamic_string.hpp>
#include <numeric>
#include <utility>

namespace dynseq::detail {

template <class String>
concept tuned_string = requires { typename tuning_of<String>; };

template <class String>
concept coded_string = tuned_string<String> && is_compressed<tuning_of<String>>;

/// The string of plain leaves with the same kernels.
template <class String>
using plain_string_for = basic_dynamic_string<default_tuning<typename tuning_of<String>::kernels>>;

template <class String>
size_type insert_and_rank(String& string, size_type i, symbol_type c) {
    if constexpr (tuned_string<String>) {
        return string.insert_and_rank(i, c);
    } else {
        string.insert(i, c);
        return string.rank(i, c);
    }
}

/// The ranks at i < j.
template <class String>
std::pair<size_type, size_type> rank_pair(const String& string, size_type i, size_type j,
                                          symbol_type c) {
    if constexpr (tuned_string<String>) {
        return engine_access::of(string).rank_pair(i, j, c);
    } else {
        return {string.rank(i, c), string.rank(j, c)};
    }
}

template <class String>
void inverse_select_all(const String& string, std::span<const size_type> positions,
                        std::span<ranked_symbol> out) {
    if constexpr (tuned_string<String>) {
        if (engine_access::of(string).gains_from_batch(positions.size())) {
            engine_access::of(string).inverse_select(positions, out);
            return;
        }
    }
    for (std::size_t q = 0; q < positions.size(); ++q) {
        const auto [rank, c] = string.inverse_select(positions[q]);
        out[q] = {rank, c};
    }
}

template <class String>
void append(String& string, std::span<const symbol_type> symbols) {
    if constexpr (tuned_string<String>) {
        string.insert_range(string.size(), symbols);
    } else {
        std::ranges::for_each(symbols, [&](symbol_type c) { string.insert(string.size(), c); });
    }
}

/// Appends zeros until the string is at least that long.
template <class String>
void pad(String& string, size_type length) {
    while (string.size() < length) {
        if constexpr (tuned_string<String>) {
            string.insert_run(string.size(), 0, length - string.size());
        } else {
            string.insert(string.size(), 0);
        }
    }
}

/// Undoes insert_sorted().
template <class String>
void erase_sorted(String& string, std::span<const size_type> positions) {
    std::for_each(positions.rbegin(), positions.rend(), [&](size_type i) { string.erase(i); });
}

/// How many inserts in a row have the first one's symbol, and lie at most `gap` apart.
inline std::size_t alike_inserts(sorted_inserts added, size_type gap) noexcept {
    std::size_t count = 1;
    while (count < added.size() && added.symbols[count] == added.symbols[0] &&
           added.positions[count] - added.positions[count - 1] <= gap) {
        ++count;
    }
    return count;
}

/// Makes inserts of one symbol as one edit, if the string has only that symbol between them.
template <class String>
bool insert_into_run(String& string, sorted_inserts added) {
    const symbol_type c = added.symbols[0];
    const size_type first = added.positions[0];
    const size_type between = added.positions.back() - first - (added.size() - 1);
    const auto [before, through] = string.rank_pair(first, first + between, c);
    if (through - before != between) {
        return false;
    }
    string.insert_run(first, c, added.size());
    for (std::size_t q = 0; q < added.size(); ++q) {
        added.ranks[q] = before + (added.positions[q] - first);
    }
    return true;
}

/// Makes the first of the inserts and all that can go with it, and returns how many. Those at most
/// `gap` apart are taken to fall into one run, and `gap` shrinks when they do not.
template <class String>
std::size_t insert_next(String& string, sorted_inserts added, size_type& gap) {
    if constexpr (requires { engine_access::of(string).merge_some(added); }) {
        if (const std::size_t made = engine_access::of(string).merge_some(added); made > 0) {
            return made;
        }
    }
    if constexpr (tuned_string<String>) {
        constexpr std::size_t least = 8;  // the fewest inserts for which a bulk edit pays
        for (std::size_t count; (count = alike_inserts(added, gap)) >= least;) {
            if (insert_into_run(string, added.part(0, count))) {
                return count;
            }
            gap = divide_up<size_type>(added.positions[count - 1] - added.positions[0], 2 * count);
        }
    }
    added.ranks[0] = insert_and_rank(string, added.positions[0], added.symbols[0]);
    return 1;
}

/// Makes all the inserts or, if it throws, none. Returns the number of separate edits.
template <class String>
size_type insert_sorted(String& string, sorted_inserts added) {
    if (added.size() == 0) {
        return 0;
    }
    size_type edits = 0;
    // The gap starts well below the inserts' mean distance, as the rows of related texts come in
    // clusters.
    size_type gap = coded_string<String> ? string.size() / (8 * added.size()) + 1 : 1;
    for (std::size_t done = 0; done < added.size(); ++edits) {
        done +=
            or_undo([&] { return insert_next(string, added.part(done, added.size() - done), gap); },
                    [&] { erase_sorted(string, added.positions.first(done)); });
    }
    return edits;
}

}  // namespace dynseq::detail
