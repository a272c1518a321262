// A wavelet tree shaped by frequency: a q-ary Huffman code for the symbols that a sample finds
// often. A floor on the weights bounds its depth by a constant, which is all that Appendix
// K needs.
#pragma once

#include <algorithm>
#include <dynseq/basics/bits.hpp>
#include <dynseq/basics/concepts.hpp>
#include <numeric>
#include <vector>

namespace dynseq::detail {

/// In wavelet-matrix order, digit d leads from node v of a level with N nodes to child d N + v. The
/// first children are the nodes of the next level, and the others are leaves. Leaves are numbered
/// from the deepest level up, which is their order in the matrix.
struct wavelet_shape {
    struct code {
        std::uint32_t digits;  // the first is highest, and zeros follow the last
        unsigned length;
    };

    std::vector<unsigned> nodes;       // of each level, and a last 0; empty for a regular tree
    std::vector<unsigned> first_leaf;  // below each level
    std::vector<code> codes;           // by leaf

    /// Takes time in the number of weights, which must fall and be more than q.
    [[gnu::cold]] wavelet_shape(const std::vector<size_type>& weights, unsigned digit_bits) {
        count_nodes(weights, 1U << digit_bits);
        const auto levels = static_cast<unsigned>(nodes.size() - 1);
        first_leaf.resize(levels);
        for (unsigned level = levels; level-- > 0;) {
            first_leaf[level] = static_cast<unsigned>(codes.size());
            codes.resize(codes.size() + (nodes[level] << digit_bits) - nodes[level + 1]);
        }
        std::vector<std::uint32_t> prefixes{0};
        for (unsigned level = 0; level < levels; ++level) {
            std::vector<std::uint32_t> children;
            for (std::uint32_t d = 0; d < 1U << digit_bits; ++d) {
                for (const std::uint32_t prefix : prefixes) {
                    children.push_back(prefix | d << (levels - 1 - level) * digit_bits);
                }
            }
            for (unsigned child = nodes[level + 1]; child < children.size(); ++child) {
                codes[first_leaf[level] + child - nodes[level + 1]] = {children[child], level + 1};
            }
            children.resize(nodes[level + 1]);
            prefixes = std::move(children);
        }
    }

    wavelet_shape() = default;

    /// The leaves from the shallowest on. The last few may have no symbol.
    [[nodiscard]] std::vector<symbol_type> leaves_by_depth() const {
        std::vector<symbol_type> leaves(codes.size());
        auto next = leaves.begin();
        for (std::size_t level = 0, end = codes.size(); level < first_leaf.size();
             end = first_leaf[level++]) {
            const auto count = static_cast<std::ptrdiff_t>(end - first_leaf[level]);
            std::iota(next, next + count, first_leaf[level]);
            next += count;
        }
        return leaves;
    }

    [[nodiscard]] size_type allocated_bytes() const noexcept {
        return (nodes.capacity() + first_leaf.capacity()) * sizeof(unsigned) +
               codes.capacity() * sizeof(code);
    }

private:
    /// Huffman's algorithm with two queues. The first node takes what would leave the root short.
    void count_nodes(const std::vector<size_type>& weights, unsigned arity) {
        std::vector<size_type> made;
        std::vector<std::size_t> parents;
        std::size_t left = weights.size();
        for (std::size_t count = (left - 2) % (arity - 1) + 2;
             left > 0 || parents.size() + 1 < made.size(); count = arity) {
            size_type sum = 0;
            for (; count > 0; --count) {
                if (left > 0 &&
                    (parents.size() == made.size() || weights[left - 1] <= made[parents.size()])) {
                    sum += weights[--left];
                } else {
                    sum += made[parents.size()];
                    parents.push_back(made.size());
                }
            }
            made.push_back(sum);
        }
        std::vector<unsigned> depths(made.size());
        for (std::size_t node = made.size(); node-- > 0;) {
            depths[node] = node < parents.size() ? depths[parents[node]] + 1 : 0;
            nodes.resize(std::max<std::size_t>(nodes.size(), depths[node] + 2));
            ++nodes[depths[node]];
        }
    }
};

/// The symbols of a sample, the most frequent first. Its size is bounded by a constant.
class symbol_sample {
public:
    static constexpr size_type most_size = 4096;

    /// Each symbol of an alphabet up to this size is listed, even if the sample lacks it.
    static constexpr size_type most_leaves = 256;

    /// The sample's size for a string of length n. A short string gets none, as a shape's further
    /// levels would cost more than they save.
    static size_type size_for(size_type n) noexcept {
        return n < 4096 ? 0 : std::min(n / 16, most_size);
    }

    explicit symbol_sample(size_type sigma)
        : symbols(sigma <= most_leaves ? sigma : 0), counts(symbols.size()) {
        std::iota(symbols.begin(), symbols.end(), 0U);
    }

    void add(symbol_type c) {
        const auto at = static_cast<std::size_t>(std::ranges::find(symbols, c) - symbols.begin());
        if (at == symbols.size()) {
            symbols.push_back(c);
            counts.push_back(0);
        }
        const auto first = std::ranges::lower_bound(counts, counts[at], std::greater());
        std::swap(symbols[at], symbols[static_cast<std::size_t>(first - counts.begin())]);
        ++*first;
        ++size;
    }

    [[nodiscard]] size_type allocated_bytes() const noexcept {
        return symbols.capacity() * sizeof(symbol_type) + counts.capacity() * sizeof(counts[0]);
    }

    std::vector<symbol_type> symbols;
    std::vector<std::uint16_t> counts;
    size_type size = 0;
};

}  // namespace dynseq::detail
