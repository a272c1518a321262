// Consecutive intervals of the integers from 0 on, each with two values, in a B+-tree.
//
// Changes form a *draft*, which is then kept or dropped as a whole. A change copies each node that
// it touches unless the draft has made that node, which the node's epoch tells. So the list as it
// was last kept stays intact, and going back to it needs no memory.
#pragma once

#include <dynseq/basics/checks.hpp>
#include <dynseq/index/runs/interval_node.hpp>
#include <utility>
#include <vector>

namespace dynseq::detail {

/// A node has from 3/8 of Most to Most intervals, and a call takes O(lg n) time for n intervals
/// unless it says otherwise. After a change has thrown, only drop_draft() may follow.
template <unsigned Most>
class interval_list {
    using node = interval_node<Most>;
    static constexpr unsigned least = 3 * Most / 8;

public:
    /// An interval and the path to it, which is valid until intervals are added or removed.
    struct place : interval {
        size_type start;
        std::array<std::uint8_t, word_bits / bits_for(least)> path;  // by height

        [[nodiscard]] size_type end() const noexcept { return start + length; }
    };

    interval_list() = default;

    /// In linear time. Needs a list with no draft.
    interval_list(const interval_list& other) : interval_list() {
        if (!other.empty()) {
            root_ = clone(*other.root_);
            keep_draft();
        }
    }

    interval_list(interval_list&& other) noexcept { swap(other); }

    interval_list& operator=(interval_list other) noexcept {
        swap(other);
        return *this;
    }

    ~interval_list() {
        drop_draft();
        destroy(root_, 0);
    }

    [[nodiscard]] bool empty() const noexcept { return root_ == nullptr; }

    /// The end of the last interval.
    [[nodiscard]] size_type total() const noexcept { return empty() ? 0 : root_->total(); }

    /// The bytes of the list as it was last kept.
    [[nodiscard]] size_type allocated_bytes() const noexcept { return bytes_; }

    /// Calls visit(interval) on each, in order.
    template <class Visit>
    void for_each(Visit visit) const {
        for_each_node(root_, [&](const node& each) {
            for (unsigned j = 0; j < each.size() && each.height() == 0; ++j) {
                visit(each[j]);
            }
        });
    }

    /// The interval that holds x. Throws invariant_error if there is none.
    [[nodiscard]] place find(size_type x) const { return find_below(root_, x); }

    /// The interval that holds x in the list as it was last kept, without the draft.
    [[nodiscard]] place find_kept(size_type x) const { return find_below(kept_root_, x); }

    void lengthen(const place& at, size_type more) {
        open(at, 0, {.length = more}).lengthen(at.path[0], more);
    }

    void set_values(const place& at, const interval_values& values) {
        open(at, 0, {.values = values}).set_values(at.path[0], values);
    }

    /// Puts up to three intervals in the place of one. The list must not become empty.
    [[gnu::noinline]] void replace(const place& at, std::initializer_list<interval> others) {
        interval_growth more{0 - at.length, std::max(static_cast<unsigned>(others.size()), 1U) - 1};
        for (const auto& [length, values] : others) {
            more.length += length;
            more.values = {more.values[0] | values[0], more.values[1] | values[1]};
        }
        node& leaf = open(at, 0, more);
        leaf.replace(at.path[0], 1, others);
        if (!is_balanced(leaf)) {
            rebalance(at);
        }
    }

    void push_back(const interval& last) {
        if (empty()) {
            root_ = node::make({&last, 1}, {}, 0, epoch_).release();
        } else {
            const place at = find(total() - 1);
            replace(at, {at, last});
        }
    }

    /// Makes an interval with these values start at x < total(), if need be by cutting one in two.
    void cut(size_type x, const interval_values& values) {
        const place at = find(x);
        at.start == x ? set_values(at, values)
                      : replace(at, {{x - at.start, at.values}, {at.end() - x, values}});
    }

    /// Makes an interval, which is not the first, a part of the one before it.
    void join(const place& at) {
        require(at.start > 0, "the first interval stays");
        replace(at, {});
        lengthen(find(at.start - 1), at.length);
    }

