// The inserts and erases that a fixed sequence has had, in the order of their places: a tree of
// height two, whose nodes have about sqrt(m) children for m edits.
//
// A *base* position is one in the fixed sequence, and a *current* position one in the edited
// sequence. Several inserts may stand before one base position, and then its erase.
#pragma once

#include <dynseq/basics/checks.hpp>

#include "baselines/prior_work/gupta/guide.hpp"

namespace dynseq::prior {

/// A query takes constant time on average over its argument, and an edit O(sqrt(m)).
template <class Meter>
class edit_record {
public:
    /// Inserts are numbered from 0, in the order in which they were made.
    using insert_id = std::uint32_t;
    static constexpr insert_id no_insert = ~insert_id{0};

    /// The element at a current position: an insert that stands before `base`, or that element.
    struct element {
        size_type base;
        insert_id id;
    };

    explicit edit_record(size_type degree = 2) noexcept : degree_(degree) {}

    [[nodiscard]] element at(size_type i) const noexcept {
        // An erased element has the position of the next that is left, so it lies before that.
        const place next = find<&guides::by_current>(
            i, [i](const edit& each, size_type net) { return each.base + net > i; });
        if (next.slot > 0) {
            const node& leaf = nodes_[order_[next.child]];
            const edit& last = leaf.edits[next.slot - 1];
            if (last.id != no_insert && last.base + net_before(leaf, next.slot - 1) == i) {
                return {last.base, last.id};
            }
        }
        return {i - net_before(next), no_insert};
    }

    /// How many current elements lie before a base position. Of the inserts that stand there, those
    /// count for which is_before(id) holds, which must be the first few.
    template <class IsBefore>
    [[nodiscard]] size_type current(size_type base, IsBefore is_before) const noexcept {
        return base + net_before(find_base(base, is_before));
    }

    /// Needs an insert that is still there.
    [[nodiscard]] size_type current(insert_id id) const noexcept {
        Meter::count(work::words, 3);
        const node& leaf = nodes_[homes_[id].node];
        return leaf.edits[homes_[id].slot].base + net_before(leaf, homes_[id].slot);
    }

    /// Notes the next insert, or with no_insert the erase of that base element, at the place that
    /// current() finds.
    template <class IsBefore>
    void add(size_type base, IsBefore is_before, insert_id id) {
        const place at = find_base(base, is_before);
        if (order_.empty()) {
            order_.push_back(new_node());
        }
        if (id != no_insert) {
            homes_.emplace_back();
        }
        auto& edits = nodes_[order_[at.child]].edits;
        edits.insert(edits.begin() + static_cast<std::ptrdiff_t>(at.slot), {base, 0, id});
        if (edits.size() > 2 * degree_) {
            split(at.child);
        }
        refresh(order_[at.child]);
        refresh_root();
    }

    /// Takes an insert back.
    void remove(insert_id id) {
        const home at = homes_[id];
        auto& edits = nodes_[at.node].edits;
        edits.erase(edits.begin() + at.slot);
        if (edits.empty()) {
            std::erase(order_, at.node);
        } else {
            refresh(at.node);
        }
        refresh_root();
    }

    /// Calls visit({base, id}) on each edit in order. An erase has no_insert.
    template <class Visit>
    void for_each(Visit visit) const {
        for (const std::uint32_t index : order_) {
            for (const edit& each : nodes_[index].edits) {
                visit(element{each.base, each.id});
            }
        }
    }

    [[nodiscard]] size_type allocated_bytes() const noexcept {
        size_type bytes = nodes_.capacity() * sizeof(node) + homes_.capacity() * sizeof(home) +
                          order_.capacity() * sizeof(order_[0]) + root_.allocated_bytes();
        for (const node& each : nodes_) {
            bytes += each.edits.capacity() * sizeof(edit) + each.search.allocated_bytes();
        }
        return bytes;
    }

    /// Returns the inserts less the erases, modulo 2^64.
    [[nodiscard]] size_type check() const {
        size_type net = 0;
        size_type least_base = 0;
        for (const std::uint32_t index : order_) {
            const node& leaf = nodes_[index];
            detail::require(!leaf.edits.empty() && leaf.edits.size() <= 2 * degree_,
                            "a node has up to twice the degree");
            for (size_type slot = 0; slot < leaf.edits.size(); ++slot) {
                const edit& each = leaf.edits[slot];
                detail::require(each.base >= least_base && net_before(leaf, slot) == net,
                                "edits are in order, with their sums");
                detail::require(each.id == no_insert || at(current(each.id)).id == each.id,
                                "each insert is found at its position");
                least_base = each.base + (each.id == no_insert ? 1 : 0);
                net += each.id == no_insert ? ~size_type{0} : 1;
            }
        }
        return net;
    }

private:
    struct edit {
        size_type base;
        std::int32_t net;  // the inserts less the erases in its node, itself included
        insert_id id;
    };

