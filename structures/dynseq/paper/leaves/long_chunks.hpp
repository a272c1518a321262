// A compressed chunk that is too long for a table. It is a small binary wavelet tree, whose nodes
// are cut into words, each with a class and an offset. The binomial coefficients of the nodes
// multiply to the multinomial one of the chunk, so the offsets stay within its entropy.
//
//     | length | bits of the rest | which symbols occur |
//     | count of each that does | width of a class | the words' classes | the words' offsets |
//
// Nodes are numbered from 1 as in a heap, and their words stand in that order. The counts give each
// node's length, and a node of equal bits has no words. A class counts the node's rarer value. A
// query decodes one word in each node of one path.
#pragma once

#include <dynseq/paper/leaves/short_chunks.hpp>
#include <dynseq/paper/leaves/word_code.hpp>

namespace dynseq::detail {

/// The code of long chunks, with the interface of short_chunks.
template <class Meter>
class long_chunks {
public:
    long_chunks(unsigned width, unsigned most_length, double least_saving) noexcept
        : width_(width),
          arity_(1U << width),
          count_bits_(bits_for(most_length + 1)),
          most_overhead_(arity_ * count_bits_ + class_width_bits +
                         (width * divide_up(most_length, word_bits) + arity_) * most_class_bits),
          rest_bits_(bits_for(most_overhead_ + most_length * width + 1)),
          words_(least_saving) {}

    [[nodiscard]] unsigned header_bits() const noexcept {
        return count_bits_ + rest_bits_ + arity_;
    }
    [[nodiscard]] unsigned most_overhead() const noexcept { return header_bits() + most_overhead_; }

    [[nodiscard, gnu::always_inline]] chunk_header read_header(auto& in) const noexcept {
        const word all = in.read(header_bits());
        return {static_cast<unsigned>(all & low_mask(count_bits_)),
                static_cast<unsigned>(all >> count_bits_ & low_mask(rest_bits_)), 0,
                all >> (count_bits_ + rest_bits_)};
    }

    [[nodiscard, gnu::always_inline]] unsigned count(const chunk_header& chunk, const auto& in,
                                                     symbol_type c) const noexcept {
        return static_cast<unsigned>(in.peek(count_ones(chunk.counts & low_mask(c)) * count_bits_,
                                             (chunk.counts >> c & 1) * count_bits_));
    }

    [[nodiscard, gnu::noinline]] ranked_symbol rank(chunk_header chunk, auto in, unsigned i,
                                                    std::optional<symbol_type> c) const noexcept {
        word_reader words(*this, chunk, in);
        unsigned path = 1;
        for (unsigned node = 1; path < arity_ && words.sizes[path] > 0; ++node) {
            const unsigned size = words.sizes[node];
            const bool is_mixed = mixes(words.sizes, node);
            unsigned ones = is_mixed || words.sizes[2 * node] > 0 ? 0 : i;
            word bit = words.sizes[2 * node] == 0 ? 1 : 0;
            for (unsigned at = 0; is_mixed && at < size; at += word_bits) {
                const coded_word next = words.next(node, at);
                if (node == path && at + word_bits <= i) {
                    ones += next.ones;
                } else if (node == path && at <= i) {
                    const word bits = words.decode(next);
                    ones += count_ones(bits & low_mask(i - at));
                    bit = bits >> (i - at) & 1;
                }
            }
            if (node == path) {
                bit = c ? *c >> plane_of(node) & 1 : bit;
                i = bit == 1 ? ones : i - ones;
                path = 2 * node + static_cast<unsigned>(bit);
            }
        }
        return {i, c ? *c : path - arity_};
    }

    [[gnu::noinline]] void decode(chunk_header chunk, auto in, digit_run& out) const noexcept {
        word_reader words(*this, chunk, in);
        const unsigned groups = divide_up(chunk.length, word_bits);
        std::array<word, most_groups> planes{};
        divide(words.sizes, chunk.length, [&](unsigned node, const word* members) {
            word* const plane = &planes[std::size_t{plane_of(node)} * groups];
            const bool is_mixed = mixes(words.sizes, node);
            std::array<word, most_groups + 2> bits;
            std::size_t filled = 0;
            for (unsigned at = 0; is_mixed && at < words.sizes[node]; at += word_bits) {
                bits[filled++] = words.decode(words.next(node, at));
            }
            bits[filled] = bits[filled + 1] = 0;
            const word equal = words.sizes[2 * node] == 0 ? ~word{0} : 0;
            for (unsigned group = 0, at = 0; group < groups; at += count_ones(members[group++])) {
                plane[group] |=
                    is_mixed
                        ? loops::deposit_bits(load_bits(bits.data(), at, word_bits), members[group])
                        : equal & members[group];
            }
            return plane;
        });
        for (unsigned group = 0; group < groups; ++group) {
            digit_batch symbols{{}, std::min(chunk.length - group * word_bits, word_bits)};
            for (unsigned plane = 0; plane < width_; ++plane) {
                symbols.planes[plane] = planes[plane * groups + group];
            }
            out.append(symbols);
        }
    }

