// The types and occupancy limits of one B+-tree, and the descent that all its operations share.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <dynseq/tuned/leaves/leaf_form.hpp>
#include <dynseq/tuned/tree/count_node.hpp>
#include <dynseq/tuned/tree/flat_sequence.hpp>
#include <type_traits>

namespace dynseq::detail {

/// About part * to / whole, and below `to`, for a guess. Needs part < whole.
template <class Length>
Length scaled(Length part, Length to, Length whole) noexcept {
    return std::min<Length>(part * to / whole, to - (to > 0 ? 1 : 0));
}

/// The most digits under a node of this height. It saturates at max_length.
constexpr size_type most_digits_under(size_type leaf, unsigned bottom_children,
                                      unsigned upper_children, unsigned height) noexcept {
    for (unsigned below = 0; below < height; ++below) {
        const unsigned children = below == 0 ? bottom_children : upper_children;
        leaf = leaf > max_length / children ? max_length : leaf * children;
    }
    return leaf;
}

template <class Tuning, unsigned Width>
struct tree_shape {
    using kernels = typename Tuning::kernels;
    using leaf = typename Tuning::template leaf<Width, Tuning::leaf_digits(Width)>;
    static_assert(leaf_form<leaf>);

    using length_type = typename leaf::length_type;
    using view_type = basic_leaf_view<length_type>;

    static constexpr unsigned digits = 1U << Width;
    static constexpr unsigned size_row = digits;

    static constexpr int count_bits(unsigned height) noexcept {
        return static_cast<int>(
            std::bit_width(most_digits_under(leaf::most_digits, Tuning::bottom_children(Width),
                                             Tuning::upper_children(Width), height)));
    }

    /// The narrowest type that counts all that a node of this height can hold.
    template <unsigned Height>
    using count_at = std::conditional_t<
        Height == 1 && count_bits(Height) <= 16, std::uint16_t,
        std::conditional_t<count_bits(Height) <= 32, std::uint32_t, std::uint64_t>>;

    /// Nodes up to this height share a type, which takes half the room and time if it has 32 bits.
    static constexpr unsigned middle_height = Tuning::middle_height;

    using bottom = count_node<
        count_at<1>, digits, Tuning::bottom_children(Width),
        (leaf::most_digits < max_length ? leaf::most_digits * Tuning::bottom_children(Width) : 0)>;
    using middle =
        count_node<count_at<std::max(middle_height, 2U)>, digits, Tuning::upper_children(Width)>;
    using upper = count_node<std::uint64_t, digits, Tuning::upper_children(Width)>;

    static constexpr tree_layout layout{bottom::layout(1), middle::layout(block::line_bytes),
                                        upper::layout(block::line_bytes), middle_height};

    /// A leaf, by its parent, and an offset into it.
    struct place {
        bottom* node;
        unsigned child;
        length_type offset;

        [[nodiscard]] view_type view() const noexcept { return view_of(*node, child); }
        [[nodiscard]] leaf_slot slot() const noexcept {
            return {node->children[child], node->children.data(), block::role::passing};
        }

        /// The count of a digit in the leaf.
        [[nodiscard]] length_type total(symbol_type c) const noexcept {
            return static_cast<length_type>(node->share(c, child));
        }
    };

    template <class T>
    static void prefetch(const T& object) noexcept {
        for (std::size_t at = 0; at < sizeof object; at += block::line_bytes) {
            kernels::prefetch(&object, static_cast<std::ptrdiff_t>(at));
        }
    }

    static view_type view_of(const bottom& node, unsigned j) noexcept {
        return {node.children[j], static_cast<length_type>(node.share(size_row, j))};
    }

    /// Finds item x of a row: position x for size_row, else the digit with x others before it.
    /// Calls visit(height, node, child) above the bottom node. Needs height >= 1, and x below the
    /// row's total.
    template <class Visit>
    static place descend(const sequence_root& root, unsigned row, size_type x,
                         Visit visit) noexcept {
        bottom* node = descend_to_bottom(root, row, x, visit);
        if constexpr (Width > 2) {     // narrower digits have few nodes, which stay in the cache
            prefetch(node->children);  // or its miss would wait for that of the row
        }
        return place_in(node, row, x);
    }

