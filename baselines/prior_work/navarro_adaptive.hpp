// After Navarro, "Adaptive Dynamic Bitvectors" (2024): a weight-balanced binary tree, in which a
// subtree that many queries pass without an update becomes one static leaf. With q queries to an
// update, an operation takes O(lg(n / q)) amortized time.
#pragma once

#include <array>
#include <cmath>
#include <dynseq/basics/checked_string.hpp>

#include "baselines/prior_work/adaptive/bit_blocks.hpp"

namespace dynseq::prior {

/// Arguments must be valid.
template <class Meter>
class adaptive_engine {
public:
    adaptive_engine(size_type sigma, double theta) : theta_(theta) {
        if (sigma > 2 || !(theta > 0)) {
            throw std::invalid_argument("dynseq: this needs sigma <= 2 and theta > 0");
        }
        assign({});
    }

    void assign(std::span<const symbol_type> bits) {
        node fresh = blank_leaf(bits.size());
        for (size_type i = 0; i < bits.size(); ++i) {
            fresh.bits.set(i, bits[i]);
        }
        root_ = finished(std::move(fresh));
    }

    [[nodiscard]] size_type size() const noexcept { return root_.size; }
    [[nodiscard]] size_type allocated_bytes() const noexcept { return bytes_below(root_); }

    [[nodiscard]] symbol_type access(size_type i) const {
        const place at = find(i);
        return at.leaf->bits[at.offset];
    }

    [[nodiscard]] size_type rank(size_type i, symbol_type c) const {
        const size_type ones = ones_before(find(i));
        return c == 1 ? ones : i - ones;
    }

    [[nodiscard]] ranked_symbol inverse_select(size_type i) const {
        const place at = find(i);
        const symbol_type c = at.leaf->bits[at.offset];
        return {c == 1 ? ones_before(at) : i - ones_before(at), c};
    }

    /// k counts from 0.
    [[nodiscard]] size_type select(size_type k, symbol_type c) const {
        if (k >= root_.count(c)) {
            return detail::not_found;
        }
        const auto [leaf, rest, before] =
            descend(k, [c](const node& left) { return left.count(c); }, &node::size);
        return before + (leaf->is_static()
                             ? leaf->bits.search_for(leaf->size, leaf->count(c), rest, c)
                             : leaf->bits.scan_for(rest, c));
    }

    void extract(size_type i, std::span<symbol_type> out) const {
        for_each_leaf(root_, 0, i, i + out.size(), [&](const node& leaf, size_type start) {
            const size_type end = std::min(start + leaf.size, i + out.size());
            for (size_type at = std::max(start, i); at < end; ++at) {
                out[at - i] = leaf.bits[at - start];
            }
        });
    }

    void insert(size_type i, symbol_type c) {
        update(i, true, [c](node& leaf, size_type offset) {
            leaf.bits.insert(leaf.size, offset, c);
            return c;
        });
    }

    symbol_type erase(size_type i) {
        return update(i, false, [](node& leaf, size_type offset) {
            const symbol_type c = leaf.bits[offset];
            leaf.bits.erase(leaf.size, offset);
            return c;
        });
    }

    void check_invariants() const { check(root_); }

private:
    static constexpr size_type leaf_bits = bit_block::dynamic_bits;
    static constexpr size_type fresh_bits = leaf_bits / 4 * 3;  // the most in a new dynamic leaf

    struct node {
        size_type size = 0;
        size_type ones = 0;
        std::unique_ptr<std::array<node, 2>> children{};
        size_type queries_left = 0;  // until an inner node is flattened
        bit_block bits{};
        size_type leaves = 1;  // dynamic leaves below it; a static one counts as if divided

        [[nodiscard]] size_type count(symbol_type c) const { return c == 1 ? ones : size - ones; }
        [[nodiscard]] bool is_static() const noexcept { return leaves > 1; }  // of a leaf
    };

    struct place {
        const node* leaf;
        size_type offset;
        size_type before;
    };

