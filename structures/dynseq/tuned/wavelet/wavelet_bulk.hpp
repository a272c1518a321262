// What the wavelet tree does to whole nodes: build, read, copy, free, and change their form.
#pragma once

#include <dynseq/tuned/wavelet/shape_choice.hpp>
#include <dynseq/tuned/wavelet/symbol_batch.hpp>
#include <vector>

namespace dynseq::detail {

template <class Tuning>
class wavelet_bulk {
    using forms = wavelet_forms<Tuning>;
    using kernels = typename Tuning::kernels;

public:
    /// Appends the low bits of each symbol. If it throws, the node is good only for clear().
    [[gnu::noinline]] static void append(block_pool& pool, wavelet_node& node, symbol_batch added) {
        if (added.symbols.empty()) {
            return;
        }
        make_room(pool, node, added.symbols, added.symbols.size());
        const auto parts = added.parts_for<kernels>(node);
        forms::template with_sequence<tree_edits>(
            node.width, [&](auto sequence) { sequence.append(pool, node.sequence, parts); });
        if (node.shape != nullptr) {
            const digit_starts first = added.sort();
            for (unsigned d = node.shape->singles; d < node.shape->digits; ++d) {
                append(pool, forms::child(node, d), added.with_digit(first, d));
            }
        }
    }

    /// Says that the appending is over.
    [[gnu::noinline]] static void settle(block_pool& pool, wavelet_node& node) {
        forms::template with_sequence<tree_edits>(
            node.width, [&](auto sequence) { sequence.settle(pool, node.sequence); });
        for (wavelet_node& child : forms::children(node)) {
            settle(pool, child);
        }
    }

    /// Reads the symbols from position i on, with one descent per distinct prefix among them.
    static void extract(const wavelet_node& node, size_type i, std::span<symbol_type> out) {
        const std::unique_ptr<symbol_type[]> spare(
            node.shape == nullptr ? nullptr : new symbol_type[out.size() * (node.levels - 1U)]);
        extract(node, i, out, spare.get());
    }

    /// Before `count` symbols like these go in, bursts a bucket that they would overfill.
    static void make_room(block_pool& pool, wavelet_node& node, std::span<const symbol_type> coming,
                          size_type count) {
        if (forms::is_bucket(node) &&
            node.sequence.size + count > Tuning::bucket_symbols(node.bits)) [[unlikely]] {
            reform(pool, node, coming, count);
        }
    }

    /// Whether it is a branch that should become a bucket.
    static bool has_shrunk(const wavelet_node& node) noexcept {
        return node.shape != nullptr && node.sequence.size <= Tuning::bucket_symbols(node.bits) / 2;
    }

    /// Turns a bucket into a branch, shaped by its symbols and the coming ones, or a branch into a
    /// bucket. Needs few enough symbols for a bucket. If it throws, the node is as it was.
    [[gnu::cold, gnu::noinline]] static void reform(block_pool& pool, wavelet_node& node,
                                                    std::span<const symbol_type> coming,
                                                    size_type count) {
        const std::size_t size = node.sequence.size;
        const std::size_t sampled = size + std::min<size_type>(count, most_sampled);
        std::vector<symbol_type> buffer(size + 2 * sampled);
        symbol_type* const sample = buffer.data() + size;
        const symbol_batch held{{buffer.data(), size}, sample, sample + sampled};
        kernels::meter::count(work::migrated, size);
        if (size > 0) {
            extract(node, 0, held.symbols);
        }
        wavelet_node other = wavelet_node::of(node.bits, node.levels);
        try {
            if (node.shape == nullptr) {
                for (std::size_t q = 0; q < sampled; ++q) {  // a prime stride defeats periods
                    sample[q] = q < size ? buffer[q] : coming[q * 2654435761U % coming.size()];
                }
                const std::size_t kept = without_long_runs({sample, sampled});
                give_shape(pool, other,
                           kept < std::min<std::size_t>(sampled, 64)
                               ? branch_shape::regular_for(node.bits, forms::digit_bits)
                               : shape_for(other, {sample, kept}, {sample + sampled, kept}));
            }
            append(pool, other, held);
            settle(pool, other);
        } catch (...) {
            clear(pool, other);
            throw;
        }
        node.swap_content(other);
        clear(pool, other);
    }

