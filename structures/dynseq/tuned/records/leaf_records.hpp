// A tuned string in an archive: its wavelet tree in preorder, with each leaf as it is coded, so
// that the file is no larger than the string. docs/formats.md has the format. Nothing is used
// before it has been checked, as a file may hold anything.
#pragma once

#include <dynseq/storage/format2_leaves.hpp>
#include <dynseq/tuned/tuning.hpp>
#include <dynseq/tuned/wavelet/wavelet_tree.hpp>

namespace dynseq::detail {

/// Only the shipped sizes are saved this way, and leaves are defined by their little-endian bytes.
template <class Tuning>
inline constexpr bool saves_its_leaves =
    (std::is_same_v<Tuning, compressed_tuning<typename Tuning::kernels>> ||
     std::is_same_v<Tuning, default_tuning<typename Tuning::kernels>>) &&
    std::endian::native == std::endian::little;

template <class Tuning>
class leaf_records {
    using forms = wavelet_forms<Tuning>;
    using bulk = wavelet_bulk<Tuning>;

    /// The form of a record that holds a whole bucket. Lower forms are the leaves of version 2.
    static constexpr word bucket_form = 4;

    /// The form of a record that holds no leaf, but the shape of a branch that is not regular.
    static constexpr word shape_form = 5;

    /// The form of a compressed leaf, from version 3 on.
    static constexpr word adaptive_form = 6;

    /// From version 4 on: the planes of a plain leaf, and the one digit of a uniform leaf.
    static constexpr word plain_form = 7;
    static constexpr word uniform_form = 8;

    /// More than any leaf has, however far an edit has overfilled it.
    static constexpr word most_words = 1 << 17;

public:
    [[gnu::noinline]] static void write(archive_writer& out, const wavelet_node& node) {
        std::vector<word> words;
        const auto write_leaf = [&](const void* data, size_type length, word form,
                                    std::size_t bytes) {
            words.assign(divide_up(bytes, sizeof(word)), 0);
            std::memcpy(words.data(), data, bytes);
            out.write(std::array{length, word{words.size()} << 8 | form});
            out.write(words);
        };
        if (node.sequence.size == 0) {
            return;
        }
        if (node.shape != nullptr && node.shape->regular_rest == 0) {
            std::array<word, branch_shape::most_digits> digits{};
            for (unsigned d = 0; d < node.shape->digits; ++d) {
                digits[d] = word{node.shape->rests[d]} << 32 | node.shape->firsts[d];
            }
            write_leaf(digits.data(), node.sequence.size, shape_form,
                       node.shape->digits * sizeof(word));
        }
        if (forms::is_bucket(node)) {
            write_leaf(node.sequence.top, node.sequence.size, bucket_form,
                       planes_of(node).bytes_for(static_cast<unsigned>(node.sequence.size)));
            return;
        }
        forms::template with_tree<tree_edits>(node.width, [&](auto edits) {
            edits.for_each_leaf(node.sequence, [&](auto leaf) {
                if constexpr (is_compressed<Tuning>) {
                    write_leaf(leaf.block, leaf.length, adaptive_form,
                               leaf_layout(leaf.block).bytes());
                } else if (block::is_immediate(leaf.block)) {
                    const word digit = block::value_of(leaf.block);
                    write_leaf(&digit, leaf.length, uniform_form, sizeof digit);
                } else {
                    write_leaf(leaf.block, leaf.length, plain_form,
                               planes_of(node).bytes_for(leaf.length));
                }
            });
        });
        for (const wavelet_node& child : forms::children(node)) {
            write(out, child);
        }
    }

    /// Reads `size` symbols below `sigma` into an empty node. If it throws, the node is good only
    /// for clear().
    [[gnu::noinline]] static void read(archive_reader& in, block_pool& pool, wavelet_node& node,
                                       size_type size, size_type sigma) {
        std::vector<word> words;
        while (node.sequence.size < size) {
            const auto [length, shape] = in.read<2>();
            const word form = shape & 255;
            in.expect(length >= 1 && length <= size - node.sequence.size &&
                          is_known(form, in.version()) && shape >> 8 >= 1 &&
                          shape >> 8 <= most_words,
                      "a leaf has an impossible size");
            words.resize(shape >> 8);
            in.read(words);
            if (form == bucket_form || form == shape_form) {
                in.expect(length == size && forms::is_bucket(node), "a node begins twice");
            }
            if (form == bucket_form) {
                adopt_bucket(in, pool, node, words, size, sigma);
                return;
            }
            if (forms::is_bucket(node)) {
                bulk::give_shape(pool, node,
                                 form == shape_form
                                     ? shape_from(in, node, words)
                                     : branch_shape::regular_for(node.bits, forms::digit_bits));
            }
            if (form >= plain_form) {
                append_leaf(in, pool, node, words, length, form == uniform_form);
            } else if constexpr (is_compressed<Tuning>) {
                if (form == adaptive_form) {
                    adopt_leaf(in, pool, node, words, length);
                } else if (form != shape_form) {
                    convert_leaf(pool, node, {in, words, node.width, length},
                                 static_cast<format2_leaf::form>(form));
                }
            }
            pool.tidy_bulk();
        }
        if (size > 0) {
            forms::template with_tree<tree_edits>(
                node.width, [&](auto edits) { edits.settle(pool, node.sequence); });
            read_children(in, pool, node, sigma);
        }
    }

private:
    static bool is_known(word form, word version) noexcept {
        if (form == adaptive_form || form < bucket_form) {
            return is_compressed<Tuning> && (version >= 3) == (form == adaptive_form);
        }
        return form <= (version >= 4 ? uniform_form : version == 3 ? shape_form : bucket_form);
    }

