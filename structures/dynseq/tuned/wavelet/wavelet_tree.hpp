// The engine of the tuned string: a multi-ary wavelet tree of digit trees, with their memory.
#pragma once

#include <array>
#include <dynseq/tuned/wavelet/wavelet_batch.hpp>
#include <dynseq/tuned/wavelet/wavelet_check.hpp>
#include <dynseq/tuned/wavelet/wavelet_edits.hpp>
#include <dynseq/tuned/wavelet/wavelet_lookahead.hpp>
#include <dynseq/tuned/wavelet/wavelet_node.hpp>
#include <dynseq/tuned/wavelet/wavelet_ranges.hpp>
#include <dynseq/tuned/wavelet/wavelet_runs.hpp>
#include <dynseq/tuned/wavelet/wavelet_survey.hpp>
#include <span>
#include <vector>

namespace dynseq::detail {

/// Each operation descends each level's tree once. Arguments must be valid. FixedBits, unless 0, is
/// the width of a symbol, which lets the compiler drop the forms that cannot occur.
///
/// The operations are not inlined, so that a program has each once, or takes it from compiled/.
template <class Tuning, unsigned FixedBits = 0>
class wavelet_tree {
    using forms = wavelet_forms<Tuning>;
    using bulk = wavelet_bulk<Tuning>;
    using edits = wavelet_edits<Tuning>;
    using ranges = wavelet_ranges<Tuning>;
    using batch = wavelet_batch<Tuning>;
    using survey = wavelet_survey<Tuning>;

public:
    explicit wavelet_tree(size_type sigma) noexcept
        : root_(wavelet_node::of(bits_for(sigma), forms::levels_for(bits_for(sigma)))) {}

    [[gnu::noinline]] wavelet_tree(const wavelet_tree& other) : wavelet_tree(other.values()) {
        pool_.inherit_starvation(other.pool_);
        bulk::clone(pool_, root_, other.root_);
    }

    wavelet_tree(wavelet_tree&& other) noexcept : wavelet_tree(other.values()) { swap(other); }

    wavelet_tree& operator=(const wavelet_tree& other) {
        wavelet_tree(other).swap(*this);
        return *this;
    }

    wavelet_tree& operator=(wavelet_tree&& other) noexcept {
        wavelet_tree(std::move(other)).swap(*this);
        return *this;
    }

    [[gnu::noinline]] ~wavelet_tree() { bulk::clear(pool_, root_); }

    [[nodiscard]] size_type size() const noexcept { return root_.sequence.size; }
    [[nodiscard]] size_type allocated_bytes() const noexcept { return pool_.bytes(); }

    [[nodiscard, gnu::noinline]] symbol_type access(size_type i) const noexcept {
        return top(root_, i).symbol();
    }

    [[nodiscard, gnu::noinline]] ranked_symbol inverse_select(size_type i) const noexcept {
        symbol_type c = 0;
        for (reader at = top(root_, i);;) {
            const ranked_symbol found = at.inverse_select();
            c |= at.value_of(found.symbol);
            if (!at.enter(found.symbol, found.rank)) {
                return {found.rank, c};
            }
        }
    }

    [[nodiscard, gnu::noinline]] size_type rank(size_type i, symbol_type c) const noexcept {
        if (waits_for_memory(2)) {
            fetch_levels<Tuning>(top(root_, i), c, leaf_use::count);
        }
        return rank_from(top(root_, i), c);
    }

    /// The ranks at i < j.
    [[nodiscard, gnu::noinline]] std::pair<size_type, size_type> rank_pair(
        size_type i, size_type j, symbol_type c) const noexcept {
        reader at = top(root_, i);
        while (at.width <= forms::digit_bits && at.i < j) {
            const symbol_type part = at.part_of(c);
            const auto ranks = forms::with_tree(at.width, [&](auto tree) {
                return tree.rank_pair(at.node->sequence, at.i, j, part);
            });
            if (!at.enter(part, ranks.first)) {
                return ranks;
            }
            j = ranks.second;
        }
        const size_type first = rank_from(at, c);
        return {first, at.i == j ? first : rank_from(reader::in(*at.node, j), c)};
    }

