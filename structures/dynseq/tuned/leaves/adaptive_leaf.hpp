// The leaf of the compressed string, as its tree sees it. compressed/leaf_layout.hpp draws it.
//
// It is bounded by its weight (compressed/leaf_plan.hpp) and not by its length. It takes updates in
// the coding that it has, and charges each to a budget. When that is spent, it is coded anew. So
// its size follows its text, up or down, at a constant amortized cost per update.
#pragma once

#include <dynseq/basics/checks.hpp>
#include <dynseq/tuned/leaves/compressed/leaf_image.hpp>
#include <dynseq/tuned/leaves/compressed/leaf_updates.hpp>
#include <dynseq/tuned/leaves/leaf_form.hpp>

namespace dynseq::detail {

/// leaf_form documents the operations.
template <class Kernels, unsigned Width, unsigned MaxWeight>
class adaptive_leaf {
    using queries = leaf_queries<Kernels>;
    using updates = leaf_updates<Kernels>;
    using image = leaf_image<Kernels>;

    /// A leaf of this weight is full. A little more still keeps it within most_literals.
    static constexpr unsigned full = std::clamp(MaxWeight, 512U, 64512U);

    /// So many single edits of a leaf take as long as splitting it and coding it anew.
    static constexpr unsigned most_in_place = full / 16;

    /// So many 32nds of a full leaf's weight. A bulk build aims at 30 and is content with 27. A
    /// merge may give up to 26, and from 31 on a leaf is split rather than coded anew.
    static constexpr unsigned share(unsigned of_32) noexcept { return full / 32 * of_32; }

public:
    using length_type = size_type;
    using view = basic_leaf_view<size_type>;
    using ranked = basic_ranked_digit<size_type>;

    static constexpr size_type most_digits = max_length;
    static constexpr bool counts_from_front = false;
    static constexpr unsigned few_inserts = std::min(full / 128, 24U);
    static constexpr unsigned few_erases = few_inserts;
    static constexpr unsigned few_copies = 6;

    [[nodiscard]] static symbol_type access(view leaf, size_type i) noexcept {
        return queries(leaf).find(i, false).digit;
    }

    [[nodiscard]] static size_type rank(view leaf, size_type i, symbol_type c) noexcept {
        return queries(leaf).rank(i, c, no_total);
    }

    [[nodiscard]] static size_type rank(view leaf, size_type total, size_type i,
                                        symbol_type c) noexcept {
        return total == 0 ? 0 : queries(leaf).rank(i, c, total);
    }

    template <class Total>
    [[nodiscard]] static ranked inverse_select(view leaf, size_type i, Total total_of) noexcept {
        const auto [literals, c] = queries(leaf).find(i, true);
        return {literals + queries(leaf).fills_before(i, c, total_of(c)), c};
    }

    [[nodiscard]] static size_type select(view leaf, size_type total, size_type k,
                                          symbol_type c) noexcept {
        return queries(leaf).select(k, c, total);
    }

    /// Prefetches the header, which says what else a query will read.
    static void prefetch(view leaf, size_type /*i*/, leaf_use /*use*/) noexcept {
        Kernels::prefetch(leaf.block, 0);
        Kernels::prefetch(leaf.block, block::line_bytes);
    }

    /// Prefetches the literals near i, and the tokens from the nearer end. It reads the header.
    static void prefetch_code(view leaf, size_type i) noexcept { queries(leaf).prefetch(i); }

    [[gnu::noinline]] static void extract(view leaf, size_type from,
                                          std::span<symbol_type> out) noexcept {
        constexpr unsigned step = 1 << 13;
        std::array<word, 4 * (step / word_bits + 2)> words;
        for (std::size_t done = 0; done < out.size(); done += step) {
            const auto part = out.subspan(done, std::min<std::size_t>(out.size() - done, step));
            group_writer digits(words.data());
            queries(leaf).read(from + done, from + done + part.size(), digits);
            four_planes.extract(words.data(), 0, part);
        }
    }

    static void for_each_run(view leaf, size_type from, size_type count, run_sink take) {
        run_finder runs{take};
        queries(leaf).read(from, from + count, runs);
    }

    static void tally(view leaf, size_type from, size_type to, size_type* counts) noexcept {
        queries(leaf).tally(from, to, counts);
    }

    [[nodiscard]] static void* create(block_pool& pool, void** slot_array,
                                      block::role kind = block::role::leaf) {
        const leaf_header header = image::header_for(leaf_planner<Kernels>::plain(Width), Width);
        const leaf_layout made(
            pool.allocate((header.words + Width) * sizeof(word), slot_array, kind));
        made.header() = header;
        std::memset(made.counts(), 0, made.bytes() - sizeof header);
        return &made.header();
    }

    [[nodiscard]] static void* clone(block_pool& pool, void** slot_array, view leaf) {
        const std::size_t bytes = leaf_layout(leaf.block).bytes();
        return std::memcpy(pool.allocate(bytes, slot_array), leaf.block, bytes);
    }

    static size_type insert(block_pool& pool, leaf_slot slot, size_type length, size_type i,
                            symbol_type c, size_type total) {
        return updates(pool, slot.block, length).insert(i, c, total);
    }