    struct guides {
        guide<Meter> by_base;
        guide<Meter> by_current;

        [[nodiscard]] size_type allocated_bytes() const noexcept {
            return by_base.allocated_bytes() + by_current.allocated_bytes();
        }
    };

    struct node {
        std::vector<edit> edits;
        size_type net = 0;  // of the nodes before it
        guides search;
    };

    struct home {
        std::uint32_t node;
        std::uint32_t slot;
    };

    /// Between two edits. The slot is 0 only before all of them.
    struct place {
        size_type child;
        size_type slot;
    };

    static size_type net_before(const node& leaf, size_type slot) noexcept {
        return leaf.net + (slot == 0 ? 0 : static_cast<size_type>(leaf.edits[slot - 1].net));
    }

    [[nodiscard]] size_type net_before(place at) const noexcept {
        return at.slot == 0 ? 0 : net_before(nodes_[order_[at.child]], at.slot);
    }

    /// Before the first edit for which is_past(edit, net before it) holds.
    template <auto Guide, class IsPast>
    [[nodiscard]] place find(size_type x, IsPast is_past) const noexcept {
        Meter::count(work::nodes);
        const size_type passed = (root_.*Guide).find(x, [&](size_type child) {
            return is_past(nodes_[order_[child]].edits[0], nodes_[order_[child]].net);
        });
        if (passed == 0) {
            return {0, 0};
        }
        Meter::count(work::nodes);
        const node& leaf = nodes_[order_[passed - 1]];
        const size_type within = Guide == &guides::by_current ? x - leaf.net + bias() : x;
        return {passed - 1, (leaf.search.*Guide).find(within, [&](size_type slot) {
                    return is_past(leaf.edits[slot], net_before(leaf, slot));
                })};
    }

    template <class IsBefore>
    [[nodiscard]] place find_base(size_type base, IsBefore is_before) const noexcept {
        return find<&guides::by_base>(base, [&](const edit& each, size_type /*net*/) {
            return each.base != base ? each.base > base
                                     : each.id == no_insert || !is_before(each.id);
        });
    }

    /// An offset that keeps the current positions within a node from falling below 0.
    [[nodiscard]] size_type bias() const noexcept { return 2 * degree_; }

    std::uint32_t new_node() {
        nodes_.emplace_back().edits.reserve(2 * degree_ + 1);
        return static_cast<std::uint32_t>(nodes_.size() - 1);
    }

    void split(size_type child) {
        Meter::count(work::splits);
        const std::uint32_t right = new_node();
        auto& edits = nodes_[order_[child]].edits;
        nodes_[right].edits.assign(edits.begin() + static_cast<std::ptrdiff_t>(degree_),
                                   edits.end());
        edits.resize(degree_);
        order_.insert(order_.begin() + static_cast<std::ptrdiff_t>(child) + 1, right);
        refresh(right);
    }

    void refresh(std::uint32_t index) {
        node& leaf = nodes_[index];
        Meter::count(work::nodes);
        Meter::count(work::words, leaf.edits.size());
        std::int32_t net = 0;
        for (std::uint32_t slot = 0; slot < leaf.edits.size(); ++slot) {
            edit& each = leaf.edits[slot];
            each.net = net += each.id == no_insert ? -1 : 1;
            if (each.id != no_insert) {
                homes_[each.id] = {index, slot};
            }
        }
        leaf.search.by_base.assign(leaf.edits.size(),
                                   [&](size_type slot) { return leaf.edits[slot].base; });
        leaf.search.by_current.assign(leaf.edits.size(), [&](size_type slot) {
            return leaf.edits[slot].base + net_before(leaf, slot) - leaf.net + bias();
        });
    }

    void refresh_root() {
        Meter::count(work::nodes);
        Meter::count(work::words, order_.size());
        if (order_.empty()) {
            root_ = {};
            return;
        }
        size_type net = 0;
        for (const std::uint32_t index : order_) {
            nodes_[index].net = net;
            net = net_before(nodes_[index], nodes_[index].edits.size());
        }
        const auto first = [this](size_type child) { return nodes_[order_[child]].edits[0].base; };
        root_.by_base.assign(order_.size(), first);
        root_.by_current.assign(order_.size(), [&](size_type child) {
            return first(child) + nodes_[order_[child]].net;
        });
    }

    size_type degree_;
    std::vector<node> nodes_;           // one that has run empty stays here, unused
    std::vector<std::uint32_t> order_;  // the root's children
    guides root_;
    std::vector<home> homes_;  // of each insert
};

}  // namespace dynseq::prior
