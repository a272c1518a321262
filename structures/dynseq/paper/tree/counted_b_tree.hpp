// The B-tree of Sections 3 and 4, without its rule for balance. Its rows are P and the R_j of a
// CSPSI, or I and U of a string.
#pragma once

#include <dynseq/paper/tree/node_tier.hpp>

namespace dynseq::detail {

/// A deamortized tree's nodes have room for 4b children, and with the literal constants they lie in
/// the fixed area. The others have room for 2b, and for one more in the moment before a split.
template <class Meter, bool IsDeamortized>
class counted_b_tree {
public:
    using meter = Meter;

    static constexpr bool is_deamortized = IsDeamortized;

    /// The path stands in for the paper's parent pointers. path[0] is just above the leaf.
    struct cursor : found_leaf {
        struct step {
            word* node;
            unsigned child;
        };

        std::array<step, 48> path;
    };

    [[nodiscard]] static std::size_t area_words(const tree_limits& limits) noexcept {
        std::size_t words = 0;
        for (unsigned height = 1; height <= height_limit(limits.leaves, limits.degree); ++height) {
            const node_layout<Meter> layout = layout_at(limits, height);
            words += layout.node_words() * layout.most_nodes();
        }
        return has_area(limits) ? words : 0;
    }

    /// The tree is unusable until it is built.
    [[gnu::cold]] counted_b_tree(const tree_limits& limits, fixed_area& area)
        : rows_(limits.rows), degree_(limits.degree), weights_(rows_) {
        tiers_.reserve(height_limit(limits.leaves, degree_));
        for (unsigned height = 1; height <= height_limit(limits.leaves, degree_); ++height) {
            tiers_.emplace_back(layout_at(limits, height), limits.surplus_bits,
                                has_area(limits) ? &area : nullptr);
            tiers_in_lanes_ += tiers_.back().has_lanes() && tiers_in_lanes_ + 1 == height ? 1U : 0U;
        }
    }

    /// The leaves are first, first + 1, ... Needs count >= 1.
    void start_build(size_type first, size_type count) noexcept {
        height_ = 1;
        build_ = {first, count, 0, 0};
    }

    /// Takes in one leaf or node, in O(rows * b) time. False once the tree is complete.
    template <class Weigh>
    bool build_step(Weigh weigh) {
        const size_type id = build_.first + build_.taken++;
        if (height_ == 1) {
            weigh(id, weight_span(weights_));
        } else {
            weigh_node(height_ - 2, tiers_[height_ - 2].node(id));
        }
        list_.ids.push_back(id);
        list_.weights.insert(list_.weights.end(), weights_.begin(), weights_.end());
        // As near to 2b children each as can be, and at least b unless there is one node.
        const size_type nodes = divide_up<size_type>(build_.count, 2 * degree_);
        if (list_.ids.size() ==
            build_.count / nodes + (build_.made < build_.count % nodes ? 1 : 0)) {
            tier& level = tiers_[height_ - 1];
            root_ = level.allocate();
            level.pack(level.node(root_), list_, 0, list_.ids.size());
            list_.clear();
            ++build_.made;
        }
        if (build_.made == nodes && nodes > 1) {
            ++height_;
            build_ = {0, nodes, 0, 0};
        }
        if (build_.taken == build_.count) {
            list_ = {};
        }
        return build_.taken < build_.count;
    }

    [[nodiscard]] size_type total(unsigned row) const noexcept {
        return tiers_[height_ - 1].total(tiers_[height_ - 1].node(root_), row);
    }

    [[nodiscard, gnu::always_inline]] cursor find(unsigned row, size_type x,
                                                  unsigned other) const noexcept {
        cursor at;
        height_ <= tiers_in_lanes_ ? descend<true>(at, row, x, other)
                                   : descend_any(at, row, x, other);
        return at;
    }

    void add(const cursor& at, unsigned row, std::int64_t delta) noexcept {
        Meter::count(work::nodes, height_);
        height_ <= tiers_in_lanes_ ? add_on_path<true>(at, row, delta) : add_any(at, row, delta);
    }

