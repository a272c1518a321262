// A red-black tree with superblocks as its leaves: the counted tree of González and Navarro, and of
// Mäkinen and Navarro. It is a self_balancing_tree.
//
// Leaves are black. A rotation takes O(rows) time, and an update makes O(1) of them.
#pragma once

#include <dynseq/basics/work.hpp>
#include <dynseq/paper/memory/chunked_array.hpp>
#include <dynseq/paper/memory/fixed_area.hpp>
#include <dynseq/paper/tree/tree_limits.hpp>
#include <vector>

#include "baselines/prior_work/parts/red_black_nodes.hpp"

namespace dynseq::prior {

/// split() and remove() make every cursor invalid.
template <class Meter>
class red_black_tree : red_black_nodes<Meter> {
    using records = red_black_nodes<Meter>;
    using records::child, records::has_lanes_, records::is_leaf, records::is_red, records::nodes_,
        records::set_child, records::set_red, records::set_weight, records::weight;
    using typename records::link;
    using weight_span = detail::weight_span;

public:
    using meter = Meter;

    static constexpr bool is_deamortized = false;

    struct cursor : detail::found_leaf {
        struct step {
            link node;
            unsigned side;  // 0 for left
        };

        unsigned depth;
        std::array<step, 96> path;  // from the root; the height is at most 2 lg(leaves)
    };

    /// These papers have no fixed area: nodes come from chunks as they are needed.
    static std::size_t area_words(const detail::tree_limits& /*limits*/) noexcept { return 0; }

    red_black_tree(const detail::tree_limits& limits, detail::fixed_area& /*area*/)
        : records(limits), totals_(limits.rows) {}

    void start_build(size_type first, size_type count) noexcept {
        build_ = {first, first + count, first + 2 * count - std::bit_ceil(count), {}, {}};
    }

    /// Takes in one leaf, or joins two subtrees. The tree becomes as low as it can be: the first
    /// leaves are one step deeper than the rest, and their parents are red.
    template <class Weigh>
    bool build_step(Weigh weigh) {
        auto& [next, end, deep_end, subtrees, weights] = build_;
        const std::size_t count = subtrees.size();
        if (count >= 2 && subtrees[count - 1].height == subtrees[count - 2].height) {
            const weight_span left = weight_span(weights).subspan((count - 2) * rows(), rows());
            auto& joined = subtrees[count - 2];
            joined = {new_node(joined.top, subtrees.back().top, left), joined.height + 1};
            set_red(joined.top, joined.height == 1);
            for (unsigned row = 0; row < rows(); ++row) {
                left[row] += weights[(count - 1) * rows() + row];
            }
            subtrees.pop_back();
            weights.resize((count - 1) * rows());
        } else {
            subtrees.push_back({2 * next + 1, next < deep_end ? 0U : 1U});
            weights.resize((count + 1) * rows());
            weigh(next++, weight_span(weights).last(rows()));
        }
        if (next < end || subtrees.size() > 1) {
            return true;
        }
        root_ = subtrees[0].top;
        if (is_red(root_)) {
            set_red(root_, false);
        }
        std::ranges::copy(weights, totals_.begin());
        build_ = {};
        return false;
    }

    [[nodiscard]] bool has_one_leaf() const noexcept { return is_leaf(root_); }
    [[nodiscard]] size_type total(unsigned row) const noexcept { return totals_[row]; }

    [[nodiscard, gnu::always_inline]] cursor find(unsigned row, size_type x,
                                                  unsigned other) const noexcept {
        cursor at;
        has_lanes_ ? descend<true>(at, row, no_row, x, other)
                   : descend_packed(at, row, no_row, x, other);
        return at;
    }

    /// Finds in a row that is not stored: `whole` less `part`. The other row is `whole`.
    [[nodiscard]] cursor find_in_difference(unsigned whole, unsigned part,
                                            size_type x) const noexcept {
        cursor at;
        has_lanes_ ? descend<true>(at, whole, part, x, whole)
                   : descend_packed(at, whole, part, x, whole);
        return at;
    }

    [[nodiscard]] size_type weight_before(const cursor& at, unsigned row) const noexcept {
        size_type before = 0;
        for (const auto [node, side] : std::span(at.path).first(at.depth)) {
            before += side * weight(node, row);
        }
        return before;
    }

    void add(const cursor& at, unsigned row, std::int64_t delta) noexcept {
        totals_[row] += static_cast<size_type>(delta);
        add_below(at, 0, row, static_cast<size_type>(delta));
    }

    void split(cursor& at, size_type left, size_type right, weight_span left_weights) {
        Meter::count(work::splits);
        attach(at, new_node(2 * left + 1, 2 * right + 1, left_weights));
    }

