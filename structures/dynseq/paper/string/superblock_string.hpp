// The string over a small alphabet (Section 4): a counted tree over superblocks, with I and U as
// its rows, and beside it the CSPSI E, which has each symbol's count in each superblock.
//
// This file has the queries (Lemma 7), and the steps that updates are made of. Each step keeps the
// tree and E in line with the superblocks. Which steps an update takes is in
// balanced_string.hpp and deamortized_string.hpp.
#pragma once

#include <dynseq/basics/space.hpp>
#include <dynseq/paper/rebuild_clock.hpp>
#include <dynseq/paper/string/level_plan.hpp>
#include <span>
#include <vector>

namespace dynseq::detail {

/// Arguments must be valid.
template <counted_tree Tree, digit_coding<typename Tree::meter> Leaf>
class superblock_string {
public:
    using tree_type = Tree;
    using meter = typename Tree::meter;
    using store_type = superblock_store<meter>;
    using plan_type = level_plan<Tree, Leaf>;

    static unsigned digit_bits(const paper_sizes& sizes) noexcept { return sizes.digit_bits; }

    /// Unusable until it is built. The area and the stores are shared by all levels.
    superblock_string(const plan_type& plan, fixed_area& area, store_type& text, store_type& counts)
        : plan_(plan),
          store_(text),
          tree_(plan.tree, area),
          counts_(plan.counts, area, counts, plan.counts_leaf) {}

    [[nodiscard, gnu::flatten]] symbol_type access(size_type i) const noexcept {
        const cursor at = holder(i);
        return plan_.leaf.access(store_, at.leaf, at.offset);
    }

    [[nodiscard, gnu::flatten]] size_type rank(size_type i, symbol_type c) const noexcept {
        if (i == 0) {
            return 0;
        }
        const cursor at = holder(i);
        const size_type before = counts_.sum(c, at.before);
        return before + plan_.leaf.rank(store_, at.leaf, at.offset, c);
    }

    [[nodiscard]] ranked_symbol inverse_select(size_type i) const noexcept {
        const cursor at = holder(i);
        const auto [rank, c] = plan_.leaf.inverse_select(store_, at.leaf, at.offset);
        return {counts_.sum(c, at.before) + rank, c};
    }

    /// k counts from 0.
    [[nodiscard]] size_type select(size_type k, symbol_type c) const noexcept {
        const cursor at = tree_.find(superblocks_row, counts_.search(c, k), symbols_row);
        return at.before + plan_.leaf.select(store_, at.leaf, k, c);
    }

    /// Whether lazy deletion has left so many leaves that a rebuild is due.
    [[nodiscard]] bool is_worn() const noexcept {
        return superblocks() > plan_.tree.leaves / worn_fraction;
    }

    /// The superblock that holds position i.
    [[nodiscard]] found_leaf find(size_type i) const noexcept { return holder(i); }

    bool release_step() noexcept { return tree_.release_step() || counts_.release_step(); }

    /// Adds this level's space. The caller has counted the whole fixed area as `reserve`, so the
    /// nodes in use are subtracted from that.
    void add_to(space_components& parts) const noexcept {
        parts.tree += tree_.allocated_bytes() + tree_.bytes_in_area();
        parts.counts += counts_.allocated_bytes() + counts_.bytes_in_area();
        parts.reserve -= tree_.bytes_in_area() + counts_.bytes_in_area();
    }

protected:
    /// `before` is the superblock's number, j.
    using cursor = typename Tree::cursor;

    static constexpr unsigned symbols_row = 0;      // I
    static constexpr unsigned superblocks_row = 1;  // U

    [[nodiscard]] size_type length(const cursor& at) const noexcept {
        return store_.length(at.leaf);
    }
    [[nodiscard]] size_type superblocks() const noexcept { return counts_.size(); }

    /// Whether a superblock can take so many more symbols and stay within 2L bits.
    [[nodiscard]] bool has_room(const cursor& at, unsigned count = 1) const noexcept {
        const size_type symbols = length(at) + count;
        return symbols <= plan_.least ||
               (symbols <= plan_.most &&
                store_.bits(at.leaf) + count * plan_.leaf.most_growth() <= plan_.capacity);
    }

    /// The room that a superblock keeps when it is filled from its end. It differs from one to the
    /// next, as otherwise random inserts would make all of them take a new block at once.
    [[nodiscard]] unsigned spare_room(superblock_id id) const noexcept {
        return static_cast<unsigned>(spread_evenly(id, plan_.stagger));
    }

    [[nodiscard]] cursor superblock(size_type number) const noexcept {
        return tree_.find(superblocks_row, number, superblocks_row);
    }

    [[nodiscard, gnu::always_inline]] cursor holder(size_type i) const noexcept {
        return tree_.find(symbols_row, i, superblocks_row);
    }

    /// The superblock of the symbol before position i, with i as an offset in it.
    [[nodiscard, gnu::always_inline]] cursor place_for(size_type i) const noexcept {
        cursor at = tree_.find(symbols_row, i == 0 ? 0 : i - 1, superblocks_row);
        at.offset += i == 0 ? 0 : 1;
        return at;
    }

