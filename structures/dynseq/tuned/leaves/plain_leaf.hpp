// The uncompressed leaf: bit planes in a block that is kept just large enough.
#pragma once

#include <algorithm>
#include <cstring>
#include <dynseq/basics/checks.hpp>
#include <dynseq/tuned/leaves/bit_planes.hpp>
#include <dynseq/tuned/leaves/leaf_view.hpp>
#include <dynseq/tuned/memory/held_block.hpp>
#include <span>

namespace dynseq::detail {

/// The operations of leaf_form that concern one leaf alone, for a bucket or for a form to build on.
/// Planes is bit_planes or sampled_planes.
template <class Planes>
class plain_leaf {
public:
    using length_type = unsigned;

    constexpr explicit plain_leaf(Planes planes = Planes({})) noexcept : planes_(planes) {}

    [[nodiscard]] symbol_type access(leaf_view leaf, unsigned i) const noexcept {
        return planes_.access(words(leaf), i);
    }

    [[nodiscard]] unsigned rank(leaf_view leaf, unsigned i, symbol_type c) const noexcept {
        return planes_.rank(words(leaf), leaf.length, i, c);
    }

    /// Faster, where the `total` of c in the leaf is known. Needs i < length.
    [[nodiscard]] unsigned rank(leaf_view leaf, unsigned total, unsigned i,
                                symbol_type c) const noexcept {
        return planes_.rank(words(leaf), leaf.length, total, i, c);
    }

    /// total_of(c) gives the count of c in the leaf; or it is no_total, or no_rank.
    template <class Total>
    [[nodiscard]] ranked_digit inverse_select(leaf_view leaf, unsigned i,
                                              Total total_of) const noexcept {
        const symbol_type c = access(leaf, i);
        return {rank_with(leaf, i, c, static_cast<unsigned>(total_of(c))), c};
    }

    /// Starts to fetch the lines that `use` takes at i.
    void prefetch(leaf_view leaf, unsigned i, leaf_use use) const noexcept {
        planes_.prefetch(words(leaf), leaf.length, i, use);
    }

    /// k counts from 0. Needs k < total.
    [[nodiscard]] unsigned select(leaf_view leaf, unsigned total, unsigned k,
                                  symbol_type c) const noexcept {
        return planes_.select(words(leaf), leaf.length, total, k, c);
    }

    void extract(leaf_view leaf, unsigned from, std::span<symbol_type> out) const noexcept {
        planes_.extract(words(leaf), from, out);
    }

    void tally(leaf_view leaf, unsigned from, unsigned to, size_type* counts) const noexcept {
        planes_.tally(words(leaf), leaf.length, from, to, counts);
    }

    /// The block of an empty leaf.
    [[nodiscard]] void* create(block_pool& pool, void** slot_array) const {
        return pool.allocate(planes_.bytes_for(1), slot_array);
    }

    [[nodiscard]] void* clone(block_pool& pool, void** slot_array, leaf_view leaf) const {
        const std::size_t bytes = planes_.bytes_for(leaf.length);
        return std::memcpy(pool.allocate(bytes, slot_array), leaf.block, bytes);
    }

    /// Returns the rank of c at i. `total` is the count of c in the leaf, no_total or no_rank.
    unsigned insert(block_pool& pool, leaf_slot slot, unsigned length, unsigned i, symbol_type c,
                    unsigned total) const {
        unsigned before = 0;
        if (length % word_bits == 0) [[unlikely]] {
            before = total == static_cast<unsigned>(no_rank) ? 0 : rank({slot.block, length}, i, c);
            reserve(pool, slot.block, length, length + 1, block::role::leaf);
            planes_.open_group(static_cast<word*>(slot.block), length);
        } else {
            before = rank_with({slot.block, length}, i, c, total);
        }
        planes_.insert(static_cast<word*>(slot.block), length, i, c);
        return before;
    }

    /// A block shrinks only half a group after it could, so that no two updates in a row move it.
    template <class Total>
    ranked_digit erase(block_pool& pool, leaf_slot slot, unsigned length, unsigned i,
                       Total total_of) const noexcept {
        const ranked_digit erased = inverse_select({slot.block, length}, i, total_of);
        planes_.erase(static_cast<word*>(slot.block), length, i);
        if (length % word_bits == word_bits / 2) [[unlikely]] {
            const std::size_t bytes = planes_.bytes_for(length);
            if (block::rounded(bytes) < block::capacity(slot.block)) {
                pool.if_memory_allows([&] { pool.resize(slot.block, bytes, bytes); });
            }
        }
        return erased;
    }

    void erase_range(block_pool& pool, leaf_slot slot, unsigned length, unsigned from,
                     unsigned count) const noexcept {
        planes_.erase(static_cast<word*>(slot.block), length, from, count);
        if (const std::size_t bytes = planes_.bytes_for(length - count);
            block::rounded(bytes) < block::capacity(slot.block)) {
            pool.if_memory_allows([&] { pool.resize(slot.block, bytes, bytes); });
        }
    }

    /// Appends the low `width` bits of each symbol.
    void append(block_pool& pool, leaf_slot slot, unsigned length,
                std::span<const symbol_type> symbols) const {
        reserve(pool, slot.block, length, length + static_cast<unsigned>(symbols.size()),
                slot.while_appended);
        planes_.append(static_cast<word*>(slot.block), length, symbols);
    }

    /// Says that the appending is over.
    void settle(block_pool& pool, leaf_slot slot, unsigned length) const {
        pool.resize(slot.block, planes_.bytes_for(length), planes_.bytes_for(length));
    }

    /// Makes `out` a new leaf of the pieces.
    void join(held_block& out, std::span<const digit_piece> pieces) const {
        unsigned length = 0;
        for (const digit_piece& piece : pieces) {
            length += static_cast<unsigned>(piece.count);
        }
        planes_.join(static_cast<word*>(out.allocate(planes_.bytes_for(length))), pieces, length);
    }

    void check(const block_pool& pool, void* const* slot_array, leaf_view leaf) const {
        const std::size_t capacity = block::capacity(leaf.block);
        require(block::is_adopted(slot_array, leaf.block), "a leaf knows where its slot is");
        require(capacity >= planes_.bytes_for(leaf.length), "a leaf fits its block");
        require(pool.was_starved() ||
                    capacity <= block::rounded(planes_.bytes_for(leaf.length + word_bits)),
                "a block has at most one spare group");
        require(planes_.is_sound(words(leaf), leaf.length),
                "a leaf has its rank samples, and zeros at its end");
    }

private:
    static const word* words(leaf_view leaf) noexcept {
        return static_cast<const word*>(leaf.block);
    }

    /// At i == length, needs a group with room for that position.
    [[nodiscard]] unsigned rank_with(leaf_view leaf, unsigned i, symbol_type c,
                                     unsigned total) const noexcept {
        if (total < static_cast<unsigned>(no_rank)) {
            return rank(leaf, total, i, c);
        }
        return total == static_cast<unsigned>(no_rank) ? 0 : rank(leaf, i, c);
    }

    void reserve(block_pool& pool, void*& slot, unsigned length, unsigned wanted,
                 block::role kind) const {
        if (planes_.bytes_for(wanted) > block::capacity(slot)) {
            pool.resize(slot, planes_.bytes_for(length), planes_.bytes_for(wanted), kind);
        }
    }

    [[no_unique_address]] Planes planes_;
};

}  // namespace dynseq::detail