    [[gnu::noinline]] bool encode(const digit_run& run, unsigned from, unsigned end,
                                  size_type most_bits, bit_buffer& out) const {
        const unsigned groups = divide_up(end - from, word_bits);
        std::array<word, most_groups> planes;
        for (unsigned group = 0; group < groups; ++group) {
            const digit_batch symbols = run.group(from + group * word_bits, end);
            for (unsigned plane = 0; plane < width_; ++plane) {
                planes[plane * groups + group] = symbols.planes[plane];
            }
        }
        node_sizes sizes{0, end - from};
        std::array<word, most_words + 1>
            bits{};  // of each node that has both values, in whole words
        unsigned count = 0;
        divide(sizes, end - from, [&](unsigned node, const word* members) {
            const word* const plane = &planes[std::size_t{plane_of(node)} * groups];
            for (unsigned group = 0; group < groups; ++group) {
                sizes[2 * node + 1] += count_ones(plane[group] & members[group]);
            }
            sizes[2 * node] = sizes[node] - sizes[2 * node + 1];
            if (mixes(sizes, node)) {
                for (unsigned group = 0, at = count * word_bits; group < groups;
                     at += count_ones(members[group++])) {
                    const word node_bits = loops::extract_bits(plane[group], members[group]);
                    bits[at / word_bits] |= node_bits << at % word_bits;
                    bits[at / word_bits + 1] |= node_bits >> 1 >> (word_bits - 1 - at % word_bits);
                }
                count += divide_up(sizes[node], word_bits);
            }
            return plane;
        });
        return write(sizes, bits.data(), most_bits, out);
    }

private:
    using loops = kernels::native;
    using node_sizes = std::array<unsigned, 2U << most_digit_bits>;  // the leaves' are the counts

    static constexpr unsigned most_groups = most_chunk_bits / word_bits;  // over all planes
    static constexpr unsigned most_words = most_groups + (1U << most_digit_bits);
    static constexpr unsigned most_class_bits = 7;  // a word has from 0 to 64 ones
    static constexpr unsigned class_width_bits = 3;

    struct coded_word {
        unsigned length;
        unsigned ones;
        unsigned at;  // where its offset starts
    };

    /// Holds the rest of a chunk's code in one piece, and gives its words in order.
    class word_reader {
    public:
        word_reader(const long_chunks& coding, const chunk_header& chunk, auto in) noexcept
            : words_(coding.words_) {
            std::fill_n(code_.begin(), chunk.rest_bits / word_bits + 2, 0);
            in.read_pieces(chunk.rest_bits,
                           [this, done = std::size_t{0}](const word* from, std::size_t at,
                                                         std::size_t count) mutable {
                               copy_bits(code_.data(), done, from, at, count);
                               done += count;
                           });
            for (word rest = chunk.counts; rest != 0; rest &= rest - 1) {
                sizes[coding.arity_ + static_cast<unsigned>(std::countr_zero(rest))] =
                    take(coding.count_bits_);
            }
            class_bits_ = take(class_width_bits);
            offset_at_ = class_at_;
            for (unsigned node = coding.arity_ - 1; node > 0; --node) {
                sizes[node] = sizes[2 * node] + sizes[2 * node + 1];
                offset_at_ +=
                    mixes(sizes, node) ? divide_up(sizes[node], word_bits) * class_bits_ : 0;
            }
        }

        /// The word that starts at bit `at` of the node.
        [[gnu::always_inline]] coded_word next(unsigned node, unsigned at) noexcept {
            const unsigned length = std::min(sizes[node] - at, word_bits);
            const coded_word found{length, class_of(sizes, node, length, take(class_bits_)),
                                   offset_at_};
            offset_at_ += words_.offset_bits(length, found.ones);
            return found;
        }