    [[nodiscard]] size_type bytes_in_area() const noexcept {
        size_type bytes = 0;
        for (const tier& level : tiers_) {
            bytes += level.memory.bytes_in_area();
        }
        return bytes;
    }

    /// The bytes of the nodes outside the fixed area.
    [[nodiscard]] size_type allocated_bytes() const noexcept {
        size_type bytes = 0;
        for (const tier& level : tiers_) {
            bytes += level.memory.allocated_bytes();
        }
        return bytes + tiers_.capacity() * sizeof(tier) +
               (list_.ids.capacity() + list_.weights.capacity() + rows_) * sizeof(size_type);
    }

    bool release_step() noexcept {
        return std::ranges::any_of(tiers_, [](tier& level) { return level.memory.release_step(); });
    }

protected:
    using tier = node_tier<Meter>;

    [[nodiscard]] unsigned degree_at(const cursor& at, unsigned h) const noexcept {
        return tier::degree(at.path[h].node);
    }

    /// Makes children `left` and `right` of the one that the path takes at tier h.
    void divide_child(const cursor& at, unsigned h, size_type left, size_type right,
                      std::span<const size_type> left_weights) {
        Meter::count(work::splits);
        const auto [node, j] = at.path[h];
        unpack(h, node);
        list_.ids[j] = right;
        list_.ids.insert(list_.ids.begin() + j, left);
        for (unsigned row = 0; row < rows_; ++row) {
            list_.weights[j * rows_ + row] -= left_weights[row];
        }
        list_.weights.insert(list_.weights.begin() + j * rows_, left_weights.begin(),
                             left_weights.end());
        tiers_[h].pack(node, list_, 0, list_.ids.size());
        if (tiers_in_lanes_ > 0) {  // splits are then rare, and the list is as large as a node
            list_ = {};
        }
    }

    /// Splits the path's node at tier h after `keep` children. The cursor stays valid.
    void split_node(cursor& at, unsigned h, unsigned keep) {
        if (h + 1 == height_) {
            add_root(at);
        }
        tier& level = tiers_[h];
        auto& [node, j] = at.path[h];
        const size_type right = level.allocate();
        unpack(h, node);
        level.pack(node, list_, 0, keep);
        level.pack(level.node(right), list_, keep, list_.ids.size());
        weigh_node(h, node);
        const size_type left = tiers_[h + 1].child(at.path[h + 1].node, at.path[h + 1].child);
        divide_child(at, h + 1, left, right, weights_);
        if (j >= keep) {
            node = level.node(right);
            j -= keep;
            ++at.path[h + 1].child;
        }
    }

    void unpack(unsigned h, const word* node) {
        list_.clear();
        list_.ids.reserve(tier::degree(node) + 1);
        list_.weights.reserve(list_.ids.capacity() * rows_);
        tiers_[h].unpack(node, list_);
    }

    void weigh_node(unsigned h, const word* node) noexcept {
        for (unsigned row = 0; row < rows_; ++row) {
            weights_[row] = tiers_[h].total(node, row);
        }
    }

    /// Checks the sums and the least degree, and calls inspect(tier, node) on each node.
    template <class Weigh, class Inspect>
    void check_nodes(Weigh& weigh, Inspect inspect) const {
        std::vector<size_type> counts(tiers_.size());
        check_subtree(height_ - 1, root_, weigh, inspect, counts);
        for (std::size_t h = 0; h < tiers_.size(); ++h) {
            require(counts[h] == tiers_[h].memory.live(), "every node is in the tree");
        }
        require(height_ <= height_limit(leaves_below(height_ - 1, root_), degree_),
                "the height is at most the logarithm of the leaves to base b");
    }

    unsigned rows_;
    unsigned degree_;  // b, or f
    std::vector<tier> tiers_;
    unsigned height_ = 0;
    unsigned tiers_in_lanes_ = 0;  // from the lowest up
    size_type root_ = 0;
    child_list list_;                 // scratch
    std::vector<size_type> weights_;  // scratch, one per row

private:
    static bool has_area(const tree_limits& limits) noexcept {
        return IsDeamortized && limits.is_literal;
    }