    /// The first half of descend(). It reads nothing of the node that it gives, and x becomes the
    /// item's number within that node. Many queries at once do better without hints, as a wrong one
    /// holds up all of them.
    template <bool TakesHints = true, class Visit>
    static bottom* descend_to_bottom(const sequence_root& root, unsigned row, size_type& x,
                                     Visit visit) noexcept {
        void* next = root.top;
        each_height(root, [&]<class Node>(unsigned height, Node* /*type*/) {
            auto& node = *static_cast<Node*>(next);
            unsigned j = 0;
            if constexpr (std::is_same_v<Node, middle>) {
                j = node.template child_for<kernels, TakesHints>(
                    row, static_cast<typename middle::count_type>(x));
            } else {
                j = node.template bisect<kernels>(row, x);
            }
            visit(height, node, j);
            x -= node.rows[row][j];
            next = node.children[j];
        });
        return static_cast<bottom*>(next);
    }

    template <bool TakesHints = true>
    static place place_in(bottom* node, unsigned row, size_type x) noexcept {
        const auto rest = static_cast<typename bottom::count_type>(x);
        const unsigned j = node->template child_for<kernels, TakesHints>(row, rest);
        return {node, j, static_cast<length_type>(rest - node->rows[row][j])};
    }

    static place find(const sequence_root& root, size_type i) noexcept {
        return descend(root, size_row, i, [](unsigned, auto&, unsigned) {});
    }

    static place find(const sequence_root& root, size_type i, tree_path& steps) noexcept {
        return descend(root, size_row, i, [&steps](unsigned height, auto& node, unsigned j) {
            steps[height] = {&node, j};
        });
    }

    /// descend() as a call, for all but the hottest paths.
    [[gnu::noinline]] static place locate(const sequence_root& root, size_type x, tree_path& steps,
                                          unsigned row = size_row) noexcept {
        return descend(root, row, x, [&steps](unsigned height, auto& node, unsigned j) {
            steps[height] = {&node, j};
        });
    }

    static place locate(const sequence_root& root, size_type i) noexcept {
        tree_path steps;
        return locate(root, i, steps);
    }

    /// The sum of a row over all the leaves before this one.
    static size_type before(const sequence_root& root, const tree_path& steps, place at,
                            unsigned row) noexcept {
        size_type sum = 0;
        each_node(root, steps, at, [&](auto& node, unsigned j) { sum += node.rows[row][j]; });
        return sum;
    }

    /// Calls f(node, child) on the way from the root to a leaf.
    template <class F>
    static void each_node(const sequence_root& root, const tree_path& steps, place at,
                          F f) noexcept {
        each_height(root, [&]<class Node>(unsigned height, Node* /*type*/) {
            f(*static_cast<Node*>(steps[height].node), steps[height].child);
        });
        f(*at.node, at.child);
    }

    /// Calls f(height, a null pointer of that height's type) from the root down to height 2.
    template <class F>
    static void each_height(const sequence_root& root, F f) {
        unsigned height = root.height;
        if constexpr (!std::is_same_v<upper, middle>) {
            for (; height > middle_height; --height) [[unlikely]] {
                f(height, static_cast<upper*>(nullptr));
            }
        }
        for (; height > 1; --height) {
            f(height, static_cast<middle*>(nullptr));
        }
    }

    /// Needs height >= 1.
    static size_type total(const sequence_root& root, unsigned row) noexcept {
        return root.height == 1               ? static_cast<bottom*>(root.top)->rows[row].back()
               : root.height <= middle_height ? static_cast<middle*>(root.top)->rows[row].back()
                                              : static_cast<upper*>(root.top)->rows[row].back();
    }

    [[gnu::noinline]] static column summarize(view_type view, length_type from,
                                              length_type to) noexcept {
        column counts{};
        leaf{}.tally(view, from, to, counts.data());
        counts[size_row] = to - from;
        return counts;
    }
};

}  // namespace dynseq::detail
