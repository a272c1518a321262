// The B-tree's nodes of one height, as equal segments (Appendix E).
//
//     | degree | paired edges | short pointers to the children | row 0 | row 1 | ... |
//
// Each row is a sequence of Lemma 1. Lower tiers have smaller sums, and so smaller segments. A row
// that only counts leaves is not stored just above them, where it would be 1, 2, 3, ... A practical
// node has its pointers and its sums in lanes of 32 bits, where those hold them.
#pragma once

#include <algorithm>
#include <dynseq/paper/short_sums/lane_sums.hpp>
#include <dynseq/paper/tree/node_memory.hpp>
#include <dynseq/paper/tree/tree_limits.hpp>
#include <vector>

namespace dynseq::detail {

/// The children of a node or two, unpacked to be rearranged.
struct child_list {
    std::vector<size_type> ids;
    std::vector<size_type> weights;  // each child's rows, one child after another

    void clear() noexcept {
        ids.clear();
        weights.clear();
    }
};

template <class Meter>
class node_layout {
public:
    /// `capacity` is the most children of a node.
    node_layout(const tree_limits& limits, unsigned capacity, bool has_pairs,
                unsigned height) noexcept
        : rows_(limits.rows),
          stored_rows_(limits.counts_leaves && height == 1 ? 1 : rows_),
          capacity_(capacity),
          pair_bits_(has_pairs ? capacity : 0),
          child_bits_(bits_for(height == 1 ? limits.leaf_ids : nodes_at(limits, height - 1))),
          has_lanes_(!limits.is_literal && child_bits_ <= lane_bits &&
                     lanes::can_hold(capacity, std::max(weight_at(limits, capacity, height, 0),
                                                        weight_at(limits, capacity, height, 1)))),
          sums_{
              short_sums<Meter>(capacity, weight_at(limits, capacity, height, 0), limits.delta[0]),
              short_sums<Meter>(capacity, weight_at(limits, capacity, height, 1), limits.delta[1])},
          row_words_{has_lanes_ ? lanes::words(capacity) : sums_[0].words(),
                     has_lanes_ ? lanes::words(capacity) : sums_[1].words()},
          rows_at_(has_lanes_
                       ? head_words + divide_up(capacity, 2U)
                       : divide_up(degree_bits + pair_bits_ + capacity * child_bits_, word_bits)),
          most_(nodes_at(limits, height)) {}

    [[nodiscard]] unsigned node_words() const noexcept { return row_at(stored_rows_); }
    [[nodiscard]] size_type most_nodes() const noexcept { return most_; }
    [[nodiscard]] bool has_lanes() const noexcept { return has_lanes_; }

    [[nodiscard]] static unsigned degree(const word* node) noexcept {
        return static_cast<unsigned>(*node & low_mask(degree_bits));
    }

    /// Bit j says that the edges to children j and j + 1 are a pair.
    [[nodiscard]] word pairs(const word* node) const noexcept {
        return load_bits(node, degree_bits, capacity_);
    }

    void set_pairs(word* node, word pairs) const noexcept {
        store_bits(node, degree_bits, capacity_, pairs);
    }

    // In the next four functions, InLanes may be true only if has_lanes() is.
    template <bool InLanes = false>
    [[nodiscard, gnu::always_inline]] size_type child(const word* node, unsigned j) const noexcept {
        Meter::count(work::words);
        return InLanes || has_lanes_ ? reinterpret_cast<const std::uint32_t*>(node + head_words)[j]
                                     : load_bits(node, child_at(j), child_bits_);
    }

    template <bool InLanes = false>
    [[nodiscard, gnu::always_inline]] size_type sum(const word* node, unsigned row,
                                                    unsigned j) const noexcept {
        return row >= stored_rows_     ? j
               : InLanes || has_lanes_ ? lanes::sum(node + row_at<true>(row), j)
                                       : sums(row).sum(node + row_at(row), j);
    }

    template <bool InLanes = false>
    [[nodiscard, gnu::always_inline]] found_entry search(const word* node, unsigned row,
                                                         size_type x) const noexcept {
        if (row == 0 || row < stored_rows_) {
            return InLanes || has_lanes_ ? lanes::search(node + row_at<true>(row), degree(node), x)
                                         : sums(row).search(node + row_at(row), degree(node), x);
        }
        x = std::min<size_type>(x, degree(node) - 1);
        return {static_cast<unsigned>(x), x};
    }

    template <bool InLanes = false>
    [[gnu::always_inline]] void update(word* node, unsigned row, unsigned j,
                                       std::int64_t delta) const noexcept {
        if (row < stored_rows_) {
            InLanes || has_lanes_ ? lanes::update(node + row_at<true>(row), degree(node), j, delta)
                                  : sums(row).update(node + row_at(row), degree(node), j, delta);
        }
    }