    /// The position of the c that has k others before it, or not_found.
    [[nodiscard, gnu::noinline]] size_type select(size_type k, symbol_type c) const noexcept {
        std::array<reader, forms::max_depth> path;  // each with its part of c for a position
        unsigned depth = 0;
        reader at = top(root_, 0);
        do {
            at.i = at.part_of(c);
            path[depth++] = at;
        } while (at.enter(static_cast<symbol_type>(at.i), 0));
        const bool fetches = waits_for_memory(2);
        for (;; at = path[depth - 1]) {
            if (fetches && depth > 1) {
                fetch_upwards<Tuning, reader>(std::span(path).first(depth), k);
            }
            k = at.select(k, static_cast<symbol_type>(at.i));
            if (--depth == 0 || k == not_found) {
                return k;
            }
        }
    }

    /// Whether a batch beats a loop, which is faster for a few queries and within the nearer
    /// caches.
    [[nodiscard]] bool gains_from_batch(std::size_t queries) const noexcept {
        return queries >= 12 && pool_.bytes() >= Tuning::cached_bytes / 16;
    }

    [[gnu::noinline]] void access(std::span<const size_type> positions,
                                  std::span<symbol_type> out) const noexcept {
        batch::access(root_, positions, out);
    }

    [[gnu::noinline]] void inverse_select(std::span<const size_type> positions,
                                          std::span<ranked_symbol> out) const noexcept {
        batch::inverse_select(root_, positions, out);
    }

    [[gnu::noinline]] void rank(std::span<const size_type> positions,
                                std::span<const symbol_type> symbols,
                                std::span<size_type> out) const noexcept {
        batch::rank(root_, positions, symbols, out);
    }

    /// Here k counts from 1. Returns how many it has answered.
    [[nodiscard, gnu::noinline]] std::size_t select(std::span<const size_type> ks,
                                                    std::span<const symbol_type> symbols,
                                                    std::span<size_type> out) const noexcept {
        return batch::select(root_, ks, symbols, out);
    }

    [[gnu::noinline]] void extract(size_type i, std::span<symbol_type> out) const {
        bulk::extract(root_, i, out);
    }

    // The range queries need i < j, and symbols below sigma.

    [[nodiscard, gnu::noinline]] size_type range_count(size_type i, size_type j, size_type low,
                                                       size_type high) const noexcept {
        return ranges::count(root_, i, j, low, high);
    }

    [[nodiscard, gnu::noinline]] symbol_type quantile(size_type i, size_type j,
                                                      size_type k) const noexcept {
        return ranges::quantile(root_, i, j, k);
    }

    [[nodiscard, gnu::noinline]] size_type next_value(size_type i, size_type j,
                                                      symbol_type c) const noexcept {
        return ranges::next_value(root_, i, j, c);
    }

    template <class Visit>
    void for_each_symbol(size_type i, size_type j, Visit& visit) const {
        ranges::for_each(root_, i, j, visit);
    }

    /// Neighbouring calls of take(c, length) may have the same symbol. It allows i == j.
    template <class Take>
    void for_each_run(size_type i, size_type j, Take& take) const {
        wavelet_runs<Tuning, Take>(take, longest_read(allocated_bytes())).read(root_, i, j);
    }

    [[gnu::noinline]] void insert_run(size_type i, symbol_type c, size_type count) {
        edits::insert_run(pool_, root_, i, c, count);
        pool_.tidy(blocks_after(0));
    }

    /// Overwrites `symbols`.
    [[gnu::noinline]] void insert_range(size_type i, std::span<symbol_type> symbols) {
        edits::insert_range(pool_, root_, i, symbols);
        pool_.tidy(blocks_after(symbols.size()));
    }

    /// Makes the first few inserts at once where that pays, and returns how many.
    [[gnu::noinline]] std::size_t merge_some(sorted_inserts added)
        requires(!is_compressed<Tuning>)
    {
        if (bits() > forms::digit_bits) {
            return 0;
        }
        const std::size_t made = forms::template with_tree<tree_edits>(
            bits(), [&](auto tree) { return tree.merge_into_leaf(pool_, root_.sequence, added); });
        pool_.tidy(made > 0 ? 2 : 0);
        return made;
    }