    /// Needs a leaf whose weights are all 0, and that is not the only one.
    void remove(cursor at) noexcept {
        Meter::count(work::merges);
        const auto [parent, side] = at.path[--at.depth];
        const link sibling = child(parent, 1 - side);
        replace(at, at.depth, sibling);
        if (is_red(sibling)) {
            set_red(sibling, false);
        } else if (!is_red(parent)) {
            mend_short_side(at);
        }
        nodes_.release(parent / 2);
    }

    /// Two adjacent leaves, left and right, of which `at` is one. The other is below its sibling,
    /// and so at most two steps further down.
    [[nodiscard]] std::array<cursor, 2> with_neighbour(const cursor& at) const noexcept {
        std::array<cursor, 2> pair;
        for (unsigned side = 0; side < 2; ++side) {
            cursor& each = pair[side];
            std::copy_n(at.path.begin(), at.depth, each.path.begin());
            each.depth = at.depth;
            each.path[at.depth - 1].side = side;
            link node = child(at.path[at.depth - 1].node, side);
            for (; !is_leaf(node); node = child(node, 1 - side)) {
                each.path[each.depth++] = {node, 1 - side};
            }
            each.leaf = node / 2;
        }
        return pair;
    }

    /// Moves weight from the right leaf of such a pair to the left, modulo 2^64.
    void move_weights(const std::array<cursor, 2>& pair, weight_span moved) noexcept {
        const unsigned parent = std::min(pair[0].depth, pair[1].depth) - 1;
        for (unsigned row = 0; row < rows(); ++row) {
            add_below(pair[0], parent, row, moved[row]);
            add_below(pair[1], parent, row, 0 - moved[row]);
        }
    }

    [[nodiscard]] static size_type bytes_in_area() noexcept { return 0; }

    bool release_step() noexcept { return nodes_.release_step(); }

    [[nodiscard]] size_type allocated_bytes() const noexcept {
        return nodes_.allocated_bytes() +
               (totals_.size() + build_.weights.capacity()) * sizeof(size_type) +
               build_.subtrees.capacity() * sizeof(subtree);
    }

    template <class Weigh>
    void check(Weigh weigh) const {
        std::vector<size_type> sums(rows());
        size_type nodes = 0;
        detail::require(!is_red(root_), "the root is black");
        check_subtree(root_, weigh, sums, nodes);
        detail::require(sums == totals_ && nodes == nodes_.live(),
                        "the tree holds all weights and nodes");
    }

private:
    [[nodiscard]] unsigned rows() const noexcept { return static_cast<unsigned>(totals_.size()); }

    static constexpr unsigned no_row = ~0U;

    template <bool InLanes>
    [[gnu::always_inline]] void descend(cursor& at, unsigned row, unsigned less, size_type x,
                                        unsigned other) const noexcept {
        size_type before = 0;
        unsigned depth = 0;
        link node = root_;
        while (!is_leaf(node)) {
            Meter::count(work::nodes);
            const size_type row_weight = this->template weight<InLanes>(node, row);
            const size_type on_left =
                row_weight - (less == no_row ? 0 : this->template weight<InLanes>(node, less));
            const unsigned side = x >= on_left ? 1 : 0;
            const size_type passed = 0 - size_type{side};
            x -= passed & on_left;
            before +=
                passed & (other == row ? row_weight : this->template weight<InLanes>(node, other));
            at.path[depth++] = {node, side};
            node = this->template child<InLanes>(node, side);
        }
        static_cast<detail::found_leaf&>(at) = {node / 2, x, before};
        at.depth = depth;
    }

    [[gnu::noinline]] void descend_packed(cursor& at, unsigned row, unsigned less, size_type x,
                                          unsigned other) const noexcept {
        descend<false>(at, row, less, x, other);
    }

    void add_below(const cursor& at, unsigned first, unsigned row, size_type amount) noexcept {
        Meter::count(work::nodes, at.depth - first);
        for (const auto [node, side] : std::span(at.path).subspan(first, at.depth - first)) {
            if (has_lanes_) {  // with no branch on the side
                this->template set_weight<true>(
                    node, row,
                    this->template weight<true>(node, row) + (amount & (size_type{side} - 1)));
            } else if (side == 0) {
                set_weight(node, row, weight(node, row) + amount);
            }
        }
    }

    /// Hangs a subtree where the path has its node of this depth.
    void replace(const cursor& at, unsigned depth, link top) noexcept {
        if (depth == 0) {
            root_ = top;
        } else {
            set_child(at.path[depth - 1].node, at.path[depth - 1].side, top);
        }
    }

