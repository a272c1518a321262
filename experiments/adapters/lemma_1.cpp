// Lemma 1 on its own, and the plain array of prefix sums that it has to beat.
#include <dynseq/paper/short_sums/short_sums.hpp>
#include <vector>

#include "experiments/plugin.hpp"

namespace dynseq::bench {
namespace {

using detail::word;

/// Each prefix sum in a word, with the calls of short_sums. The compiler vectorizes its loops.
class plain_sums {
public:
    plain_sums(unsigned capacity, size_type /*most_total*/, unsigned /*most_delta*/)
        : words_(capacity + 1) {}

    [[nodiscard]] unsigned words() const { return words_; }
    static size_type sum(const word* data, unsigned i) { return data[i]; }

    static void assign(word* data, unsigned count, const auto& entry) {
        for (unsigned i = 0; i < count; ++i) {
            data[i + 1] = data[i] + entry(i);
        }
    }

    static detail::found_entry search(const word* data, unsigned count, size_type x) {
        size_type index = 0;
        for (const word through : std::span(data + 1, count)) {
            index += static_cast<std::int64_t>(through) <= static_cast<std::int64_t>(x) ? 1 : 0;
        }
        index = std::min<size_type>(index, count - 1);
        return {static_cast<unsigned>(index), data[index]};
    }

    /// All entries are touched through a mask, so that no branch depends on i. Given a condition,
    /// the compiler splits the loop at it.
    static void update(word* data, unsigned count, unsigned i, std::int64_t delta) {
        for (std::int64_t at = 1; at <= count; ++at) {
            data[at] += static_cast<word>(delta & ((std::int64_t{i} - at) >> 63));
        }
    }

private:
    unsigned words_;
};

/// Up to 64 integers of each sequence are one Node, and more are a complete tree of such nodes. An
/// insert or an erase builds all anew, as Lemma 1 has neither.
template <class Node>
class sums_in_nodes {
public:
    sums_in_nodes(size_type d, const source& from)
        : d_(d),
          most_value_(from.sigma - 1),
          most_delta_(std::max(detail::bits_for(from.packed_text.size() / d), 4U)) {
        assign({from.symbols.begin(), from.symbols.end()});
    }

    [[nodiscard]] size_type size() const { return size_; }

    [[nodiscard]] size_type size_in_bytes() const {
        size_type bytes = sizeof(*this) + tiers_.capacity() * sizeof(tier);
        for (const tier& each : tiers_) {
            bytes += each.words.capacity() * sizeof(word);
        }
        return bytes;
    }

    [[nodiscard]] size_type access(size_type j, size_type i) const {
        return sum(j, i + 1) - sum(j, i);
    }

    [[nodiscard]] size_type sum(size_type j, size_type i) const {
        size_type total = 0;
        for (const tier& each : tiers_) {
            const size_type node = std::min(i / degree, each.nodes - 1);
            total += each.layout.sum(&each.words[each.start(j, node)],
                                     static_cast<unsigned>(i - node * degree));
            i = node;
        }
        return total;
    }

    [[nodiscard]] size_type search(size_type j, size_type x) const {
        size_type node = 0;
        --x;
        for (auto each = tiers_.rbegin(); each != tiers_.rend(); ++each) {
            const auto [index, before] =
                each->layout.search(&each->words[each->start(j, node)], each->count(node), x);
            x -= before;
            node = node * degree + index;
        }
        return node;
    }

    void update(size_type j, size_type i, std::int64_t delta) {
        for (tier& each : tiers_) {
            const auto index = static_cast<unsigned>(i % degree);
            i /= degree;
            each.layout.update(&each.words[each.start(j, i)], each.count(i), index, delta);
        }
    }

    void insert(size_type i) { assign(content(i, i, 1)); }
    void erase(size_type i) { assign(content(i, i + 1, 0)); }

private:
    static constexpr size_type degree = 64;

    struct tier {
        Node layout;
        size_type entries;
        size_type nodes;  // of each sequence
        std::vector<word> words;

        [[nodiscard]] size_type start(size_type j, size_type node) const {
            return (j * nodes + node) * layout.words();
        }

        [[nodiscard]] unsigned count(size_type node) const {
            return static_cast<unsigned>(std::min(degree, entries - node * degree));
        }
    };

    /// All integers, with zeros in the place of the positions [first, end).
    [[nodiscard]] std::vector<size_type> content(size_type first, size_type end,
                                                 size_type zeros) const {
        std::vector<size_type> all;
        for (size_type i = 0; i <= size_; ++i) {
            all.resize(all.size() + (i == first ? zeros * d_ : 0));
            for (size_type j = 0; j < d_ && i < size_ && (i < first || i >= end); ++j) {
                all.push_back(access(j, i));
            }
        }
        return all;
    }

    /// Takes the integers of one position after another.
    void assign(std::vector<size_type> values) {
        size_ = values.size() / d_;
        tiers_.clear();
        for (size_type span = degree; !values.empty(); span *= degree) {
            const size_type entries = values.size() / d_;
            const size_type nodes = detail::divide_up(entries, degree);
            const Node layout(static_cast<unsigned>(std::clamp<size_type>(entries, 2, degree)),
                              most_value_ * std::min(span, size_), most_delta_);
            tier& made = tiers_.emplace_back(
                tier{layout, entries, nodes, std::vector<word>(d_ * nodes * layout.words())});
            std::vector<size_type> totals;
            for (size_type at = 0; at < nodes * d_; ++at) {
                const size_type node = at / d_;
                word* const data = &made.words[made.start(at % d_, node)];
                layout.assign(data, made.count(node), [&](unsigned i) {
                    return values[(node * degree + i) * d_ + at % d_];
                });
                totals.push_back(layout.sum(data, made.count(node)));
            }
            values = nodes > 1 ? totals : std::vector<size_type>();
        }
    }

    size_type d_;
    size_type most_value_;
    unsigned most_delta_;
    size_type size_ = 0;
    std::vector<tier> tiers_;  // from the lowest up
};

template <class Node>
std::unique_ptr<subject> build_in_nodes(const source& from) {
    return make_sums<sums_in_nodes<Node>>(from.sequences, from);
}

const registration lemma_1(
    {.name = "lemma-1",
     .description = "the paper's Lemma 1: one node up to n = 64; resizing takes linear time",
     .task = problem::sums},
    build_in_nodes<detail::short_sums<no_meter>>);

const registration plain_sums_part({.name = "plain-sums",
                                    .description = "lemma-1 with a plain array of prefix sums",
                                    .task = problem::sums},
                                   build_in_nodes<plain_sums>);

}  // namespace
}  // namespace dynseq::bench