    [[gnu::noinline]] void erase_range(size_type i, size_type length) noexcept {
        const size_type before = pool_.bytes_in_use();
        edits::erase_range(pool_, root_, i, length);
        pool_.tidy(blocks_after(std::min<size_type>(
            length, 8 * (before - std::min<size_type>(before, pool_.bytes_in_use())))));
    }

    /// If `ranked`, returns rank(i, c).
    [[gnu::noinline]] size_type insert(size_type i, symbol_type c, bool ranked = false) {
        if (waits_for_memory(3)) {  // with fewer, it overlaps the next operation instead
            fetch_levels<Tuning>(top(std::as_const(root_), i), c, leaf_use::shift);
        }
        return edits::insert(pool_, top(root_, i), c, ranked);
    }

    [[gnu::noinline]] symbol_type erase(size_type i) noexcept {
        return edits::erase(pool_, top(root_, i));
    }

    /// For construction only: if it throws, the tree can only be destroyed. Overwrites `symbols`.
    [[gnu::noinline]] void append(std::span<symbol_type> symbols) {
        const batch_room room(symbols, bits() > forms::digit_bits);
        pool_.expect_bulk();
        bulk::append(pool_, root_, room.batch());
        pool_.tidy_bulk();
    }

    /// Before a text of that length is appended: shapes the empty tree by a sample of it.
    template <class SymbolAt>
    void expect(size_type length, SymbolAt symbol_at) {
        std::vector<symbol_type> sample(survey::sample_size(bits(), length) *
                                        (bits() > 8 ? 16 : 4));
        for (std::size_t q = 0; q < sample.size(); ++q) {
            sample[q] = symbol_at(survey::sample_place(q, sample.size(), length));
        }
        shape_by(std::move(sample), length);
    }

    /// Ends the appending. Without expect(), it may build the tree again.
    [[gnu::noinline]] void settle(bool was_expected) {
        was_expected ? finish() : settle_with(&wavelet_tree::copy_symbols);
    }

    /// Builds the tree again beside this one, and keeps the smaller.
    [[gnu::cold]] void shrink_to_fit() {
        wavelet_tree other(values());
        copy_runs(other);
        other.settle_with(&wavelet_tree::copy_runs);
        if (other.allocated_bytes() < allocated_bytes()) {
            swap(other);
        }
    }

    [[gnu::noinline]] void check_invariants() const { wavelet_check<Tuning>::check(pool_, root_); }

    // For saving and loading.
    using tuning = Tuning;
    [[nodiscard]] const wavelet_node& root() const noexcept { return root_; }
    [[nodiscard]] wavelet_node& root() noexcept { return root_; }
    [[nodiscard]] block_pool& pool() noexcept { return pool_; }

private:
    using reader = typename forms::template cursor<const wavelet_node>;

    [[nodiscard]] unsigned bits() const noexcept { return FixedBits != 0 ? FixedBits : root_.bits; }
    [[nodiscard]] size_type values() const noexcept { return size_type{1} << bits(); }

    template <class Node>
    static auto top(Node& root, size_type i) noexcept {
        using cursor = typename forms::template cursor<Node>;
        return FixedBits != 0 ? cursor{&root, nullptr, FixedBits, i} : cursor::in(root, i);
    }

    void swap(wavelet_tree& other) noexcept {
        pool_.swap(other.pool_);
        root_.swap_content(other.root_);
        std::swap(root_.bits, other.root_.bits);
        std::swap(root_.levels, other.root_.levels);
    }

    /// The blocks that an edit of so many symbols may move, which keeps up with the holes it makes.
    [[nodiscard]] unsigned blocks_after(size_type symbols) const noexcept {
        return static_cast<unsigned>(std::min<size_type>(symbols / 64 + 1, 1U << 20)) *
               forms::max_depth;
    }