    /// Lifts the child on `side` above the node, and returns it.
    link rotate(link node, unsigned side, work cause) noexcept {
        Meter::count(cause);
        const link lifted = child(node, side);
        set_child(node, side, child(lifted, 1 - side));
        set_child(lifted, 1 - side, node);
        for (unsigned row = 0; row < rows(); ++row) {
            if (side == 0) {
                set_weight(node, row, weight(node, row) - weight(lifted, row));
            } else {
                set_weight(lifted, row, weight(lifted, row) + weight(node, row));
            }
        }
        return lifted;
    }

    link new_node(link left, link right, weight_span left_weights) {
        const link fresh = 2 * nodes_.allocate();
        set_child(fresh, 0, left);
        set_child(fresh, 1, right);
        for (unsigned row = 0; row < rows(); ++row) {
            set_weight(fresh, row, left_weights[row]);
        }
        return fresh;
    }

    /// Replaces the leaf with a red node over two, and restores the colours.
    void attach(const cursor& at, link fresh) {
        set_red(fresh, true);
        replace(at, at.depth, fresh);
        for (unsigned depth = at.depth; depth >= 2 && is_red(at.path[depth - 1].node); depth -= 2) {
            Meter::count(work::nodes);
            const auto [parent, inner] = at.path[depth - 1];
            const auto [grandparent, side] = at.path[depth - 2];
            set_red(grandparent, true);
            if (const link uncle = child(grandparent, 1 - side); is_red(uncle)) {
                set_red(uncle, false);
                set_red(parent, false);
                continue;
            }
            if (inner != side) {
                set_child(grandparent, side, rotate(parent, inner, work::splits));
            }
            const link top = rotate(grandparent, side, work::splits);
            set_red(top, false);
            replace(at, depth - 2, top);
            break;
        }
        set_red(root_, false);
    }

    /// The subtree at the end of the path has one black node fewer than its sibling.
    void mend_short_side(cursor& at) noexcept {
        for (; at.depth > 0; --at.depth) {
            Meter::count(work::nodes);
            const auto [parent, side] = at.path[at.depth - 1];
            if (is_red(child(parent, 1 - side))) {
                const link top = rotate(parent, 1 - side, work::merges);
                set_red(top, false);
                set_red(parent, true);
                replace(at, at.depth - 1, top);
                at.path[at.depth - 1].node = top;
                at.path[at.depth++] = {parent, side};
            }
            const link sibling = child(parent, 1 - side);
            if (is_red(child(sibling, 0)) || is_red(child(sibling, 1))) {
                if (!is_red(child(sibling, 1 - side))) {
                    set_child(parent, 1 - side, rotate(sibling, side, work::merges));
                }
                const link top = rotate(parent, 1 - side, work::merges);
                set_red(top, is_red(parent));
                set_red(child(top, 0), false);
                set_red(child(top, 1), false);
                replace(at, at.depth - 1, top);
                return;
            }
            set_red(sibling, true);
            if (is_red(parent)) {
                set_red(parent, false);
                return;
            }
        }
    }

    /// Adds the subtree's weights to `sums`, and returns its black height.
    template <class Weigh>
    unsigned check_subtree(link node, Weigh& weigh, std::vector<size_type>& sums,
                           size_type& nodes) const {
        std::vector<size_type> subtree_sums(rows());
        unsigned black = 0;
        if (is_leaf(node)) {
            weigh(node / 2, weight_span(subtree_sums));
        } else {
            ++nodes;
            black = check_subtree(child(node, 0), weigh, subtree_sums, nodes);
            for (unsigned row = 0; row < rows(); ++row) {
                detail::require(subtree_sums[row] == weight(node, row),
                                "a node has its left subtree's weights");
            }
            detail::require(black == check_subtree(child(node, 1), weigh, subtree_sums, nodes),
                            "all paths have equally many black nodes");
            detail::require(!is_red(node) || (!is_red(child(node, 0)) && !is_red(child(node, 1))),
                            "a red node has black children");
        }
        for (unsigned row = 0; row < rows(); ++row) {
            sums[row] += subtree_sums[row];
        }
        return black + (is_red(node) ? 0 : 1);
    }

    link root_ = 1;
    std::vector<size_type> totals_;

    struct subtree {
        link top;
        unsigned height;
    };

    struct {
        size_type next = 0;
        size_type end = 0;
        size_type deep_end = 0;
        std::vector<subtree> subtrees;   // that have no parent yet, from left to right
        std::vector<size_type> weights;  // their rows
    } build_;
};

}  // namespace dynseq::prior
