// The types and fill limits of one B+-tree, and the descent that all its operations share.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <dynseq/tuned/count_node.hpp>
#include <dynseq/tuned/flat_sequence.hpp>
#include <limits>
#include <type_traits>

namespace dynseq::detail {

/// How full a leaf or a node is kept, in digits or in children.
///
/// A split leaves 1/2 and a merge at most 7/8, against limits of 3/8 and 1. So after either, a
/// constant share of the capacity must change before the next, whatever the pattern of updates.
template <unsigned Max>
struct fill_limits {
    static constexpr unsigned max = Max;
    static constexpr unsigned min = std::max(2U, Max * 3 / 8);
    static constexpr unsigned dense = Max - Max / 8;

    /// What the left part of a split keeps. A split at the end of the sequence leaves it dense, as
    /// appending will not come back to it; the last leaf and its ancestors may thus be below `min`.
    static constexpr unsigned split_point(bool at_end) noexcept {
        return at_end ? std::min(dense, Max - 2) : Max / 2;
    }

    /// What the left of two neighbours keeps when one has fallen below `min`.
    static constexpr unsigned rebalance_point(unsigned both) noexcept {
        return both <= dense ? both : both / 2;
    }
};

template <class Tuning, class Leaf, unsigned Width>
struct tree_shape {
    using kernels = typename Tuning::kernels;
    using leaf = Leaf;
    using leaf_fill = fill_limits<Tuning::leaf_digits(Width)>;

    static constexpr unsigned digits = 1U << Width;
    static constexpr unsigned size_row = digits;

    static constexpr bool short_counts = Tuning::bottom_children(Width) * leaf_fill::max <=
                                         std::numeric_limits<std::uint16_t>::max();
    using bottom = count_node<std::conditional_t<short_counts, std::uint16_t, std::uint32_t>,
                              digits, Tuning::bottom_children(Width)>;
    using upper = count_node<std::uint64_t, digits, Tuning::upper_children(Width)>;
    using summary = typename upper::summary;

    /// A leaf, by its parent, and an offset into it.
    struct place {
        bottom* node;
        unsigned child;
        unsigned offset;

        [[nodiscard]] leaf_view view() const noexcept { return view_of(*node, child); }
        [[nodiscard]] void*& slot() const noexcept { return node->children[child]; }
    };

    struct step {
        upper* node;
        unsigned child;
    };

    /// The upper nodes on the way to a leaf, root first. Each has two children or more.
    using path = std::array<step, std::numeric_limits<size_type>::digits>;

    static leaf_view view_of(const bottom& node, unsigned j) noexcept {
        return {node.children[j], node.share(size_row, j)};
    }

    /// Finds item x of a row: position x for size_row, else the digit with x others before it.
    /// Calls visit(level, node, child) at each upper node. Needs height >= 1, and x below the row's
    /// total.
    template <class Visit>
    static place descend(const sequence_root& root, unsigned row, size_type x,
                         Visit visit) noexcept {
        void* next = root.top;
        for (unsigned level = 0; level + 1 < root.height; ++level) {
            auto& node = *static_cast<upper*>(next);
            const unsigned j = kernels::last_at_most(node.rows[row], x);
            visit(level, node, j);
            x -= node.rows[row][j];
            next = node.children[j];
        }
        auto* node = static_cast<bottom*>(next);
        const auto rest = static_cast<typename bottom::count_type>(x);
        const unsigned j = kernels::last_at_most(node->rows[row], rest);
        return {node, j, static_cast<unsigned>(rest - node->rows[row][j])};
    }

    static place find(const sequence_root& root, size_type i) noexcept {
        return descend(root, size_row, i, [](unsigned, upper&, unsigned) {});
    }

    static place find(const sequence_root& root, size_type i, path& steps) noexcept {
        return descend(root, size_row, i, [&steps](unsigned level, upper& node, unsigned j) {
            steps[level] = {&node, j};
        });
    }

    /// Calls f with `node` as the type that a node of its height has. Needs height >= 1.
    template <class F>
    static decltype(auto) as_node(void* node, unsigned height, F f) {
        return height == 1 ? f(*static_cast<bottom*>(node)) : f(*static_cast<upper*>(node));
    }

    static summary summarize(leaf_view view, unsigned from, unsigned to) noexcept {
        summary counts{};
        Leaf{}.tally(view, from, to, counts);
        counts[size_row] = to - from;
        return counts;
    }
};

}  // namespace dynseq::detail
