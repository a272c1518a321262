// What a form of leaf must offer to its tree. A tuning names the form, so a new one is a file and
// a line.
#pragma once

#include <concepts>
#include <dynseq/tuned/leaves/leaf_view.hpp>
#include <dynseq/tuned/memory/held_block.hpp>

namespace dynseq::detail {

/// Stands in the concept for the leaves under one node, as a form sees them when it mends one.
template <class Length>
struct any_leaf_row {
    [[nodiscard]] unsigned degree() const;
    [[nodiscard]] basic_leaf_view<Length> view(unsigned j) const;

    /// Divides leaves j and j + 1 so that the first has `keep` digits, and drops the second if
    /// nothing is left for it.
    void recut(unsigned j, Length keep) const;

    /// A mend may always drop one leaf. This says whether it may drop another.
    [[nodiscard]] bool can_lose_more() const;
};

/// A leaf holds digits of a few bits in one block. Its parent keeps its length, and the `total` of
/// each digit in it; a leaf without a parent is given no_total. Arguments are valid, and an update
/// that throws has changed no digit.
template <class Leaf, class Length = typename Leaf::length_type>
concept leaf_form =
    requires(basic_leaf_view<Length> leaf, Length n, symbol_type c, Length (*total_of)(symbol_type),
             std::span<symbol_type> symbols, size_type* counts, run_sink take, block_pool& pool,
             leaf_slot slot, void** slot_array, held_block& out, const digit_piece& piece,
             any_leaf_row<Length> row, bool flag) {
        { Leaf::most_digits } -> std::convertible_to<size_type>;
        // Whether tally() is fastest from the front, and not from the nearer end.
        { Leaf::counts_from_front } -> std::convertible_to<bool>;
        // Up to so many digits, single updates are faster than one edit of a range or of a run.
        {
            Leaf::few_inserts + Leaf::few_erases + Leaf::few_copies
        } -> std::convertible_to<unsigned>;

        // The queries. rank() takes a position, or a total and a position below the length.
        // select() takes a total and a number from 0. The last three take a range.
        { Leaf::access(leaf, n) } -> std::same_as<symbol_type>;
        { Leaf::rank(leaf, n, c) + Leaf::rank(leaf, n, n, c) } -> std::same_as<Length>;
        { Leaf::inverse_select(leaf, n, total_of) } -> std::same_as<basic_ranked_digit<Length>>;
        { Leaf::select(leaf, n, n, c) } -> std::same_as<Length>;
        Leaf::prefetch(leaf, n, leaf_use::read);
        Leaf::extract(leaf, n, symbols);
        Leaf::for_each_run(leaf, n, n, take);
        Leaf::tally(leaf, n, n, counts);

        // New leaves: an empty one that takes its first insert without memory, a copy, and one of
        // up to three pieces that fit.
        { Leaf::create(pool, slot_array, block::role::leaf) } -> std::same_as<void*>;
        { Leaf::clone(pool, slot_array, leaf) } -> std::same_as<void*>;
        Leaf::join(out, std::span(&piece, 1));

        // The updates take the length before them, and a position. Inserts need a leaf that is not
        // full, and erasing needs no memory. Ranks are as in the queries, or spared by no_rank.
        { Leaf::insert(pool, slot, n, n, c, n) } -> std::same_as<Length>;
        {
            Leaf::erase(pool, slot, n, n, total_of)
        } noexcept -> std::same_as<basic_ranked_digit<Length>>;
        { Leaf::erase_range(pool, slot, n, n, n) } noexcept;
        // How much of a piece it has inserted without a join, and how much a join could add. If
        // both are 0, the leaf is split.
        { Leaf::insert_in_place(pool, slot, n, n, piece) } -> std::same_as<size_type>;
        { Leaf::room_for(leaf, piece) } -> std::same_as<size_type>;
        // In a bulk build: how many digits it has appended, or 0 once it is complete; and the end.
        { Leaf::append(pool, slot, n, symbols) } -> std::same_as<size_type>;
        Leaf::settle(pool, slot, n);

        // A full leaf is split, unless it makes room by itself and says so. `flag` is true at the
        // sequence's end.
        { Leaf::is_full(leaf) } -> std::same_as<bool>;
        { Leaf::renew(pool, slot, n) } -> std::same_as<bool>;
        { Leaf::split_point(leaf, flag) } -> std::same_as<Length>;
        // After an erase, a leaf that is not empty may ask to be evened out with its neighbours.
        { Leaf::needs_mending(leaf) } -> std::same_as<bool>;
        Leaf::mend(row, 0U);

        // Throws invariant_error. `flag` is true where the leaf may be short.
        Leaf::check(pool, slot_array, leaf, flag);
    };

}  // namespace dynseq::detail