    template <class Total>
    static ranked erase(block_pool& pool, leaf_slot slot, size_type length, size_type i,
                        Total total_of) noexcept {
        const auto [literals, c] =
            updates(pool, slot.block, length).erase(i, total_of(0) != no_rank);
        const size_type total = total_of(c);
        const size_type fills = queries({slot.block, length - 1})
                                    .fills_before(i, c, total < no_rank ? total - 1 : total);
        if (header_of(slot.block).recode_budget == 0) [[unlikely]] {
            refresh(pool, slot, length - 1, 0, 0);
        }
        return {literals + fills, c};
    }

    [[gnu::noinline]] static void erase_range(block_pool& pool, leaf_slot slot, size_type length,
                                              size_type from, size_type count) noexcept {
        const updates edit(pool, slot.block, length);
        if (!edit.erase_range(from, from + count, most_in_place)) {
            if (refresh(pool, slot, length, from, count)) {
                return;
            }
            (void)edit.erase_range(from, from + count, most_literals);
        }
        if (header_of(slot.block).recode_budget == 0) {
            refresh(pool, slot, length - count, 0, 0);
        }
    }

    static size_type insert_in_place(block_pool& pool, leaf_slot slot, size_type length,
                                     size_type i, const digit_piece& piece) {
        if (piece.count > most_in_place) {
            return piece.symbols != nullptr
                       ? 0
                       : updates(pool, slot.block, length).insert_run(i, piece.digit, piece.count);
        }
        size_type done = 0;
        try {
            for (size_type end = 0; done < piece.count && !is_full({slot.block, length + done});) {
                const auto digit = [&](size_type at) {
                    return piece.symbols == nullptr
                               ? piece.digit
                               : piece.symbols[piece.from + at] % (1U << Width);
                };
                for (end = piece.symbols == nullptr ? piece.count : end;
                     end < piece.count && digit(end) == digit(done);) {
                    ++end;
                }
                done += updates(pool, slot.block, length + done)
                            .insert_copies(i + done, digit(done), end - done);
            }
        } catch (const std::bad_alloc&) {
            if (done == 0) {  // or else the tree must count them first
                throw;
            }
        }
        return done;
    }

    /// How much of a piece a join could add. A run of any length fits, as it takes few tokens.
    /// Symbols are reckoned as plain literals.
    [[nodiscard]] static size_type room_for(view leaf, const digit_piece& piece) noexcept {
        const size_type room = plain_digits(full - (leaf.length == 0 ? 0 : weight_of(leaf)));
        return piece.symbols == nullptr || piece.count <= room ? piece.count
               : room < plain_digits(share(2))                 ? 0
                                                               : room;
    }

    /// An open leaf takes digits as they are until it should be full by the last estimate. Then it
    /// is coded on trial, which closes it or gives a better estimate. While it is open, its
    /// recode_budget is the number of digits that it takes before the next trial.
    [[gnu::noinline]] static size_type append(block_pool& pool, leaf_slot slot, size_type length,
                                              std::span<const symbol_type> symbols) {
        if (length == 0) {
            header_of(slot.block).phase = leaf_phase::open;
            header_of(slot.block).recode_budget = plain_digits(share(30));
        } else if ((header_of(slot.block).phase != leaf_phase::open ||
                    header_of(slot.block).recode_budget == 0) &&
                   !reopen(pool, slot, length)) {
            return 0;
        }
        symbols = symbols.first(std::min(
            symbols.size(), static_cast<std::size_t>(header_of(slot.block).recode_budget)));
        updates(pool, slot.block, length).template append<Width>(symbols, slot.while_appended);
        leaf_layout(slot.block).spend_budget(symbols.size());
        return symbols.size();
    }

    static void settle(block_pool& pool, leaf_slot slot, size_type length) {
        if (header_of(slot.block).phase == leaf_phase::open) {
            install(pool, slot, image_of({slot.block, length}, leaf_phase::settled));
        }
    }

    static void join(held_block& out, std::span<const digit_piece> pieces) {
        image(pieces, Width, leaf_phase::settled).copy_to(out);
    }

    [[nodiscard]] static bool is_full(view leaf) noexcept {
        const leaf_header& header = header_of(leaf.block);
        return header.recode_budget == 0 || header.phase == leaf_phase::open ||
               weight_of(leaf) >= full;
    }

    /// Codes a full leaf anew, or returns false to have it split, which codes it anew too. One that
    /// turns out too heavy is left for a later update to split, so that no update does both.
    static bool renew(block_pool& pool, leaf_slot slot, size_type length) {
        leaf_header& header = header_of(slot.block);
        const bool is_open = header.phase == leaf_phase::open;
        if (header.phase == leaf_phase::heavy ||
            (!is_open && weight_of(view{slot.block, length}) >= share(31))) {
            return false;
        }
        const image made = image_of({slot.block, length}, leaf_phase::settled);
        if (is_open || weight_of(made) < full) {
            install(pool, slot, made);
        } else {
            header.phase = leaf_phase::heavy;
            header.recode_budget = 1;
        }
        return true;
    }

