// A node of the multi-ary wavelet tree, and the operations that its form takes.
#pragma once

#include <dynseq/tuned/tree/flat_sequence.hpp>
#include <dynseq/tuned/tree/tree_edits.hpp>
#include <dynseq/tuned/wavelet/branch_shape.hpp>
#include <span>

namespace dynseq::detail {

/// A node stands for the symbols that share a prefix, and stores the `bits` bits after it:
///
/// - A *branch* keeps a digit of each symbol in a digit_tree, and has a child per range.
/// - A *last* node, whose symbols have one digit left, is a digit_tree alone.
/// - A *bucket* has more bits left but few symbols, and keeps them whole in one flat leaf.
///
/// Buckets bound the nodes by the length rather than by sigma. Nodes with a tree each, where a
/// wavelet matrix has one per level, need one rank per level instead of two, and in shallower
/// trees.
struct wavelet_node {
    [[no_unique_address]] sequence_root sequence{};
    std::uint8_t bits = 0;
    std::uint8_t width = 0;         // of what the sequence holds
    std::uint8_t levels = 0;        // the most that a symbol may take from here, this one included
    branch_shape* shape = nullptr;  // null unless a branch; the children follow it

    /// An empty node for symbols of so many bits.
    static wavelet_node of(unsigned bits, unsigned levels) noexcept {
        const auto narrow = static_cast<std::uint8_t>(bits);
        return {.bits = narrow, .width = narrow, .levels = static_cast<std::uint8_t>(levels)};
    }

    void swap_content(wavelet_node& other) noexcept {
        sequence.swap(other.sequence);
        std::swap(width, other.width);
        std::swap(shape, other.shape);
    }
};

/// Whether a tuning has compressed leaves, which alone can be longer than any buffer.
template <class Tuning>
inline constexpr bool is_compressed = tree_shape<Tuning, 1>::leaf::most_digits == max_length;

template <class Tuning>
struct wavelet_forms {
    static constexpr unsigned digit_bits = Tuning::digit_bits;
    static_assert(digit_bits >= 1 && digit_bits <= 4);

    static constexpr unsigned arity = 1U << digit_bits;

    /// The most levels that a symbol may take: one more than in regular shapes. That bounds the
    /// harm of a sample that misleads.
    static constexpr unsigned levels_for(unsigned bits) noexcept {
        return divide_up(bits, digit_bits) + 1;
    }

    static constexpr unsigned max_depth = levels_for(32);

    using bucket = flat_sequence<plain_leaf<bit_planes<typename Tuning::kernels, unsigned>>>;

    /// A branch's shape with its children. The child of a single stays empty.
    struct family : branch_shape {
        std::array<wavelet_node, arity> children;
    };

    static wavelet_node& child(const wavelet_node& node, unsigned digit) noexcept {
        return static_cast<family*>(node.shape)->children[digit];
    }

    /// The children of a branch's ranges. Other nodes have none.
    static std::span<wavelet_node> children(const wavelet_node& node) noexcept {
        if (node.shape == nullptr) {
            return {};
        }
        return {&child(node, node.shape->singles),
                std::size_t{node.shape->digits} - node.shape->singles};
    }

    static constexpr symbol_type suffix(symbol_type c, unsigned bits) noexcept {
        return static_cast<symbol_type>(c & low_mask(bits));
    }

    static bool is_bucket(const wavelet_node& node) noexcept { return node.width > digit_bits; }

    /// Position i of a node. It copies the shape and the width, which for the root of a bit vector
    /// are then known at compile time.
    template <class Node>
    struct cursor {
        Node* node;
        const branch_shape* shape;
        unsigned width;
        size_type i;

        static cursor in(Node& target, size_type position) noexcept {
            return {&target, target.shape, target.width, position};
        }

        [[nodiscard]] bool is_branch() const noexcept { return shape != nullptr; }

        /// What the node stores of a symbol.
        [[nodiscard]] symbol_type part_of(symbol_type c) const noexcept {
            return is_branch()
                       ? shape->template digit_of<typename Tuning::kernels>(suffix(c, node->bits))
                       : suffix(c, width);
        }

        /// The inverse of part_of(): the bits of the symbol that such a part gives.
        [[nodiscard]] symbol_type value_of(symbol_type part) const noexcept {
            return is_branch() ? shape->firsts[part] : part;
        }

        // The queries of the node's own sequence.

        [[nodiscard]] symbol_type access() const noexcept {
            return with_sequence(width,
                                 [&](auto sequence) { return sequence.access(node->sequence, i); });
        }

        [[nodiscard]] size_type rank(symbol_type part) const noexcept {
            return with_sequence(
                width, [&](auto sequence) { return sequence.rank(node->sequence, i, part); });
        }

        [[nodiscard]] ranked_symbol inverse_select() const noexcept {
            return with_sequence(
                width, [&](auto sequence) { return sequence.inverse_select(node->sequence, i); });
        }

        [[nodiscard]] size_type select(size_type k, symbol_type part) const noexcept {
            return with_sequence(
                width, [&](auto sequence) { return sequence.select(node->sequence, k, part); });
        }

        [[nodiscard]] bool goes_on(symbol_type part) const noexcept {
            return is_branch() && part >= shape->singles;
        }

        /// All that this node and those below it store of the symbol here.
        [[nodiscard]] symbol_type symbol() const noexcept {
            cursor at = *this;
            symbol_type c = 0;
            while (at.is_branch()) {
                const ranked_symbol digit = at.inverse_select();
                c |= at.value_of(digit.symbol);
                if (!at.enter(digit.symbol, digit.rank)) {
                    return c;
                }
            }
            return c | at.access();
        }

        /// Goes down to the part's child, if it has one.
        bool enter(symbol_type part, size_type position) noexcept {
            if (!goes_on(part)) {
                return false;
            }
            *this = in(child(*node, part), position);
            return true;
        }
    };

    /// Calls f with the digit_tree of a branch or of a last node.
    template <template <class, unsigned> class Operations = digit_tree, unsigned Width = digit_bits,
              class F>
    static decltype(auto) with_tree(unsigned width, F f) {
        if constexpr (Width > 1) {
            if (width < Width) {
                return with_tree<Operations, Width - 1>(width, f);
            }
        }
        return f(Operations<Tuning, Width>{});
    }

    /// Calls f with the operations of any node's sequence.
    template <template <class, unsigned> class Operations = digit_tree, class F>
    [[gnu::always_inline]] static decltype(auto) with_sequence(unsigned width, F f) {
        if (width > digit_bits) {
            return f(bucket(plain_leaf(bit_planes<typename Tuning::kernels, unsigned>(width))));
        }
        return with_tree<Operations>(width, f);
    }

    /// Each digit's occurrences in [0, i) of a node that is no bucket.
    static digit_counts ranks(const wavelet_node& node, size_type i) noexcept {
        return with_tree<tree_edits>(node.width,
                                     [&](auto edits) { return edits.ranks(node.sequence, i); });
    }
};

}  // namespace dynseq::detail