    static auto planes_of(const wavelet_node& node) noexcept {
        return bit_planes<typename Tuning::kernels, unsigned>(node.width);
    }

    static branch_shape shape_from(archive_reader& in, const wavelet_node& node,
                                   std::span<const word> digits) {
        branch_shape shape;
        in.expect(digits.size() <= forms::arity, "a branch has too many digits");
        for (const word digit : digits) {
            shape.add(static_cast<symbol_type>(digit),
                      static_cast<unsigned>(std::min<word>(digit >> 32, 32)));
        }
        in.expect(wavelet_check<Tuning>::fits(node, shape), "a branch has an impossible shape");
        return shape;
    }

    static void read_children(archive_reader& in, block_pool& pool, wavelet_node& node,
                              size_type sigma) {
        const branch_shape shape =
            node.shape != nullptr ? *node.shape : branch_shape::regular(node.width, 0);
        const digit_counts counts = forms::ranks(node, node.sequence.size);
        for (unsigned d = 0; d < forms::arity; ++d) {
            in.expect(counts[d] == 0 || (d < shape.digits && shape.firsts[d] < sigma),
                      "a symbol is outside the alphabet");
            if (counts[d] > 0 && shape.rests[d] > 0) {
                read(in, pool, forms::child(node, d), counts[d], sigma - shape.firsts[d]);
            }
        }
        in.expect(node.shape == nullptr || wavelet_check<Tuning>::holds_singles_alone(node),
                  "a symbol is stored in two places");
        if (bulk::has_shrunk(node)) {
            bulk::reform(pool, node, {}, 0);  // the saved string had no memory to do this
        }
    }

    static void adopt_bucket(archive_reader& in, block_pool& pool, wavelet_node& node,
                             std::span<const word> words, size_type size, size_type sigma) {
        const auto length = static_cast<unsigned>(size);
        in.expect(size <= Tuning::bucket_symbols(node.bits) &&
                      words.size_bytes() == planes_of(node).bytes_for(length) &&
                      planes_of(node).is_sound(words.data(), length),
                  "a bucket has an impossible size");
        node.sequence = {std::memcpy(pool.allocate(words.size_bytes(), &node.sequence.top),
                                     words.data(), words.size_bytes()),
                         size, 0};
        in.expect(wavelet_ranges<Tuning>::count(node, 0, size, 0,
                                                std::min(sigma, size_type{1} << node.bits)) == size,
                  "a symbol is outside the alphabet");
    }

    /// The digits go into full leaves, as in a constructor, and either kind of string takes them.
    static void append_leaf(archive_reader& in, block_pool& pool, wavelet_node& node,
                            std::span<const word> words, size_type length, bool is_uniform) {
        in.expect(length <= default_tuning<typename Tuning::kernels>::leaf_digits(1) &&
                      (is_uniform ? words.size() == 1 && words[0] >> node.width == 0
                                  : words.size_bytes() ==
                                        planes_of(node).bytes_for(static_cast<unsigned>(length))),
                  "a leaf has an impossible size");
        std::vector<symbol_type> digits(length, static_cast<symbol_type>(words[0]));
        if (!is_uniform) {
            planes_of(node).extract(words.data(), 0, digits);
        }
        append_digits(pool, node, digits);
    }

    static void append_digits(block_pool& pool, wavelet_node& node,
                              std::span<const symbol_type> digits) {
        forms::template with_tree<tree_edits>(
            node.width, [&](auto edits) { edits.append(pool, node.sequence, digits); });
    }

    static void adopt_leaf(archive_reader& in, block_pool& pool, wavelet_node& node,
                           std::span<const word> words, size_type length)
        requires is_compressed<Tuning>
    {
        held_block fresh(pool);
        const leaf_queries<typename Tuning::kernels> leaf(
            {std::memcpy(fresh.allocate(words.size_bytes()), words.data(), words.size_bytes()),
             length});
        in.expect(leaf.is_sound(words.size_bytes(), node.width) &&
                      leaf.layout().bytes() == words.size_bytes(),
                  "a leaf's code does not hold its digits");
        forms::template with_tree<tree_edits>(
            node.width, [&](auto edits) { edits.add_leaf(pool, node.sequence, fresh, length); });
    }

    [[gnu::cold]] static void convert_leaf(block_pool& pool, wavelet_node& node,
                                           const format2_leaf& leaf, format2_leaf::form form)
        requires is_compressed<Tuning>
    {
        if (form < format2_leaf::short_runs) {
            append_digits(pool, node, leaf.digits(form));
            return;
        }
        leaf.for_each_run(form, [&](symbol_type digit, size_type count) {
            forms::template with_tree<tree_edits>(node.width, [&](auto edits) {
                edits.insert(pool, node.sequence, node.sequence.size, run_piece(digit, count));
            });
        });
    }
};

}  // namespace dynseq::detail
