// What a tree and a leaf hand to each other.
#pragma once

#include <array>
#include <cstdint>
#include <dynseq/basics/concepts.hpp>
#include <dynseq/tuned/memory/block.hpp>
#include <span>
#include <type_traits>

namespace dynseq::detail {

/// A leaf's length is kept by its parent, so that a query reads nothing of the leaf but symbols.
template <class Length>
struct basic_leaf_view {
    const void* block;
    Length length;
};

using leaf_view = basic_leaf_view<unsigned>;

/// Digits on their way into a new leaf: a stretch of another leaf, some symbols, or else a run.
struct digit_piece {
    const void* block;  // of the leaf
    size_type leaf_length;
    const symbol_type* symbols;
    symbol_type digit;  // of the run
    size_type from;
    size_type count;

    [[nodiscard]] digit_piece part(size_type skipped, size_type taken) const noexcept {
        return {block, leaf_length, symbols, digit, from + skipped, taken};
    }
};

template <class Length>
digit_piece piece_of(basic_leaf_view<Length> leaf, std::type_identity_t<Length> from,
                     std::type_identity_t<Length> to) noexcept {
    return {leaf.block, leaf.length, nullptr, 0, from, static_cast<Length>(to - from)};
}

inline digit_piece symbol_piece(std::span<const symbol_type> symbols) noexcept {
    return {nullptr, 0, symbols.data(), 0, 0, symbols.size()};
}

inline digit_piece run_piece(symbol_type digit, size_type count) noexcept {
    return {nullptr, 0, nullptr, digit, 0, count};
}

/// Refers to any take(digit, count), so that the code which finds runs is compiled once.
class run_sink {
public:
    template <class Take>
        requires(!std::is_same_v<std::remove_const_t<Take>, run_sink>)
    explicit run_sink(Take& take) noexcept
        : take_(&take), call_([](const void* callable, symbol_type digit, size_type count) {
              (*static_cast<Take*>(const_cast<void*>(callable)))(digit, count);
          }) {}

    void operator()(symbol_type digit, size_type count) const { call_(take_, digit, count); }

private:
    const void* take_;
    void (*call_)(const void*, symbol_type, size_type);
};

/// A count for each digit of the widest kind.
using digit_counts = std::array<size_type, 16>;

/// What is about to be done at a position of a leaf. Each use needs the cache lines of the use
/// before it, and more.
enum class leaf_use : std::uint8_t { read, count, shift };

/// A digit, and how many of it stand before some position of a leaf.
template <class Length>
struct basic_ranked_digit {
    Length rank;
    symbol_type digit;
};

using ranked_digit = basic_ranked_digit<unsigned>;

/// Stands for the count of a digit in a leaf, where the caller does not know it. It is cut to the
/// type of the leaf's length.
inline constexpr size_type no_total = ~size_type{0};

/// Stands for the count of a digit in a leaf, where the caller does not need a rank at all.
inline constexpr size_type no_rank = no_total - 1;

}  // namespace dynseq::detail