    static node blank_leaf(size_type size) {
        return {.size = size,
                .bits = {size, size > fresh_bits},
                .leaves = std::max<size_type>(detail::divide_up(size, fresh_bits), 1)};
    }

    static node finished(node leaf) noexcept {
        Meter::count(work::words, leaf.size / word_bits);
        leaf.ones =
            leaf.is_static() ? leaf.bits.index(leaf.size) : leaf.bits.ones_before(leaf.size);
        return leaf;
    }

    static size_type ones_before(place at) noexcept {
        const node& leaf = *at.leaf;
        Meter::count(work::words, leaf.is_static() ? 6 : at.offset / word_bits + 1);
        return at.before + (leaf.is_static() ? leaf.bits.indexed_ones_before(leaf.size, at.offset)
                                             : leaf.bits.ones_before(at.offset));
    }

    [[nodiscard]] size_type query_budget(const node& inner) const noexcept {
        const double queries = theta_ * static_cast<double>(static_cast<std::int64_t>(inner.size));
        return static_cast<size_type>(static_cast<std::int64_t>(std::min(queries, 1e18))) + 1;
    }

    [[nodiscard]] place find(size_type i) const {
        return descend(i, [](const node& left) { return left.size; }, &node::ones);
    }

    /// The leaf with unit x by one weight, and the other weight before it.
    template <class Weight>
    [[nodiscard]] place descend(size_type x, Weight weight, size_type node::* other) const {
        node* at = &root_;
        size_type rest = x;
        size_type before = 0;
        while (at->children) {
            Meter::count(work::nodes);
            if (--at->queries_left == 0) [[unlikely]] {
                adapt(*at, x, weight);
                continue;
            }
            node* const left = at->children->data();
            const size_type on_left = weight(*left);
            const size_type is_right = size_type{0} - size_type{rest >= on_left};
            rest -= on_left & is_right;
            before += left->*other & is_right;
            at = left + (is_right & 1);
        }
        return {at, rest, before};
    }

    /// Flattens a node on the path to x, unless it has more than a tenth of all bits.
    template <class Weight>
    [[gnu::noinline]] void adapt(node& inner, size_type x, Weight weight) const {
        inner.queries_left = query_budget(inner) + 1;
        if (10 * inner.size > root_.size) {
            return;
        }
        const size_type before = inner.leaves;
        flatten(inner);
        for (node* at = &root_; at != &inner;) {
            at->leaves += inner.leaves - before;
            auto& [left, right] = *at->children;
            at = x < weight(left) ? &left : &right;
            x -= at == &right ? weight(left) : 0;
        }
    }

    static void flatten(node& inner) {
        Meter::count(work::merges);
        Meter::count(work::migrated, inner.size);
        node flat = blank_leaf(inner.size);
        for_each_leaf(inner, 0, 0, inner.size, [&](const node& leaf, size_type start) {
            flat.bits.copy(start, leaf.bits, 0, leaf.size);
        });
        inner = finished(std::move(flat));
    }

    /// Halves the bits [from, from + size) of a leaf, and again the half with position i, until
    /// that is a dynamic leaf. The cuts leave whole numbers of such leaves on both sides.
    [[nodiscard]] node divided(const bit_block& bits, size_type from, size_type size,
                               size_type i) const {
        const size_type pieces = detail::divide_up(size, fresh_bits);
        if (pieces <= 1 || i > size) {
            node leaf = blank_leaf(size);
            leaf.bits.copy(0, bits, from, size);
            return finished(std::move(leaf));
        }
        Meter::count(work::splits);
        const size_type cut =
            detail::divide_up(size / pieces * (pieces / 2), word{word_bits}) * word_bits;
        node inner{.size = size, .children = std::make_unique<std::array<node, 2>>()};
        auto& [left, right] = *inner.children;
        left = divided(bits, from, cut, i < cut ? i : size);
        right = divided(bits, from + cut, size - cut, i < cut ? size : i - cut);
        inner.ones = left.ones + right.ones;
        inner.leaves = left.leaves + right.leaves;
        return inner;
    }

