// Shapes a wavelet tree from a sample of a whole text. A text that is appended has shaped each
// branch by its start alone, and the start of a sorted text or of a BWT is unlike the rest.
#pragma once

#include <dynseq/tuned/wavelet/wavelet_bulk.hpp>

namespace dynseq::detail {

template <class Tuning>
class wavelet_survey {
    using forms = wavelet_forms<Tuning>;
    using bulk = wavelet_bulk<Tuning>;

public:
    /// How many symbols to sample, in pairs. It is 0 for a short text, or one of a single level.
    static std::size_t sample_size(unsigned bits, size_type length) noexcept {
        return length < 1 << 16 || bits <= forms::digit_bits
                   ? 0
                   : 2 * std::clamp<size_type>(length / 1024, 128, 4096);
    }

    /// The position of sample q: one in each of `count` equal stretches. A multiplicative hash
    /// picks it, so that a periodic text does not bias the sample.
    static size_type sample_place(std::size_t q, std::size_t count, size_type length) noexcept {
        return q * (length / count) + q * 2654435761U % (length / count);
    }

    /// Makes branches of an empty node and its children, where enough of the sample goes. Each of
    /// its symbols stands for `weight` of the text.
    [[gnu::cold]] static void shape(block_pool& pool, wavelet_node& node, symbol_batch sample,
                                    size_type weight) {
        if (!forms::is_bucket(node) || sample.symbols.size() < 128 ||
            sample.symbols.size() * weight < 2 * Tuning::bucket_symbols(node.bits)) {
            return;
        }
        bulk::give_shape(
            pool, node,
            bulk::shape_for(node, sample.symbols, {sample.spare, sample.symbols.size()}));
        (void)sample.parts_for<typename Tuning::kernels>(node);
        const digit_starts first = sample.sort();
        for (unsigned d = node.shape->singles; d < node.shape->digits; ++d) {
            shape(pool, forms::child(node, d), sample.with_digit(first, d), weight);
        }
    }

    /// What a sample costs in this tree, as shape_choice reckons it.
    [[gnu::cold, gnu::noinline]] static size_type cost(
        const wavelet_node& root, std::span<const symbol_type> sample) noexcept {
        size_type sum = 0;
        for (const symbol_type c : sample) {
            auto at = forms::template cursor<const wavelet_node>::in(root, 0);
            do {
                sum += shape_choice::cost_of(at.width, forms::digit_bits);
            } while (at.enter(at.part_of(c), 0));
        }
        return sum;
    }

    /// Once the text is in, makes buckets of branches that got fewer symbols than the sample led
    /// shape() to expect.
    [[gnu::cold]] static void drop_idle_branches(block_pool& pool, wavelet_node& node) {
        if (bulk::has_shrunk(node)) {
            bulk::reform(pool, node, {}, 0);
        }
        for (wavelet_node& child : forms::children(node)) {
            drop_idle_branches(pool, child);
        }
    }
};

}  // namespace dynseq::detail
