// A leaf whose digits are all the same needs no block: its slot holds the digit.
//
// So a level of the wavelet tree that tells no symbols apart costs only its nodes, and a large
// alphabet with few symbols in use costs little more than a small one.
#pragma once

#include <dynseq/tuned/leaves/leaf_form.hpp>
#include <dynseq/tuned/leaves/occupancy_limits.hpp>
#include <dynseq/tuned/leaves/plain_leaf.hpp>
#include <dynseq/tuned/leaves/plane_merge.hpp>

namespace dynseq::detail {

/// Whether each symbol has these bits under the mask.
[[gnu::noinline]] inline bool all_have(std::span<const symbol_type> symbols, symbol_type mask,
                                       symbol_type bits) noexcept {
    for (const symbol_type each : symbols) {
        if ((each & mask) != bits) {
            return false;
        }
    }
    return true;
}

/// A plain leaf, or none at all. leaf_form documents the operations. A leaf that erasing has made
/// uniform keeps its block until it is next split or merged.
template <class Kernels, unsigned Width, unsigned MaxLength>
class uniform_or_plain_leaf {
    static constexpr sampled_planes<Kernels, Width, MaxLength> planes{{}};
    static constexpr plain_leaf<sampled_planes<Kernels, Width, MaxLength>> plain{};
    static constexpr occupancy_limits occupancy{MaxLength};

public:
    using length_type = unsigned;

    static constexpr size_type most_digits = MaxLength;
    static constexpr bool counts_from_front = true;
    static constexpr unsigned few_inserts = std::min(MaxLength / 4, 24U);
    static constexpr unsigned few_erases = few_inserts;
    static constexpr unsigned few_copies = few_inserts;

    [[nodiscard]] static symbol_type access(leaf_view leaf, unsigned i) noexcept {
        return is_uniform(leaf) ? digit_of(leaf) : plain.access(leaf, i);
    }

    [[nodiscard]] static unsigned rank(leaf_view leaf, unsigned i, symbol_type c) noexcept {
        return is_uniform(leaf) ? count_in(leaf, i, c) : plain.rank(leaf, i, c);
    }

    [[nodiscard]] static unsigned rank(leaf_view leaf, unsigned total, unsigned i,
                                       symbol_type c) noexcept {
        return is_uniform(leaf) ? count_in(leaf, i, c) : plain.rank(leaf, total, i, c);
    }

    template <class Total>
    [[nodiscard]] static ranked_digit inverse_select(leaf_view leaf, unsigned i,
                                                     Total total_of) noexcept {
        return is_uniform(leaf) ? ranked_digit{i, digit_of(leaf)}
                                : plain.inverse_select(leaf, i, total_of);
    }

    [[nodiscard]] static unsigned select(leaf_view leaf, unsigned total, unsigned k,
                                         symbol_type c) noexcept {
        return is_uniform(leaf) ? k : plain.select(leaf, total, k, c);
    }

    static void prefetch(leaf_view leaf, unsigned i, leaf_use use) noexcept {
        if (!is_uniform(leaf)) {
            plain.prefetch(leaf, i, use);
        }
    }

    static void extract(leaf_view leaf, unsigned from, std::span<symbol_type> out) noexcept {
        if (is_uniform(leaf)) {
            std::ranges::fill(out, digit_of(leaf));
        } else {
            plain.extract(leaf, from, out);
        }
    }

    static void for_each_run(leaf_view leaf, unsigned from, unsigned count, run_sink take) {
        if (is_uniform(leaf)) {
            take(digit_of(leaf), count);
        } else {
            planes.for_each_run(static_cast<const word*>(leaf.block), from, from + count, take);
        }
    }

    static void tally(leaf_view leaf, unsigned from, unsigned to, size_type* counts) noexcept {
        if (is_uniform(leaf)) {
            counts[digit_of(leaf)] += to - from;
        } else {
            plain.tally(leaf, from, to, counts);
        }
    }