    /// Whether a child has more than 0.65 of the bits or none, or the leaves are less than 0.3
    /// full. The first rule spares small subtrees, whose leaves cannot be cut evenly.
    static bool is_out_of_shape(const node& inner) noexcept {
        const auto& [left, right] = *inner.children;
        return (20 * std::max(left.size, right.size) > 13 * inner.size &&
                inner.size > 4 * fresh_bits) ||
               10 * inner.size < 3 * leaf_bits * inner.leaves || left.size == 0 || right.size == 0;
    }

    /// edit(leaf, offset) returns the bit that it has inserted or erased.
    template <class Edit>
    symbol_type update(size_type i, bool inserts, Edit edit) {
        std::array<node*, 128> path;  // a child has at most 0.65 of its parent
        std::size_t depth = 0;
        node* at = &root_;
        for (;; ++depth) {
            if (!at->children && (at->is_static() || (inserts && at->size == leaf_bits))) {
                *at = divided(at->bits, 0, at->size, i);
            }
            if (!at->children) {
                break;
            }
            Meter::count(work::nodes);
            node* const left = (path[depth] = at)->children->data();
            const bool is_right = i >= left->size;
            i -= is_right * left->size;
            at = left + is_right;
        }
        Meter::count(work::words, (at->size - i) / word_bits + 1);
        const symbol_type c = edit(*at, i);
        const size_type change = inserts ? 1 : ~size_type{0};
        at->size += change;
        at->ones += change * c;
        while (depth-- > 0) {
            node& inner = *path[depth];
            inner.size += change;
            inner.ones += change * c;
            inner.leaves = (*inner.children)[0].leaves + (*inner.children)[1].leaves;
            inner.queries_left = query_budget(inner);
            if (is_out_of_shape(inner)) [[unlikely]] {
                flatten(inner);
            }
        }
        return c;
    }

    /// Calls visit(leaf, its start) on each leaf that overlaps [first, end).
    template <class Visit>
    static void for_each_leaf(const node& at, size_type start, size_type first, size_type end,
                              const Visit& visit) {
        if (start >= end || start + at.size <= first) {
            return;
        }
        if (!at.children) {
            visit(at, start);
            return;
        }
        const auto& [left, right] = *at.children;
        for_each_leaf(left, start, first, end, visit);
        for_each_leaf(right, start + left.size, first, end, visit);
    }

    static size_type bytes_below(const node& at) noexcept {
        return at.children ? sizeof *at.children + bytes_below((*at.children)[0]) +
                                 bytes_below((*at.children)[1])
                           : sizeof(word) * bit_block::words_for(at.size, at.is_static());
    }

    static void check(const node& at) {
        if (!at.children) {
            detail::require(
                at.ones == at.bits.ones_before(at.size) && (at.is_static() || at.size <= leaf_bits),
                "a leaf has its ones, and a dynamic one is within its room");
            return;
        }
        const auto& [left, right] = *at.children;
        detail::require(at.size == left.size + right.size && at.ones == left.ones + right.ones &&
                            at.leaves == left.leaves + right.leaves && at.queries_left > 0,
                        "a node adds up its children");
        detail::require(!is_out_of_shape(at), "a subtree is balanced, and its leaves are 0.3 full");
        check(left);
        check(right);
    }

    double theta_;
    mutable node root_;
};

/// Its queries change it, so no two calls may run at once.
template <class Meter = no_meter>
class navarro_adaptive_bit_vector : public detail::checked_string<adaptive_engine<Meter>> {
public:
    /// A subtree is flattened once theta times its bits in queries have passed it.
    template <integer_range R>
    navarro_adaptive_bit_vector(size_type sigma, R&& bits, double theta = 0.01)
        : navarro_adaptive_bit_vector::checked_string(sigma, theta) {
        this->engine().assign(detail::checked_symbols(bits, sigma));
    }
};

}  // namespace dynseq::prior