    /// Shortens the interval that holds x by one, in the kept list. Needs no memory, and there must
    /// be no draft.
    void shorten_kept(size_type x) {
        const place at = find(x);
        for (node* on_path = root_;; on_path = on_path->child(at.path[on_path->height()])) {
            on_path->lengthen(at.path[on_path->height()], ~size_type{0});
            if (on_path->height() == 0) {
                return;
            }
        }
    }

    // The next two take time in proportion to the nodes that the draft has touched.

    void keep_draft() noexcept {
        for_each_node(root_, [&](const node& each) { bytes_ += each.bytes(); }, epoch_);
        for (node* old : std::exchange(replaced_, {})) {
            bytes_ -= old->bytes();
            typename node::release()(old);
        }
        kept_root_ = root_;
        ++epoch_;
    }

    void drop_draft() noexcept {
        destroy(std::exchange(root_, kept_root_), epoch_);
        replaced_ = std::vector<node*>();
    }

    /// In linear time. Throws invariant_error.
    void check() const {
        require(root_ == kept_root_ && replaced_.empty(), "no draft is left over");
        size_type bytes = 0;
        for_each_node(root_, [&](const node& each) {
            bytes += each.bytes();
            require(is_balanced(each) && each.epoch() < epoch_, "a node of intervals is balanced");
            for (unsigned j = 0; j < each.size(); ++j) {
                require(each.start(j) < each.end(j), "no interval is empty");
                require(each.height() == 0 || (each.child(j)->total() == each[j].length &&
                                               each.child(j)->height() == each.height() - 1),
                        "a node of intervals sums up its children");
            }
        });
        require(bytes == bytes_, "a list of intervals knows its size");
    }

private:
    void swap(interval_list& other) noexcept {
        std::swap(root_, other.root_);
        std::swap(kept_root_, other.kept_root_);
        std::swap(epoch_, other.epoch_);
        std::swap(bytes_, other.bytes_);
        replaced_.swap(other.replaced_);
    }

    [[gnu::noinline]] static place find_below(const node* subtree, size_type x) {
        require(subtree != nullptr && x < subtree->total(), "an interval holds each position");
        place at;
        size_type rest = x;
        for (unsigned height = subtree->height();; --height) {
            const auto [j, start] = subtree->search(rest);
            at.path[height] = static_cast<std::uint8_t>(j);
            rest -= start;
            if (height == 0) {
                static_cast<interval&>(at) = {subtree->end(j) - start, subtree->values(j)};
                at.start = x - rest;
                return at;
            }
            subtree = subtree->child(j);
        }
    }

    /// Calls visit(node) on the subtree's nodes from that epoch on.
    template <class Visit>
    static void for_each_node(const node* subtree, const Visit& visit, size_type epoch = 0) {
        if (subtree != nullptr && subtree->epoch() >= epoch) {
            visit(*subtree);
            for (unsigned j = 0; j < subtree->size() && subtree->height() > 0; ++j) {
                for_each_node(subtree->child(j), visit, epoch);
            }
        }
    }

    /// Frees the nodes from that epoch on.
    static void destroy(node* subtree, size_type epoch) noexcept {
        if (subtree != nullptr && subtree->epoch() >= epoch) {
            for (unsigned j = 0; j < subtree->size() && subtree->height() > 0; ++j) {
                destroy(subtree->child(j), epoch);
            }
            typename node::release()(subtree);
        }
    }

    [[nodiscard]] node* clone(const node& original) const {
        typename node::owner duplicate = original.copy(epoch_);
        unsigned done = 0;
        try {
            for (; done < duplicate->size() && duplicate->height() > 0; ++done) {
                duplicate->set_values(done, clone(*original.child(done))->as_child().values);
            }
        } catch (...) {
            while (done > 0) {
                destroy(duplicate->child(--done), 0);
            }
            throw;
        }
        return duplicate.release();
    }

    [[nodiscard]] bool is_balanced(const node& subtree) const noexcept {
        return subtree.size() <= Most && subtree.size() >= (&subtree != root_      ? least
                                                            : subtree.height() > 0 ? 2
                                                                                   : 1);
    }

