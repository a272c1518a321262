// An inner node of the B+-tree: its children, and how much of each digit lies before each child.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <dynseq/basics/bits.hpp>
#include <dynseq/basics/concepts.hpp>
#include <dynseq/basics/work.hpp>
#include <dynseq/tuned/tree/any_node.hpp>

namespace dynseq::detail {

/// The paper keeps sizes in one tree and counts in another. Here both share a node, so that one
/// descent answers rank. Entry j of a row sums the children before j, and the entries from `degree`
/// on repeat the total, so that a search or an update can treat the row as a whole.
///
///                  child 0  1   2  (unused)
///     rows[digit]      | 0 | 3 | 4 | 9 | 9 |
///     rows[size_row]   | 0 | 8 |15 |24 |24 |
///
/// Hint h is the child that held the middle of the h-th stretch of 2^shift positions when the hints
/// were last written. MostDigits bounds the node's size, or is 0 if the shift is to follow that.
template <class Count, unsigned Digits, unsigned MaxChildren, size_type MostDigits = 0>
struct count_node {
    static_assert(MaxChildren >= 4, "both halves of a split need two children");

    static constexpr unsigned size_row = Digits;

    static constexpr unsigned vector_entries = 32 / sizeof(Count);
    using count_type = Count;
    using row = std::array<Count, divide_up(MaxChildren + 1, vector_entries) * vector_entries>;

    /// With eight for each child, about one hint in twenty is wrong. Nodes of 64 bits have fewer,
    /// as their leaves may be small.
    static constexpr unsigned hint_count = std::bit_ceil(MaxChildren) * (sizeof(Count) < 8 ? 8 : 4);
    static constexpr unsigned fixed_shift = bits_for(divide_up<size_type>(MostDigits, hint_count));

    node_head head;
    std::array<void*, MaxChildren> children;
    std::array<row, Digits + 1> rows;
    std::array<std::uint8_t, hint_count> hints;

    /// The child that holds item x of a row. The processor goes on with a hint while that is being
    /// checked, which takes half the time of a search.
    template <class Kernels, bool TakesHints>
    [[nodiscard, gnu::always_inline]] unsigned child_for(unsigned r, Count x) const noexcept {
        if (TakesHints && r == size_row) {
            const unsigned j =
                hints[(x >> (MostDigits > 0 ? fixed_shift : head.shift)) % hint_count];
            if (static_cast<Count>(x - rows[r][j]) < share(r, j)) [[likely]] {
                Kernels::meter::count(work::nodes);
                Kernels::meter::count(work::words, 2);
                return j;
            }
        }
        return Kernels::last_at_most(rows[r], x);
    }

    /// A search in little code, for the top of a very large tree.
    template <class Kernels>
    [[nodiscard]] unsigned bisect(unsigned r, Count x) const noexcept {
        Kernels::meter::count(work::nodes);
        unsigned j = 0;
        for (unsigned left = head.degree; left > 1; left -= left / 2) {
            Kernels::meter::count(work::words);
            j += rows[r][j + left / 2] <= x ? left / 2 : 0;
        }
        return j;
    }

    /// What child j holds of row r.
    [[nodiscard]] Count share(unsigned r, unsigned j) const noexcept {
        return static_cast<Count>(rows[r][j + 1] - rows[r][j]);
    }

    /// The sizes that any_node needs. The nodes above the lowest take whole cache lines.
    static constexpr node_sizes layout(std::size_t alignment) noexcept {
        static_assert(offsetof(count_node, rows) == sizeof(word) + sizeof children);
        return {{MaxChildren},
                size_row,
                sizeof(row) / sizeof(Count),
                sizeof(Count),
                hint_count,
                MostDigits > 0 ? fixed_shift : 0,
                static_cast<unsigned>(divide_up(sizeof(count_node), alignment) * alignment)};
    }
};

}  // namespace dynseq::detail