    [[nodiscard]] static void* create(block_pool& /*pool*/, void** /*slot_array*/,
                                      block::role /*kind*/ = block::role::leaf) noexcept {
        return block::immediate(0);
    }

    [[nodiscard]] static void* clone(block_pool& pool, void** slot_array, leaf_view leaf) {
        return is_uniform(leaf) ? block::immediate(digit_of(leaf))
                                : plain.clone(pool, slot_array, leaf);
    }

    static unsigned insert(block_pool& pool, leaf_slot slot, unsigned length, unsigned i,
                           symbol_type c, unsigned total) {
        if (is_uniform({slot.block, length}) && stays_uniform(pool, slot, length, c, true))
            [[unlikely]] {
            return i;
        }
        return plain.insert(pool, slot, length, i, c, total);
    }

    /// plane_merge documents the arguments. Needs room for all.
    static void merge(block_pool& pool, leaf_slot slot, unsigned length, sorted_inserts added,
                      size_type start, const digit_counts& before) {
        const leaf_view leaf{slot.block, length};
        const std::size_t bytes = planes.bytes_for(length + static_cast<unsigned>(added.size()));
        if (is_uniform(leaf) && are_all(added.symbols, digit_of(leaf))) {
            std::ranges::transform(added.positions, added.ranks.begin(),
                                   [&](size_type i) { return before[digit_of(leaf)] + i - start; });
            return;
        }
        const plane_merge<Kernels, Width, MaxLength> merged(
            is_uniform(leaf) ? run_piece(digit_of(leaf), length) : piece_of(leaf, 0, length));
        if (is_uniform(leaf)) {
            slot.block = pool.allocate(bytes, slot.array);
        } else if (bytes > block::capacity(slot.block)) {
            pool.resize(slot.block, 0, bytes);
        }
        merged.write(static_cast<word*>(slot.block), added, start, before);
    }

    template <class Total>
    static ranked_digit erase(block_pool& pool, leaf_slot slot, unsigned length, unsigned i,
                              Total total_of) noexcept {
        const leaf_view leaf{slot.block, length};
        return is_uniform(leaf) ? ranked_digit{i, digit_of(leaf)}
                                : plain.erase(pool, slot, length, i, total_of);
    }

    static void erase_range(block_pool& pool, leaf_slot slot, unsigned length, unsigned from,
                            unsigned count) noexcept {
        if (!is_uniform({slot.block, length})) {
            plain.erase_range(pool, slot, length, from, count);
        }
    }

    static size_type insert_in_place(block_pool& /*pool*/, leaf_slot /*slot*/, unsigned /*length*/,
                                     unsigned /*i*/, const digit_piece& /*piece*/) noexcept {
        return 0;
    }

    static size_type room_for(leaf_view leaf, const digit_piece& /*piece*/) noexcept {
        return MaxLength - leaf.length;
    }

    static size_type append(block_pool& pool, leaf_slot slot, unsigned length,
                            std::span<const symbol_type> symbols) {
        const symbol_type first = digit_in(symbols.front());
        symbols = symbols.first(std::min<std::size_t>(symbols.size(), MaxLength - length));
        if (!symbols.empty() &&
            (!is_uniform({slot.block, length}) ||
             !stays_uniform(pool, slot, length, first, are_all(symbols, first)))) {
            plain.append(pool, slot, length, symbols);
        }
        return symbols.size();
    }

    static void settle(block_pool& pool, leaf_slot slot, unsigned length) {
        if (!is_uniform({slot.block, length})) {
            plain.settle(pool, slot, length);
        }
    }

    /// Takes up to three pieces.
    [[gnu::noinline]] static void join(held_block& out, std::span<const digit_piece> pieces) {
        std::array<digit_piece, 3> parts;
        std::size_t count = 0;
        bool are_alike = true;
        for (const digit_piece& piece : pieces) {
            if (piece.count > 0) {
                const digit_piece& part = parts[count++] = as_run_if_uniform(piece);
                are_alike &= part.block == nullptr && part.symbols == nullptr &&
                             part.digit == parts[0].digit;
            }
        }
        if (are_alike) {
            out.hold(block::immediate(count == 0 ? 0 : parts[0].digit));
        } else {
            plain.join(out, std::span(parts).first(count));
        }
    }