    /// Copies the nodes on a path into the draft, down to that height, and returns the last. That
    /// node has room for `more`, and the nodes above it already count the added length.
    node& open(const place& at, unsigned height, const interval_growth& more) {
        for (node *on_path = root_, *parent = nullptr;;) {
            const bool is_last = on_path->height() == height;
            const interval_growth room = is_last ? more : interval_growth{.length = more.length};
            if (on_path->epoch() != epoch_ || !on_path->has_room_for(room)) [[unlikely]] {
                on_path = rewritten(on_path, room);
                parent == nullptr
                    ? void(root_ = on_path)
                    : parent->set_values(at.path[parent->height()], on_path->as_child().values);
            }
            if (is_last) {
                return *on_path;
            }
            const unsigned j = at.path[on_path->height()];
            if (more.length != 0) {
                on_path->lengthen(j, more.length);
            }
            parent = std::exchange(on_path, on_path->child(j));
        }
    }

    /// Room for the intervals of two nodes, of which one is not balanced.
    struct gathered {
        void add(const node& source) noexcept {
            for (unsigned j = 0; j < source.size(); ++j) {
                all[size++] = source[j];
            }
        }

        std::array<interval, Most + least> all;
        std::size_t size = 0;
    };

    [[gnu::noinline]] node* rewritten(node* old, const interval_growth& room) {
        prepare_to_retire();
        typename node::owner fresh;
        if (old->has_room_for(room)) {
            fresh = old->copy(epoch_);
        } else {
            gathered content;
            content.add(*old);
            fresh = node::make({content.all.data(), content.size}, room, old->height(), epoch_);
        }
        retire(old);
        return fresh.release();
    }

    /// Restores the balance after the leaf on that path has got too many intervals, or too few.
    [[gnu::noinline]] void rebalance(place at) {
        for (unsigned height = 1;; ++height) {
            if (height > root_->height()) {
                if (root_->size() == 1) {
                    retire(std::exchange(root_, root_->child(0)));
                    return;
                }
                const interval only = root_->as_child();
                root_ = node::make({&only, 1}, {}, height, epoch_).release();
                at.path[height] = 0;
            }
            node& parent = open(at, height, {.intervals = 1});
            const unsigned j = at.path[height];
            parent.child(j)->size() > Most ? regroup(parent, j, 1)
                                           : regroup(parent, std::min(j, parent.size() - 2), 2);
            if (is_balanced(parent)) {
                return;
            }
        }
    }

    /// Deals the intervals of children [j, j + count) out to one new node, or to two.
    void regroup(node& parent, unsigned j, unsigned count) {
        prepare_to_retire();
        gathered content;
        for (unsigned k = j; k < j + count; ++k) {
            content.add(*parent.child(k));
        }
        const std::size_t parts = content.size > Most - Most / 8 ? 2 : 1;
        std::array<typename node::owner, 2> fresh;
        for (std::size_t k = 0; k < parts; ++k) {
            fresh[k] = node::make({content.all.data() + k * content.size / parts,
                                   content.all.data() + (k + 1) * content.size / parts},
                                  {}, parent.height() - 1, epoch_);
        }
        for (unsigned k = j; k < j + count; ++k) {
            retire(parent.child(k));
        }
        std::array<interval, 2> children{};
        for (std::size_t k = 0; k < parts; ++k) {
            children[k] = fresh[k].release()->as_child();
        }
        parent.replace(j, count, {children.data(), parts});
    }

    /// Reserves room, so that retire() cannot fail for the next two nodes.
    void prepare_to_retire() {
        if (replaced_.capacity() < replaced_.size() + 2) {
            replaced_.reserve(2 * replaced_.size() + 16);
        }
    }

    void retire(node* old) {
        old->epoch() == epoch_ ? typename node::release()(old) : replaced_.push_back(old);
    }

    node* root_ = nullptr;
    node* kept_root_ = nullptr;
    size_type bytes_ = 0;
    size_type epoch_ = 0;          // of the draft
    std::vector<node*> replaced_;  // the kept nodes that the draft has replaced
};

}  // namespace dynseq::detail