    /// Returns the symbol's rank in the whole string.
    size_type put(const cursor& at, size_type offset, symbol_type c) {
        tree_.add(at, symbols_row, 1);
        const size_type before = counts_.update_and_sum(c, at.before, 1);
        return before + plan_.leaf.insert(store_, at.leaf, offset, c);
    }

    ranked_symbol take(const cursor& at, size_type offset) {
        tree_.add(at, symbols_row, -1);
        const auto [rank, c] = plan_.leaf.erase(store_, at.leaf, offset);
        return {rank + counts_.update_and_sum(c, at.before, -1), c};
    }

    void put(const cursor& at, size_type offset, const digit_batch& added) {
        plan_.leaf.insert_batch(store_, at.leaf, offset, added);
        tree_.add(at, symbols_row, added.size);
        tally(at.before, added, 1);
    }

    /// Removes and returns up to `most` symbols. There must be at least one.
    digit_batch take(const cursor& at, size_type offset, size_type most) {
        const auto count = static_cast<unsigned>(std::min(most, length(at) - offset));
        const digit_batch taken = plan_.leaf.erase_batch(store_, at.leaf, offset, count);
        tree_.add(at, symbols_row, -std::int64_t{count});
        tally(at.before, taken, -1);
        return taken;
    }

    /// Moves a batch from the front of a superblock to the end of the one before it.
    void pass_left(const cursor& at, const cursor& left) {
        put(left, length(left), take(at, 0, plan_.batch));
    }

    /// Gives the first batch a superblock of its own, which is the one split that E can follow in a
    /// constant number of updates.
    void split_off_first(cursor& at) {
        const superblock_id left = store_.create();
        const digit_batch moved = plan_.leaf.erase_batch(store_, at.leaf, 0, plan_.batch);
        plan_.leaf.insert_batch(store_, left, 0, moved);
        tally(at.before, moved, -1);
        counts_.insert(at.before);
        tally(at.before, moved, 1);
        tree_.add(at, superblocks_row, 1);
        std::array<size_type, 2> weights{moved.size, 1};
        tree_.split(at, left, at.leaf, weights);
    }

    /// Needs an empty superblock that is not the only one.
    void remove(const cursor& at) {
        require(counts_.erase(at.before), "an empty superblock has no counts");
        tree_.add(at, superblocks_row, -1);
        tree_.remove(at);
        store_.destroy(at.leaf);
    }

    /// Superblock j gets one symbol if is_single(j), and is otherwise filled. Returns the first
    /// one's id.
    template <class IsSingle>
    superblock_id build(std::span<const std::uint8_t> symbols, IsSingle is_single) {
        std::vector<std::uint32_t> tallies;
        superblock_id last = 0;
        size_type count = 0;
        do {
            auto run = symbols.first(
                std::min<size_type>(is_single(count) ? 1 : plan_.most, symbols.size()));
            last = store_.create();
            run = run.first(plan_.leaf.fill(
                store_, last, run, plan_.capacity - spare_room(last) * plan_.width, plan_.least));
            tallies.resize(++count << plan_.width);
            for (const std::uint8_t c : run) {
                ++tallies[((count - 1) << plan_.width) + c];
            }
            symbols = symbols.subspan(run.size());
        } while (!symbols.empty());
        counts_.assign(count,
                       [&](unsigned c, size_type j) { return tallies[(j << plan_.width) + c]; });
        tree_.start_build(last + 1 - count, count);
        while (
            tree_.build_step([this](size_type id, weight_span weights) { weigh(id, weights); })) {
        }
        return last + 1 - count;
    }

    /// Calls inspect(id) on each superblock in order.
    template <class Inspect>
    void check_superblocks(typename store_type::census& text, typename store_type::census& counts,
                           Inspect inspect) const {
        counts_.check(counts);
        size_type number = 0;
        std::vector<std::uint8_t> symbols;
        tree_.check([&](size_type id, weight_span weights) {
            store_.check(id, text);
            plan_.leaf.check(store_, id);
            weigh(id, weights);
            require(store_.length(id) <= plan_.most, "condition 3: a leaf has O(L) bits");
            require(number < superblocks(), "E has a position for each superblock");
            symbols.clear();
            plan_.leaf.extract(store_, id, 0, plan_.most, symbols);
            for (unsigned c = 0; c < 1U << plan_.width; ++c) {
                require(std::cmp_equal(counts_.get(c, number), std::ranges::count(symbols, c)),
                        "E has each symbol's count in each superblock");
            }
            inspect(id);
            ++number;
        });
        require(number == superblocks(), "E has no more positions than there are superblocks");
    }

    const plan_type& plan_;
    store_type& store_;
    Tree tree_;

private:
    void tally(size_type number, const digit_batch& symbols, std::int64_t sign) {
        if (symbols.size == 1) {
            require(counts_.update(symbols[0], number, sign), "a count fits k bits");
            return;
        }
        counts_.update_each(number, [&](symbol_type c) { return sign * symbols.count(c); });
    }

    void weigh(size_type id, weight_span weights) const noexcept {
        weights[symbols_row] = store_.length(id);
        weights[superblocks_row] = 1;
    }

    sums_tree<Tree> counts_;  // E
};

}  // namespace dynseq::detail
