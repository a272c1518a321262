// A CSPSI between two rebuilds (Section 3): a counted tree over superblocks. Row 0 of the tree is
// P, and row 1 + j is R_j. The tree's kind gives the amortized form, the worst-case one, or
// González and Navarro's.
#pragma once

#include <dynseq/paper/memory/fixed_area.hpp>
#include <dynseq/paper/parts.hpp>
#include <dynseq/paper/sums/sums_plan.hpp>
#include <dynseq/paper/tree/even_leaves.hpp>

namespace dynseq::detail {

/// Arguments must be valid. The store and the leaf's table may be shared with other trees.
template <counted_tree Tree>
class sums_tree {
    using meter = typename Tree::meter;
    using cursor = typename Tree::cursor;
    using leaf_type = sums_leaf<meter>;
    using store_type = superblock_store<meter>;

public:
    /// Unusable until it is built.
    sums_tree(const sums_plan& plan, fixed_area& area, store_type& store, const leaf_type& leaf)
        : store_(store),
          leaf_(leaf),
          tree_(plan.tree, area),
          limit_(plan.limit),
          climb_(plan.climb),
          built_length_(plan.built_length) {}

    [[nodiscard]] size_type size() const noexcept { return size_; }
    [[nodiscard]] size_type total(unsigned j) const noexcept { return tree_.total(1 + j); }

    [[nodiscard]] size_type get(unsigned j, size_type i) const noexcept {
        const cursor at = tree_.find(0, i, 0);
        return leaf_.get(store_, at.leaf, j, at.offset);
    }

    [[nodiscard, gnu::always_inline]] size_type sum(unsigned j, size_type i) const noexcept {
        const cursor at = tree_.find(0, i, 1 + j);
        return at.before + leaf_.sum(store_, at.leaf, j, at.offset);
    }

    /// The first position at which the sum exceeds x, which needs x < total(j). Takes the sum
    /// before that position off x.
    size_type search(unsigned j, size_type& x) const noexcept {
        const cursor at = tree_.find(1 + j, x, 0);
        x = at.offset;
        return at.before + leaf_.search(store_, at.leaf, j, x);
    }

    /// False, with nothing changed, if the result would not be a k-bit number.
    bool update(unsigned j, size_type i, std::int64_t delta) {
        return update_at(tree_.find(0, i, 0), j, delta);
    }

    /// An update that must succeed, and sum(j, i) from the same descent.
    size_type update_and_sum(unsigned j, size_type i, std::int64_t delta) {
        const cursor at = tree_.find(0, i, 1 + j);
        const size_type before = at.before + leaf_.sum(store_, at.leaf, j, at.offset);
        require(update_at(at, j, delta), "a count fits k bits");
        return before;
    }

    /// Updates of position i by delta(j) that must succeed, with one descent for all.
    template <class Delta>
    void update_each(size_type i, Delta delta) {
        const cursor at = tree_.find(0, i, 0);
        for (unsigned j = 0; j < leaf_.sequences(); ++j) {
            const std::int64_t amount = delta(j);
            require(amount == 0 || update_at(at, j, amount), "a count fits k bits");
        }
    }

    void insert(size_type i) {
        cursor at = tree_.find(0, i, 0);
        leaf_.insert_zeros(store_, at.leaf, at.offset);
        tree_.add(at, 0, 1);
        ++size_;
        leaves().after_insert(at);
    }

    /// False, with nothing changed, unless the position holds only zeros.
    bool erase(size_type i) {
        cursor at = tree_.find(0, i, 0);
        if (!leaf_.is_zero(store_, at.leaf, at.offset)) {
            return false;
        }
        leaf_.erase(store_, at.leaf, at.offset);
        tree_.add(at, 0, -1);
        --size_;
        ++erased_;
        leaves().after_erase(at);
        return true;
    }

    /// Builds the whole tree, of value(j, i) for i < count.
    template <class Value>
    void assign(size_type count, Value value) {
        do {
            const size_type length = std::min<size_type>(built_length_, count - size_);
            add_leaf();
            leaf_.assign(store_, last_leaf(), length,
                         [&](unsigned j, size_type i) { return value(j, size_ + i); });
            size_ += length;
        } while (size_ < count);
        start_build();
        while (build_step()) {
        }
    }

    /// Appends to the leaves what one superblock of `source` holds from position i on, or as much
    /// of it as fits the last leaf. Returns the number of positions. Needs i < source.size().
    size_type copy_step(const sums_tree& source, size_type i) {
        if (built_leaves_ == 0 || store_.length(last_leaf()) == built_length_) {
            add_leaf();
        }
        const cursor at = source.tree_.find(0, i, 0);
        const size_type count = std::min(source.store_.length(at.leaf) - at.offset,
                                         built_length_ - store_.length(last_leaf()));
        leaf_.append(store_, last_leaf(),
                     source.leaf_.piece_of(source.store_, at.leaf, at.offset, count));
        size_ += count;
        meter::count(work::migrated, count);
        return count;
    }

    void start_build() {
        if (built_leaves_ == 0) {
            add_leaf();
        }
        tree_.start_build(first_leaf_, built_leaves_);
    }

    /// False once the tree over the leaves is complete.
    bool build_step() {
        if (tree_.build_step(
                [this](size_type id, weight_span out) { leaf_.weigh(store_, id, out); })) {
            return true;
        }
        cursor last = tree_.find(0, size_, 0);
        leaves().after_erase(last);  // it may be short
        return false;
    }

    bool release_step() noexcept { return tree_.release_step(); }
    [[nodiscard]] size_type bytes_in_area() const noexcept { return tree_.bytes_in_area(); }
    [[nodiscard]] size_type allocated_bytes() const noexcept { return tree_.allocated_bytes(); }

    void check(typename store_type::census& seen) const {
        size_type lacking = 0;
        tree_.check([&](size_type id, weight_span weights) {
            store_.check(id, seen);
            leaf_.check(store_, id);
            leaf_.weigh(store_, id, weights);
            require(weights[0] <= limit_, "a superblock has at most 2L bits");
            lacking += limit_ / 4 - std::min<size_type>(weights[0], limit_ / 4);
        });
        require(tree_.total(0) == size_, "the tree holds every position");
        require(Tree::is_deamortized ? lacking <= erased_ + limit_ / 4
                                     : lacking == 0 || size_ < limit_ / 4,
                "a superblock has at least L/2 bits, but for lazy deletions and a last remainder");
    }

private:
    [[nodiscard]] even_leaves<Tree, store_type, leaf_type> leaves() noexcept {
        return {tree_, store_, leaf_, 1 + leaf_.sequences(), limit_, climb_};
    }

    [[nodiscard]] superblock_id last_leaf() const noexcept {
        return first_leaf_ + built_leaves_ - 1;
    }

    void add_leaf() { first_leaf_ = store_.create() - built_leaves_++; }

    bool update_at(const cursor& at, unsigned j, std::int64_t delta) {
        if (!leaf_.add(store_, at.leaf, j, at.offset, delta)) {
            return false;
        }
        tree_.add(at, 1 + j, delta);
        return true;
    }

    store_type& store_;
    const leaf_type& leaf_;
    Tree tree_;
    unsigned limit_;
    unsigned climb_;
    unsigned built_length_;
    size_type size_ = 0;
    size_type erased_ = 0;
    superblock_id first_leaf_ = 0;
    size_type built_leaves_ = 0;
};

}  // namespace dynseq::detail