    /// The best shape for a node, by a sample. Overwrites the sample, and `spare`, which is as
    /// long.
    static branch_shape shape_for(const wavelet_node& node, std::span<symbol_type> sample,
                                  std::span<symbol_type> spare) noexcept {
        for (symbol_type& c : sample) {
            c = forms::suffix(c, node.bits);
        }
        return shape_choice(sample, spare.data(), node.bits, forms::digit_bits)
            .best(node.levels - 1U);
    }

    /// Makes an empty bucket a branch.
    [[gnu::cold, gnu::noinline]] static void give_shape(block_pool& pool, wavelet_node& node,
                                                        const branch_shape& shape) {
        *(node.shape = pool.create<typename forms::family>()) = shape;
        node.width = static_cast<std::uint8_t>(bits_for(shape.digits));
        for (unsigned d = shape.singles; d < shape.digits; ++d) {
            forms::child(node, d) = wavelet_node::of(shape.rests[d], node.levels - 1U);
        }
    }

    /// Copies a node into an empty one. If it throws, the copy is good only for clear().
    [[gnu::noinline]] static void clone(block_pool& pool, wavelet_node& copy,
                                        const wavelet_node& node) {
        if (node.shape != nullptr) {
            give_shape(pool, copy, *node.shape);
            for (unsigned d = node.shape->singles; d < node.shape->digits; ++d) {
                clone(pool, forms::child(copy, d), forms::child(node, d));
            }
        }
        forms::with_sequence(
            node.width, [&](auto sequence) { sequence.clone(pool, copy.sequence, node.sequence); });
    }

    [[gnu::noinline]] static void clear(block_pool& pool, wavelet_node& node) noexcept {
        forms::with_sequence(node.width,
                             [&](auto sequence) { sequence.clear(pool, node.sequence); });
        for (wavelet_node& child : forms::children(node)) {
            clear(pool, child);
        }
        if (node.shape != nullptr) {
            pool.destroy(static_cast<typename forms::family*>(std::exchange(node.shape, nullptr)));
            node.width = node.bits;
        }
    }

private:
    static constexpr size_type most_sampled = 1 << 14;

    /// A long run says no more about the symbols to come than one of its symbols does. So if the
    /// runs average 16 symbols or more, this keeps one symbol of each. Returns how many are kept.
    static std::size_t without_long_runs(std::span<symbol_type> sample) noexcept {
        return 16 * count_runs(sample) > sample.size()
                   ? sample.size()
                   : static_cast<std::size_t>(std::unique(sample.begin(), sample.end()) -
                                              sample.begin());
    }

    [[gnu::noinline]] static symbol_type symbol_at(const wavelet_node& node, size_type i) noexcept {
        return forms::template cursor<const wavelet_node>::in(node, i).symbol();
    }

    static void extract(const wavelet_node& node, size_type i, std::span<symbol_type> out,
                        symbol_type* spare) noexcept {
        if (out.size() <= 3) {  // their descents take less than the ranks of all digits
            std::ranges::generate(out, [&] { return symbol_at(node, i++); });
            return;
        }
        forms::with_sequence(node.width,
                             [&](auto sequence) { sequence.extract(node.sequence, i, out); });
        if (node.shape == nullptr) {
            return;
        }
        const branch_shape& shape = *node.shape;
        digit_starts next = sorted_starts(out);
        std::fill_n(spare, next[shape.singles], 0);
        const digit_counts before = forms::ranks(node, i);
        for (unsigned d = shape.singles; d < shape.digits; ++d) {
            if (const std::size_t count = next[d + 1] - next[d]; count > 0) {
                extract(forms::child(node, d), before[d], {spare + next[d], count},
                        spare + out.size());
            }
        }
        for (symbol_type& c : out) {
            c = shape.firsts[c] | spare[next[c]++];
        }
    }
};

}  // namespace dynseq::detail