    [[nodiscard]] size_type total(const word* node, unsigned row) const noexcept {
        return sum(node, row, degree(node));
    }

    /// Appends the node's children to the list.
    void unpack(const word* node, child_list& list) const {
        Meter::count(work::nodes);
        for (unsigned j = 0; j < degree(node); ++j) {
            list.ids.push_back(child(node, j));
            for (unsigned row = 0; row < rows_; ++row) {
                list.weights.push_back(sum(node, row, j + 1) - sum(node, row, j));
            }
        }
    }

    /// Makes [first, last) of the list the node's children, in O(rows * capacity) time.
    void pack(word* node, const child_list& list, std::size_t first, std::size_t last) const {
        Meter::count(work::nodes);
        const auto count = static_cast<unsigned>(last - first);
        require(count >= 1 && count <= capacity_, "a node has room for its children");
        store_bits(node, 0, degree_bits, count);
        for (unsigned j = 0; j < count; ++j) {
            if (has_lanes_) {
                reinterpret_cast<std::uint32_t*>(node + head_words)[j] =
                    static_cast<std::uint32_t>(list.ids[first + j]);
            } else {
                store_bits(node, child_at(j), child_bits_, list.ids[first + j]);
            }
        }
        for (unsigned row = 0; row < stored_rows_; ++row) {
            const auto weight = [&](unsigned j) { return list.weights[(first + j) * rows_ + row]; };
            has_lanes_ ? lanes::assign(node + row_at(row), count, weight)
                       : sums(row).assign(node + row_at(row), count, weight);
        }
    }

    void check(const word* node) const {
        for (unsigned row = 0; row < stored_rows_ && !has_lanes_; ++row) {
            sums(row).check(node + row_at(row), degree(node));
        }
    }

private:
    using lanes = lane_sums<Meter>;

    static constexpr unsigned degree_bits = 7;  // a node has up to 64 children
    static constexpr unsigned head_words = 2;   // for the degree and the pairs, before lanes
    static constexpr unsigned lane_bits = 32;

    static size_type nodes_at(const tree_limits& limits, unsigned height) noexcept {
        size_type nodes = limits.leaves;
        for (; height > 0; --height) {
            nodes /= limits.degree;
        }
        return nodes + 1;
    }

    static size_type weight_at(const tree_limits& limits, unsigned capacity, unsigned height,
                               std::size_t kind) noexcept {
        const size_type total = limits.total_weight[kind];
        size_type weight = limits.leaf_weight[kind];
        for (; height > 0; --height) {
            weight = weight > total / capacity ? total : weight * capacity;
        }
        return weight;
    }

    [[nodiscard]] std::size_t child_at(unsigned j) const noexcept {
        return degree_bits + pair_bits_ + std::size_t{j} * child_bits_;
    }

    [[nodiscard]] const short_sums<Meter>& sums(unsigned row) const noexcept {
        return sums_[row == 0 ? 0 : 1];
    }

    template <bool InLanes = false>
    [[nodiscard]] unsigned row_at(unsigned row) const noexcept {
        return rows_at_ + (InLanes || row == 0 ? row * row_words_[0]
                                               : row_words_[0] + (row - 1) * row_words_[1]);
    }

    unsigned rows_;
    unsigned stored_rows_;
    unsigned capacity_;
    unsigned pair_bits_;
    unsigned child_bits_;
    bool has_lanes_;
    std::array<short_sums<Meter>, 2> sums_;
    std::array<unsigned, 2> row_words_;
    unsigned rows_at_;
    size_type most_;
};

template <class Meter>
struct node_tier : node_layout<Meter> {
    /// With no area, the nodes come from chunks. A node in lanes is large enough to get a whole
    /// chunk.
    node_tier(const node_layout<Meter>& layout, unsigned surplus_bits, fixed_area* area)
        : node_layout<Meter>(layout),
          memory(layout.node_words(), layout.most_nodes(),
                 layout.has_lanes() ? 0 : layout.most_nodes() >> surplus_bits, area) {}

    template <bool InLanes = false>
    [[nodiscard, gnu::always_inline]] word* node(size_type id) const noexcept {
        return InLanes ? memory.alone(id) : memory[id];
    }

    size_type allocate() {
        const size_type id = memory.allocate();
        std::memset(node(id), 0, this->node_words() * sizeof(word));
        Meter::count(work::words, this->node_words());
        return id;
    }

    node_memory memory;
};

}  // namespace dynseq::detail