    template <bool InLanes>
    [[gnu::always_inline]] void descend(cursor& at, unsigned row, size_type x,
                                        unsigned other) const noexcept {
        size_type id = root_;
        size_type before = 0;
        const tier* level = tiers_.data() + height_;
        for (unsigned h = height_; h-- > 0;) {
            Meter::count(work::nodes);
            word* node = (--level)->template node<InLanes>(id);
            const auto [j, passed] = level->template search<InLanes>(node, row, x);
            x -= passed;
            before += other == row ? passed : level->template sum<InLanes>(node, other, j);
            at.path[h] = {node, j};
            id = level->template child<InLanes>(node, j);
        }
        static_cast<found_leaf&>(at) = {id, x, before};
    }

    template <bool InLanes>
    [[gnu::always_inline]] void add_on_path(const cursor& at, unsigned row,
                                            std::int64_t delta) noexcept {
        for (unsigned h = 0; h < height_; ++h) {
            tiers_[h].template update<InLanes>(at.path[h].node, row, at.path[h].child, delta);
        }
    }

    // A separate function, so that the loops over lanes stay short enough to be inlined.
    [[gnu::noinline]] void descend_any(cursor& at, unsigned row, size_type x,
                                       unsigned other) const noexcept {
        descend<false>(at, row, x, other);
    }

    [[gnu::noinline]] void add_any(const cursor& at, unsigned row, std::int64_t delta) noexcept {
        add_on_path<false>(at, row, delta);
    }

    static node_layout<Meter> layout_at(const tree_limits& limits, unsigned height) noexcept {
        return {limits, IsDeamortized ? 4 * limits.degree : 2 * limits.degree + 1, IsDeamortized,
                height};
    }

    void add_root(cursor& at) {
        require(height_ < tiers_.size(), "the tree is no higher than planned");
        weigh_node(height_ - 1, at.path[height_ - 1].node);
        list_.ids = {root_};
        list_.weights = weights_;
        tier& top = tiers_[height_];
        root_ = top.allocate();
        top.pack(top.node(root_), list_, 0, 1);
        at.path[height_++] = {top.node(root_), 0};
    }

    [[nodiscard]] size_type leaves_below(unsigned h, size_type id) const {
        const word* node = tiers_[h].node(id);
        size_type leaves = 0;
        for (unsigned j = 0; j < tier::degree(node); ++j) {
            leaves += h == 0 ? 1 : leaves_below(h - 1, tiers_[h].child(node, j));
        }
        return leaves;
    }

    template <class Weigh, class Inspect>
    [[gnu::cold]] void check_subtree(unsigned h, size_type id, Weigh& weigh, Inspect& inspect,
                                     std::vector<size_type>& counts) const {
        const tier& level = tiers_[h];
        const word* node = level.node(id);
        ++counts[h];
        require(tier::degree(node) >= (h + 1 < height_ ? degree_ : std::min(height_, 2U)),
                "a node has at least b children, and the root two");
        level.check(node);
        inspect(level, node);
        std::vector<size_type> weights(rows_);
        for (unsigned j = 0; j < tier::degree(node); ++j) {
            const size_type child = level.child(node, j);
            if (h == 0) {
                weigh(child, weight_span(weights));
            } else {
                check_subtree(h - 1, child, weigh, inspect, counts);
            }
            for (unsigned row = 0; row < rows_; ++row) {
                const size_type weight =
                    h == 0 ? weights[row] : tiers_[h - 1].total(tiers_[h - 1].node(child), row);
                require(level.sum(node, row, j + 1) - level.sum(node, row, j) == weight,
                        "a node's sequences give the weights of its children");
            }
        }
    }

    struct {
        size_type first = 0;  // the children of the tier being built
        size_type count = 0;
        size_type taken = 0;
        size_type made = 0;
    } build_;
};

}  // namespace dynseq::detail