        [[nodiscard]] word decode(const coded_word& coded) const noexcept {
            Meter::count(work::words, 1 + std::min(coded.ones, coded.length - coded.ones));
            const word offset =
                load_bits(code_.data(), coded.at, words_.offset_bits(coded.length, coded.ones));
            return words_.decode(offset, coded.length, coded.ones);
        }

        node_sizes sizes{};

    private:
        unsigned take(unsigned width) noexcept {
            class_at_ += width;
            return static_cast<unsigned>(load_short_bits(code_.data(), class_at_ - width, width));
        }

        word_code words_;
        unsigned class_bits_ = 0;
        unsigned class_at_ = 0;
        unsigned offset_at_ = 0;
        std::array<word, most_words + most_words / 8> code_;  // classes take under an eighth
    };

    static bool mixes(const node_sizes& sizes, unsigned node) noexcept {
        return sizes[2 * node] > 0 && sizes[2 * node + 1] > 0;
    }

    /// Turns a word's number of ones into its class, and back.
    static unsigned class_of(const node_sizes& sizes, unsigned node, unsigned length,
                             unsigned ones) noexcept {
        return sizes[2 * node + 1] <= sizes[2 * node] ? ones : length - ones;
    }

    [[nodiscard]] unsigned plane_of(unsigned node) const noexcept {
        return width_ - static_cast<unsigned>(std::bit_width(node));
    }

    /// Calls plane_for(node, members) on each node that has symbols, with a mask of those for each
    /// group. That gives the plane which divides them, and may set the sizes of the node's
    /// children.
    template <class PlaneFor>
    void divide(const node_sizes& sizes, unsigned length, PlaneFor plane_for) const noexcept {
        const std::size_t groups = divide_up(length, word_bits);
        std::array<word, (2U << most_digit_bits) * most_groups / most_digit_bits> members;
        std::fill_n(&members[groups], groups, ~word{0});
        members[2 * groups - 1] = low_mask_inclusive((length - 1) % word_bits + 1);
        for (unsigned node = 1; node < arity_; ++node) {
            if (sizes[node] > 0) {
                Meter::count(work::words, groups);
                const word* const node_members = &members[node * groups];
                const word* const plane = plane_for(node, node_members);
                for (std::size_t group = 0; group < groups && 2 * node < arity_; ++group) {
                    members[2 * node * groups + group] = node_members[group] & ~plane[group];
                    members[(2 * node + 1) * groups + group] = node_members[group] & plane[group];
                }
            }
        }
    }

    bool write(const node_sizes& sizes, const word* bits, size_type most_bits,
               bit_buffer& out) const {
        std::array<std::uint8_t, most_words> lengths;
        std::array<std::uint8_t, most_words> classes;
        unsigned count = 0;
        unsigned all_classes = 0;
        word rest = class_width_bits;
        for (unsigned node = 1; node < arity_; ++node) {
            for (unsigned at = 0; mixes(sizes, node) && at < sizes[node];
                 at += word_bits, ++count) {
                const unsigned length = std::min(sizes[node] - at, word_bits);
                lengths[count] = static_cast<std::uint8_t>(length);
                classes[count] = static_cast<std::uint8_t>(
                    class_of(sizes, node, length, count_ones(bits[count])));
                all_classes |= classes[count];
                rest += words_.offset_bits(length, classes[count]);
            }
        }
        word occurring = 0;
        for (unsigned c = 0; c < arity_; ++c) {
            occurring |= word{sizes[arity_ + c] > 0 ? 1U : 0U} << c;
        }
        const auto class_bits = static_cast<unsigned>(std::bit_width(all_classes));
        rest += count_ones(occurring) * count_bits_ + count * class_bits;
        if (header_bits() + rest > most_bits) {
            return false;
        }
        out.append((occurring << rest_bits_ | rest) << count_bits_ | sizes[1], header_bits());
        for (; occurring != 0; occurring &= occurring - 1) {
            out.append(sizes[arity_ + static_cast<unsigned>(std::countr_zero(occurring))],
                       count_bits_);
        }
        out.append(class_bits, class_width_bits);
        for (unsigned at = 0; at < count; ++at) {
            out.append(classes[at], class_bits);
        }
        for (unsigned at = 0; at < count; ++at) {
            out.append(words_.encode(bits[at], lengths[at]),
                       words_.offset_bits(lengths[at], classes[at]));
        }
        return true;
    }

    unsigned width_;
    unsigned arity_;
    unsigned count_bits_;
    unsigned most_overhead_;  // after the header
    unsigned rest_bits_;
    word_code words_;
};

}  // namespace dynseq::detail