    /// Whether the string has at least so many levels, and is too large for the caches. Misses on
    /// several levels add up, so overlapping those pays sooner.
    [[nodiscard]] bool waits_for_memory(unsigned levels) const noexcept {
        return bits() > (levels - 1) * forms::digit_bits &&
               pool_.bytes() >= Tuning::cached_bytes / (levels > 1 ? 3 : 1);
    }

    static size_type rank_from(reader at, symbol_type c) noexcept {
        for (;;) {
            const symbol_type part = at.part_of(c);
            if (const size_type rank = at.rank(part); !at.enter(part, rank)) {
                return rank;
            }
        }
    }

    /// So many symbols, in pairs from all over the text.
    [[nodiscard, gnu::cold]] std::vector<symbol_type> sample_of(std::size_t count) const {
        std::vector<symbol_type> sample(count);
        for (std::size_t q = 0; q < count; q += 2) {  // access() would add to the code
            extract(survey::sample_place(q, count, size()), {&sample[q], 2});
        }
        return sample;
    }

    /// An empty tree with the shapes that a sample of this one suggests.
    [[nodiscard, gnu::cold]] wavelet_tree shaped_by(std::vector<symbol_type> sample) const {
        wavelet_tree other(values());
        other.shape_by(std::move(sample), size());
        return other;
    }

    [[gnu::cold, gnu::noinline]] void shape_by(std::vector<symbol_type> sample, size_type length) {
        if (!sample.empty()) {
            survey::shape(pool_, root_, batch_room(sample, true).batch(), length / sample.size());
        }
    }

    [[gnu::noinline]] void finish() {
        bulk::settle(pool_, root_);
        survey::drop_idle_branches(pool_, root_);
        pool_.pack();
    }

    /// Ends the appending. If a sample of the whole text gives shapes that save a sixteenth, it
    /// builds the tree again. A larger sample then costs little more, and reaches the lower
    /// branches.
    [[gnu::cold, gnu::noinline]] void settle_with(void (wavelet_tree::*copy)(wavelet_tree&) const) {
        bulk::settle(pool_, root_);
        const std::vector<symbol_type> sample = sample_of(survey::sample_size(bits(), size()));
        if (!sample.empty() && 16 * survey::cost(shaped_by(sample).root_, sample) <=
                                   15 * survey::cost(root_, sample)) {
            wavelet_tree other = shaped_by(sample_of(16 * sample.size()));
            (this->*copy)(other);
            swap(other);
        }
        finish();
    }

    /// Appends all symbols to a tree that is being built.
    [[gnu::cold]] void copy_symbols(wavelet_tree& other) const {
        std::vector<symbol_type> symbols(
            std::min(size(), std::max<size_type>(allocated_bytes() / 128, 1 << 14)));
        for (size_type done = 0; done < size(); done += symbols.size()) {
            const std::span next(symbols.data(),
                                 std::min<size_type>(symbols.size(), size() - done));
            extract(done, next);
            other.append(next);
        }
    }

    /// Appends all symbols, in time proportional to this tree's space however long its runs are.
    /// Going from appending to inserting codes a leaf anew, so it chooses for 1024 runs at a time.
    [[gnu::cold]] void copy_runs(wavelet_tree& other) const {
        constexpr size_type least_mean = 128;  // appending such a run takes as long as one insert
        if (!is_compressed<Tuning> || allocated_bytes() > size() / 64) {
            copy_symbols(other);
            return;
        }
        std::vector<std::pair<symbol_type, size_type>> runs;
        std::vector<symbol_type> symbols;
        size_type length = 0;
        const auto flush = [&] {
            const bool are_long = std::exchange(length, 0) >= least_mean * runs.size();
            for (const auto& [c, count] : runs) {
                are_long ? other.insert_run(other.size(), c, count)
                         : void(symbols.insert(symbols.end(), count, c));
            }
            other.append(symbols);
            runs.clear();
            symbols.clear();
        };
        run_joiner take([&](symbol_type c, size_type count) {
            runs.emplace_back(c, count);
            length += count;
            if (runs.size() == 1024) {
                flush();
            }
        });
        for_each_run(0, size(), take);
        take.finish();
        flush();
    }

    block_pool pool_{Tuning::chunk_divisor};
    wavelet_node root_;
};

}  // namespace dynseq::detail
