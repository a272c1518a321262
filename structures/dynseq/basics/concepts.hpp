// The vocabulary that the library, the baselines and plugged-in structures share.
#pragma once

#include <concepts>
#include <cstdint>

namespace dynseq {

using symbol_type = std::uint32_t;
using size_type = std::uint64_t;

inline constexpr size_type max_sigma = size_type{1} << 32;

/// What inverse_select(i) returns: the symbol at i, and its occurrences in [0, i).
struct ranked_symbol {
    size_type rank;
    symbol_type symbol;

    friend bool operator==(const ranked_symbol&, const ranked_symbol&) = default;
};

/// Positions count from 0. rank(i, c) counts c in [0, i); select(k, c) counts k from 1.
template <class S>
concept queryable_string = requires(const S& s, size_type i, symbol_type c) {
    { s.size() } -> std::convertible_to<size_type>;
    { s.access(i) } -> std::convertible_to<symbol_type>;
    { s.rank(i, c) } -> std::convertible_to<size_type>;
    { s.select(i, c) } -> std::convertible_to<size_type>;
    { s.size_in_bytes() } -> std::convertible_to<size_type>;
};

/// insert(i, c) makes c the symbol at i. erase(i) returns the symbol removed, or nothing where
/// finding it would cost the structure a descent of its own.
template <class S>
concept updatable_string = queryable_string<S> && requires(S& s, size_type i, symbol_type c) {
    s.insert(i, c);
    s.erase(i);
};

}  // namespace dynseq
