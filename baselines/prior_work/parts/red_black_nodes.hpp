// The nodes of a red_black_tree. They are packed to the bit with the literal constants. With the
// practical ones each field has 32 bits, as in the B-tree's nodes, if that holds them all.
//
//     | left child | right child | the left subtree's weight in each row | red |
#pragma once

#include <dynseq/basics/work.hpp>
#include <dynseq/paper/memory/chunked_array.hpp>
#include <dynseq/paper/tree/tree_limits.hpp>

namespace dynseq::prior {

template <class Meter>
class red_black_nodes {
    template <class>
    friend class red_black_tree;

    /// Twice a node's index, or twice a leaf's id plus one.
    using link = detail::word;

    static constexpr unsigned lane_bits = 32;

    explicit red_black_nodes(const detail::tree_limits& limits)
        : has_lanes_(!limits.is_literal && std::endian::native == std::endian::little &&
                     (2 * limits.leaf_ids | limits.total_weight[0] | limits.total_weight[1]) >>
                             lane_bits ==
                         0),
          link_bits_(width_for(2 * limits.leaf_ids)),
          weight_bits_{width_for(limits.total_weight[0] + 1),
                       width_for(limits.total_weight[1] + 1)},
          red_at_(weight_at(limits.rows)),
          nodes_(has_lanes_ ? (red_at_ / detail::word_bits + 1) * detail::word_bits : red_at_ + 1,
                 limits.leaves, limits.leaves >> limits.surplus_bits) {}

    static bool is_leaf(link node) noexcept { return node % 2 == 1; }

    [[nodiscard]] unsigned width_for(size_type values) const noexcept {
        return has_lanes_ ? lane_bits : detail::bits_for(values);
    }

    [[nodiscard, gnu::always_inline]] unsigned weight_at(unsigned row) const noexcept {
        return 2 * link_bits_ + (row == 0 ? 0 : weight_bits_[0] + (row - 1) * weight_bits_[1]);
    }

    [[nodiscard]] bool is_red(link node) const noexcept {
        return !is_leaf(node) && nodes_[node / 2].load(red_at_, 1) == 1;
    }

    void set_red(link node, bool red) noexcept { nodes_[node / 2].store(red_at_, 1, red ? 1 : 0); }

    [[nodiscard, gnu::always_inline]] char* lane(link node, unsigned index) const noexcept {
        return reinterpret_cast<char*>(nodes_.words_of(node / 2)) + index * sizeof(std::uint32_t);
    }

    [[nodiscard, gnu::always_inline]] size_type in_lane(link node, unsigned index) const noexcept {
        std::uint32_t value;
        std::memcpy(&value, lane(node, index), sizeof value);
        return value;
    }

    // In the next three functions, InLanes may be true only if has_lanes_ is.
    template <bool InLanes = false>
    [[nodiscard, gnu::always_inline]] link child(link node, unsigned side) const noexcept {
        Meter::count(work::words);
        if constexpr (InLanes) {  // both are fetched before the side is known
            return *nodes_.words_of(node / 2) >> side * lane_bits & detail::low_mask(lane_bits);
        }
        return nodes_[node / 2].load(side * link_bits_, link_bits_);
    }

    template <bool InLanes = false>
    [[nodiscard, gnu::always_inline]] size_type weight(link node, unsigned row) const noexcept {
        Meter::count(work::words);
        return InLanes ? in_lane(node, 2 + row)
                       : nodes_[node / 2].load(weight_at(row), weight_bits_[row == 0 ? 0 : 1]);
    }

    template <bool InLanes = false>
    [[gnu::always_inline]] void set_weight(link node, unsigned row, size_type value) noexcept {
        if constexpr (InLanes) {
            const auto narrow = static_cast<std::uint32_t>(value);
            std::memcpy(lane(node, 2 + row), &narrow, sizeof narrow);
        } else {
            nodes_[node / 2].store(weight_at(row), weight_bits_[row == 0 ? 0 : 1], value);
        }
    }

    void set_child(link node, unsigned side, link to) noexcept {
        nodes_[node / 2].store(side * link_bits_, link_bits_, to);
    }

    bool has_lanes_;
    unsigned link_bits_;
    std::array<unsigned, 2> weight_bits_;
    unsigned red_at_;
    detail::record_pool nodes_;
};

}  // namespace dynseq::prior