    static bool is_full(leaf_view leaf) noexcept { return leaf.length >= MaxLength; }
    static bool renew(block_pool& /*pool*/, leaf_slot /*slot*/, unsigned /*length*/) noexcept {
        return false;
    }
    static unsigned split_point(leaf_view /*leaf*/, bool at_end) noexcept {
        return occupancy.split_point(at_end);
    }

    /// A look at the neighbours once in 64 erases is often enough.
    static bool needs_mending(leaf_view leaf) noexcept {
        return leaf.length < ((leaf.length + 1) % std::min(occupancy.max / 8, 64U) == 0
                                  ? std::max(occupancy.roomy, occupancy.min)
                                  : occupancy.min);
    }

    static void mend(auto row, unsigned j) {
        occupancy.mend_child(
            row.degree(), j, [&](unsigned each) { return row.view(each).length; },
            [&](unsigned first, unsigned keep) { row.recut(first, keep); });
    }

    static void check(const block_pool& pool, void* const* slot_array, leaf_view leaf,
                      bool may_be_short = true) {
        require(leaf.length <= MaxLength, "a leaf has at most leaf_digits");
        require(may_be_short || leaf.length >= occupancy.min, "a leaf has enough digits");
        if (!is_uniform(leaf)) {
            plain.check(pool, slot_array, leaf);
        }
    }

private:
    static bool is_uniform(leaf_view leaf) noexcept { return block::is_immediate(leaf.block); }
    static symbol_type digit_of(leaf_view leaf) noexcept { return block::value_of(leaf.block); }

    static unsigned count_in(leaf_view leaf, unsigned i, symbol_type c) noexcept {
        return digit_of(leaf) == c ? i : 0;
    }

    static bool are_all(std::span<const symbol_type> symbols, symbol_type c) noexcept {
        return all_have(symbols, (1U << Width) - 1, c);
    }

    static symbol_type digit_in(symbol_type symbol) noexcept {
        return symbol & ((1U << Width) - 1);
    }

    [[gnu::noinline]] static digit_piece as_run_if_uniform(const digit_piece& piece) noexcept {
        if (piece.symbols != nullptr) {
            const symbol_type c = digit_in(piece.symbols[piece.from]);
            return are_all({piece.symbols + piece.from, piece.count}, c) ? run_piece(c, piece.count)
                                                                         : piece;
        }
        if (piece.block == nullptr) {
            return piece;
        }
        const leaf_view leaf{piece.block, static_cast<unsigned>(piece.leaf_length)};
        const auto from = static_cast<unsigned>(piece.from);
        const auto count = static_cast<unsigned>(piece.count);
        const symbol_type c = access(leaf, from);
        const bool may_be =
            c == access(leaf, from + count / 2) && c == access(leaf, from + count - 1);
        return may_be && rank(leaf, from + count, c) - rank(leaf, from, c) == count
                   ? run_piece(c, count)
                   : piece;
    }

    /// For a uniform leaf that is about to get c, and others too unless `only_c`. Gives it a block
    /// if it will not stay uniform.
    [[gnu::cold, gnu::noinline]] static bool stays_uniform(block_pool& pool, leaf_slot slot,
                                                           unsigned length, symbol_type c,
                                                           bool only_c) {
        const leaf_view leaf{slot.block, length};
        if (only_c && (length == 0 || digit_of(leaf) == c)) {
            slot.block = block::immediate(c);
            return true;
        }
        slot.block = pool.allocate(planes.bytes_for(length + 1), slot.array);
        planes.join(static_cast<word*>(slot.block), std::array{run_piece(digit_of(leaf), length)},
                    length);
        return false;
    }
};

}  // namespace dynseq::detail