    [[nodiscard]] static size_type split_point(view leaf, bool at_end) noexcept {
        const size_type kept = at_end ? std::min(32 * share(30) / weight_of(leaf), 28U) : 16;
        return std::clamp<size_type>(queries(leaf).position_at_share(kept), 1, leaf.length - 1);
    }

    [[nodiscard]] static bool needs_mending(view leaf) noexcept {
        return header_of(leaf.block).phase == leaf_phase::fresh;
    }

    /// Two neighbours become one if that has room to grow. So their number follows the weight of
    /// the text.
    static void mend(auto row, unsigned j) {
        if (!needs_mending(row.view(j))) {
            return;
        }
        header_of(row.view(j).block).phase = leaf_phase::settled;
        const auto merges = [&](unsigned first) {
            const bool fit =
                weight_of(row.view(first)) + weight_of(row.view(first + 1)) <= share(26);
            if (fit) {
                row.recut(first, row.view(first).length + row.view(first + 1).length);
            }
            return fit;
        };
        const bool has_merged = j > 0 && merges(j - 1);
        if (j -= has_merged ? 1 : 0; j + 1 < row.degree() && (!has_merged || row.can_lose_more())) {
            merges(j);
        }
    }

    static void check(const block_pool& pool, void* const* slot_array, view leaf,
                      bool /*may_be_short*/ = true) {
        const std::size_t capacity = block::capacity(leaf.block);
        require(block::is_adopted(slot_array, leaf.block), "a leaf knows where its slot is");
        require(queries(leaf).is_sound(capacity, Width), "a leaf's code holds its digits");
        require(pool.was_starved() || capacity <= leaf_layout(leaf.block).bytes() + 128,
                "a block has little to spare");
    }

private:
    static constexpr bit_planes<Kernels, kernels::fixed_width<4>> four_planes{{}};

    /// How many literals in the plain coding have this weight.
    static constexpr unsigned plain_digits(unsigned weight) noexcept {
        return 2 * weight / (2 + plain_coding<Kernels, Width>::item_weight);
    }

    struct run_finder {
        void add_fill(symbol_type c, size_type count) const { take(c, count); }
        void add_literals(const digit_group& digits, unsigned count) const {
            four_planes.for_each_run(digits.data(), 0, count, take);
        }

        run_sink take;
    };

    static leaf_header& header_of(const void* leaf) noexcept { return leaf_layout(leaf).header(); }
    static unsigned weight_of(view leaf) noexcept { return queries(leaf).weight(); }

    static unsigned weight_of(const image& made) noexcept {
        return weight_of(view{&made.layout().header(), 0});
    }

    static void install(block_pool& pool, leaf_slot slot, const image& made,
                        block::role kind = block::role::leaf) {
        held_block fresh(pool, kind);
        made.copy_to(fresh);
        fresh.swap(slot);
    }

    /// Codes a leaf anew, leaving out the `count` digits that start at `from`.
    [[gnu::noinline]] static image image_of(view leaf, leaf_phase phase, size_type from = 0,
                                            size_type count = 0) {
        return {std::array{piece_of(leaf, 0, from), piece_of(leaf, from + count, leaf.length)},
                Width, phase};
    }

    /// Codes it anew for an erase. Without memory, the old coding serves for another while.
    [[gnu::noinline]] static bool refresh(block_pool& pool, leaf_slot slot, size_type length,
                                          size_type from, size_type count) noexcept {
        bool is_done = false;
        header_of(slot.block).recode_budget = image::recode_budget_for(0);
        pool.if_memory_allows([&] {
            if (length > count) {
                install(pool, slot, image_of({slot.block, length}, leaf_phase::fresh, from, count));
                is_done = true;
            }
        });
        return is_done;
    }

    /// Prepares a leaf for more appends. If it is heavy enough already, leaves it coded and returns
    /// false.
    [[gnu::cold]] static bool reopen(block_pool& pool, leaf_slot slot, size_type length) {
        const auto is_complete = [length](size_type weight) {
            return weight >= share(27) || length >= size_type{1} << 40;
        };
        size_type weight = weight_of(view{slot.block, length});
        const bool is_open = header_of(slot.block).phase == leaf_phase::open;
        if (is_open) {
            const image trial = image_of({slot.block, length}, leaf_phase::settled);
            weight = weight_of(trial);
            if (is_complete(weight)) {
                install(pool, slot, trial);
            }
        }
        if (is_complete(weight)) {
            return false;
        }
        const auto room = [&] {
            const leaf_layout layout(slot.block);
            return full - std::min(full, layout.literals() + long_run * layout.header().tokens);
        };
        const size_type wanted = std::min(length * (share(30) - weight) / weight, 3 * length) + 1;
        if (!is_open || room() < wanted) {
            install(pool, slot, image_of({slot.block, length}, leaf_phase::open),
                    slot.while_appended);
        }
        header_of(slot.block).recode_budget =
            static_cast<std::int32_t>(std::clamp<size_type>(room(), 1, wanted));
        return true;
    }
};

}  // namespace dynseq::detail
