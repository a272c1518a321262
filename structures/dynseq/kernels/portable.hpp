// The inner loops of the strings in plain C++. This form defines what each kernel does.
//
// A *row* is a node's array of nondecreasing prefix sums, a multiple of 32 bytes long and aligned
// to 32. A *group* is 64 symbols as `width` consecutive words, one per bit plane. No kernel touches
// memory outside the range that it is given.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <dynseq/basics/bits.hpp>
#include <dynseq/basics/concepts.hpp>
#include <dynseq/basics/work.hpp>
#include <string_view>
#include <type_traits>

namespace dynseq::kernels {

using detail::word;

/// A symbol width known at compile time. A plain `unsigned` serves where it is not.
template <unsigned Bits>
using fixed_width = std::integral_constant<unsigned, Bits>;

inline namespace DYNSEQ_INSTRUCTIONS {

/// Where the fields of a token lie. A token is a *fill*, which is a run of one digit, and a number
/// of literal digits. tuned/leaves/compressed/run_tokens.hpp draws it.
struct token_fields {
    [[nodiscard]] symbol_type digit_of(word token) const noexcept {
        return static_cast<symbol_type>(token & detail::low_mask(digit_bits));
    }
    [[nodiscard]] size_type literals_of(word token) const noexcept {
        return token >> digit_bits & detail::low_mask(literal_bits);
    }
    [[nodiscard]] size_type fill_of(word token) const noexcept {
        return token >> (digit_bits + literal_bits);
    }

    unsigned digit_bits;
    unsigned literal_bits;
};

enum class token_key : std::uint8_t { size, literals, fills };

/// What some tokens hold: digits in all, literals, and fills of one digit.
struct token_sums {
    [[nodiscard]] size_type of(token_key key) const noexcept {
        return key == token_key::size ? size : key == token_key::literals ? literals : fills;
    }

    void add(word token, token_fields fields, symbol_type c) noexcept {
        const size_type fill = fields.fill_of(token);
        size += fill + fields.literals_of(token);
        literals += fields.literals_of(token);
        fills += (token & detail::low_mask(fields.digit_bits)) == c ? fill : 0;
    }

    size_type size;
    size_type literals;
    size_type fills;
};

struct token_place {
    unsigned index;
    token_sums before;
};

struct portable_loops {
    using meter = no_meter;

    static constexpr std::string_view name = "portable";

    /// The last index whose entry is at most x. Needs row[0] == 0.
    template <class T, std::size_t N>
    static unsigned last_at_most(const std::array<T, N>& row, T x) noexcept {
        unsigned count = 0;
        for (const T entry : row) {
            count += entry <= x ? 1 : 0;
        }
        return count - 1;
    }

    /// Adds Delta, 1 or -1, to the entries after `index`.
    template <int Delta, class T, std::size_t N>
    static void add_after(std::array<T, N>& row, unsigned index) noexcept {
        for (unsigned j = 0; j < N; ++j) {
            row[j] = static_cast<T>(row[j] + (j > index ? static_cast<T>(Delta) : T{0}));
        }
    }

    /// A bit for each symbol of one group that equals c.
    template <class Width>
    static word matches(const word* group, Width width, symbol_type c) noexcept {
        word differs = 0;
        for (unsigned plane = 0; plane < width; ++plane) {
            differs |= group[plane] ^ detail::spread_bit(c, plane);
        }
        return ~differs;
    }

    /// Occurrences of c in `groups` whole groups.
    template <class Width>
    static unsigned count(const word* words, unsigned groups, Width width, symbol_type c) noexcept {
        unsigned total = 0;
        for (; groups > 0; --groups, words += width) {
            total += detail::count_ones(matches(words, width, c));
        }
        return total;
    }

    /// Occurrences of c before position i of Groups groups, less all of theirs if `after` is 1,
    /// modulo 2^32. It reads them all, and takes no branch.
    template <unsigned Groups, unsigned W>
    static unsigned count_beside(const word* words, unsigned i, unsigned after,
                                 fixed_width<W> width, symbol_type c) noexcept {
        const word* const masks = masks_beside<Groups>(i / detail::word_bits, after);
        unsigned sum = 0;
#pragma GCC unroll 16
        for (unsigned group = 0; group < Groups; ++group) {
            sum = static_cast<unsigned>(scalar(
                sum + detail::count_ones(scalar(matches(words + std::size_t{group} * W, width, c)) &
                                         masks[group])));
        }
        return with_partial_group(sum, words, i, after, width, c);
    }

    /// Counts c in several arrays, and adds up its lanes only at the end.
    template <unsigned W>
    class counter {
    public:
        explicit counter(symbol_type c) noexcept : c_(c) {}

        void add(const word* words, unsigned groups) noexcept {
#pragma GCC unroll 4
            for (unsigned group = 0; group < groups; ++group) {
                total_ +=
                    detail::count_ones(scalar(matches(words + group * W, fixed_width<W>(), c_)));
            }
        }

        /// Takes only the first `symbols`. It may read all the groups, so as to take no branch.
        void add_first(const word* words, unsigned /*groups*/, unsigned symbols) noexcept {
            const unsigned whole = (std::max(symbols, 1U) - 1) / detail::word_bits;
            add(words, whole);
            total_ +=
                detail::count_ones(matches(words + whole * W, fixed_width<W>(), c_) &
                                   detail::low_mask_inclusive(symbols - whole * detail::word_bits));
        }

        [[nodiscard]] unsigned total() const noexcept { return total_; }

    private:
        symbol_type c_;
        unsigned total_ = 0;
    };

    /// Adds the occurrences of each symbol in [from, to) to counts[symbol].
    ///
    /// It counts the symbols that have at least the ones of c, which takes one `and` for each c,
    /// and subtracts those with more ones at the end.
    template <unsigned W>
    static void tally(const word* words, unsigned from, unsigned to, fixed_width<W> /*width*/,
                      size_type* counts) noexcept {
        using detail::count_ones, detail::word_bits;
        constexpr unsigned symbols = 1U << W;
        std::array<unsigned, symbols> found{to - from};
        for (unsigned start = from - from % word_bits; start < to; start += word_bits) {
            const word* group = words + start / word_bits * W;
            std::array<word, symbols> places;
            places[0] = places_within(start, from, to);
#pragma GCC unroll 16
            for (unsigned c = 1; c < symbols; ++c) {
                places[c] = places[c & (c - 1)] & group[std::countr_zero(c)];
                found[c] += count_ones(places[c]);
            }
        }
#pragma GCC unroll 4
        for (unsigned bit = 1; bit < symbols; bit *= 2) {
#pragma GCC unroll 16
            for (unsigned c = 0; c < symbols; ++c) {
                found[c] -= (c & bit) == 0 ? found[c | bit] : 0;
            }
        }
        for (unsigned c = 0; c < symbols; ++c) {
            counts[c] += found[c];
        }
    }

    /// The last of the 64 symbols of a group.
    template <unsigned W>
    static symbol_type last_symbol(const word* group, fixed_width<W> /*width*/) noexcept {
        symbol_type c = 0;
        for (unsigned plane = 0; plane < W; ++plane) {
            c |= static_cast<symbol_type>(group[plane] >> 63) << plane;
        }
        return c;
    }

    /// The first index at which c and the entry of `firsts` differ only in their lowest `rests`
    /// bits. There must be one.
    static unsigned first_prefix(const std::array<symbol_type, 16>& firsts,
                                 const std::array<std::uint8_t, 16>& rests,
                                 symbol_type c) noexcept {
        unsigned found = 0;
        for (unsigned d = 16; d-- > 0;) {
            found = 2 * found + ((c ^ firsts[d]) >> rests[d] == 0 ? 1 : 0);
        }
        return static_cast<unsigned>(std::countr_zero(found));
    }

    /// Makes c the symbol at i of `groups` groups. The last symbol is lost.
    template <class Width>
    static void insert_symbol(word* words, unsigned groups, Width width, unsigned i,
                              symbol_type c) noexcept {
        word* group = words + std::size_t{i / detail::word_bits} * width;
        shift_up(group + width, words + std::size_t{groups} * width, width);
        insert_in_group(group, width, i % detail::word_bits, c);
    }

    /// Removes the symbol at i of `groups` groups. The last becomes 0.
    template <class Width>
    static void erase_symbol(word* words, unsigned groups, Width width, unsigned i) noexcept {
        erase_with(words, groups, width, i, shift_down);
    }

    /// The first token at which the sum by Key exceeds x. There must be one. It is searched from
    /// the back if `from_back`, and then `all` must hold the sums of all the tokens. Zeros follow
    /// those up to a multiple of 32 bytes.
    template <token_key Key, class Token>
    static token_place seek_token(const Token* tokens, unsigned count, token_fields fields,
                                  size_type x, symbol_type c, bool from_back,
                                  token_sums all) noexcept {
        constexpr unsigned block = 16;  // a loop of fixed length gets vectorized
        const auto with_block = [&](token_sums sums, unsigned first, size_type sign) {
            token_sums block_sums{};
            for (unsigned at = 0; at < block; ++at) {
                block_sums.add(tokens[std::size_t{first} + at], fields, c);
            }
            return token_sums{sums.size + sign * block_sums.size,
                              sums.literals + sign * block_sums.literals,
                              sums.fills + sign * block_sums.fills};
        };
        token_place at{};
        if (from_back) {
            for (at = {count, all}; at.before.of(Key) > x && at.index >= block;) {
                at = {at.index - block, with_block(at.before, at.index - block, ~size_type{0})};
            }
            at = at.before.of(Key) > x ? token_place{} : at;
        } else {
            for (token_sums through{}; at.index + block <= count &&
                                       (through = with_block(through, at.index, 1)).of(Key) <= x;) {
                at = {at.index + block, through};
            }
        }
        for (token_sums through = at.before;
             through.add(tokens[at.index], fields, c), through.of(Key) <= x;) {
            at = {at.index + 1, through};
        }
        return at;
    }

    /// The bits that the mask selects, moved together. It takes a step for each run of the mask.
    static word extract_bits(word bits, word mask) noexcept {
        word taken = 0;
        for (unsigned done = 0; mask != 0;) {
            const mask_run run = take_run(mask);
            taken |= (bits & run.bits) >> (run.start - done);
            done += run.length;
        }
        return taken;
    }

    /// The reverse of extract_bits.
    static word deposit_bits(word bits, word mask) noexcept {
        word spread = 0;
        for (unsigned done = 0; mask != 0;) {
            const mask_run run = take_run(mask);
            spread |= bits << (run.start - done) & run.bits;
            done += run.length;
        }
        return spread;
    }

    /// The position of the set bit that has k set bits below it.
    static unsigned select_bit(word bits, unsigned k) noexcept {
        unsigned position = 0;
        for (unsigned half = 32; half > 0; half /= 2) {
            const unsigned below = detail::count_ones((bits >> position) & detail::low_mask(half));
            const unsigned skip = below <= k ? ~0U : 0U;
            position += half & skip;
            k -= below & skip;
        }
        return position;
    }

    /// Bit `plane` of each of `count` <= 64 symbols, as one word.
    static word gather_bits(const symbol_type* symbols, unsigned count, unsigned plane) noexcept {
        word bits = 0;
        for (unsigned t = 0; t < count; ++t) {
            bits |= word{(symbols[t] >> plane) & 1} << t;
        }
        return bits;
    }

    /// The reverse of gather_bits. Needs bit `plane` clear in each symbol.
    static void scatter_bits(word bits, symbol_type* symbols, unsigned count,
                             unsigned plane) noexcept {
        for (unsigned t = 0; t < count; ++t) {
            symbols[t] |= static_cast<symbol_type>((bits >> t) & 1) << plane;
        }
    }

    /// Prefetches an address, which need not lie inside any object.
    static void prefetch([[maybe_unused]] const void* base,
                         [[maybe_unused]] std::ptrdiff_t bytes) noexcept {
#ifdef __GNUC__
        const auto address =
            reinterpret_cast<std::uintptr_t>(base) + static_cast<std::uintptr_t>(bytes);
        // NOLINTNEXTLINE(performance-no-int-to-ptr): pointer arithmetic may not leave an object.
        __builtin_prefetch(reinterpret_cast<const void*>(address));
        asm volatile("");  // or GCC drops a function that only prefetches, as having no effect
#endif
    }

protected:
    /// A mask of the positions of [from, to) in the group that starts at position `start`.
    static word places_within(unsigned start, unsigned from, unsigned to) noexcept {
        return detail::low_mask_inclusive(to - start) &
               ~detail::low_mask(std::max(from, start) - start);
    }

    struct mask_run {
        word bits;
        unsigned start;
        unsigned length;
    };

    /// Clears the lowest run of ones in a mask that has one.
    static mask_run take_run(word& mask) noexcept {
        const auto start = static_cast<unsigned>(std::countr_zero(mask));
        const word bits = mask & ~(mask + (mask & (0 - mask)));
        mask ^= bits;
        return {bits, start, static_cast<unsigned>(std::countr_one(bits >> start))};
    }

    /// Keeps a word in a general register. For a few words, vectors and their sum take longer.
    static word scalar(word value) noexcept {
#ifdef __GNUC__
        asm("" : "+r"(value));
#endif
        return value;
    }

    /// Completes count_beside() with the group that holds i, given the count in the whole groups.
    template <unsigned W>
    static unsigned with_partial_group(unsigned beside, const word* words, unsigned i,
                                       unsigned after, fixed_width<W> width,
                                       symbol_type c) noexcept {
        const word hits = matches(words + std::size_t{i / detail::word_bits} * W, width, c);
        return detail::count_ones(hits & detail::low_mask(i % detail::word_bits)) + after +
               (beside ^ (0U - after));
    }

    /// All ones for each group that count_beside() takes.
    template <unsigned Groups>
    static const word* masks_beside(unsigned cut, unsigned after) noexcept {
        static constexpr auto masks = [] {
            std::array<word, std::size_t{3} * Groups> table{};
            for (unsigned at = 0; at < Groups; ++at) {
                table[at] = table[2 * Groups + at] = ~word{0};
            }
            return table;
        }();
        return &masks[Groups + after * Groups - cut];
    }

    /// Moves the symbols in [first, last) up one place. Reads the group before them.
    static void shift_up(const word* first, word* last, unsigned width) noexcept {
        while (last-- != first) {
            *last = (*last << 1) | (*(last - width) >> 63);
        }
    }

    /// Moves the symbols in [first, last) down one place. Reads the group after them.
    static void shift_down(word* first, const word* last, unsigned width) noexcept {
        for (; first != last; ++first) {
            *first = (*first >> 1) | (first[width] << 63);
        }
    }

    template <class Width>
    static void insert_in_group(word* group, Width width, unsigned i, symbol_type c) noexcept {
        for (unsigned plane = 0; plane < width; ++plane) {
            // Adding the upper part to itself shifts it.
            group[plane] += (group[plane] & ~detail::low_mask(i)) + (word{(c >> plane) & 1} << i);
        }
    }

    template <class Width, class Shift>
    static void erase_with(word* words, unsigned groups, Width width, unsigned i,
                           Shift shift) noexcept {
        word* group = words + std::size_t{i / detail::word_bits} * width;
        word* last = words + std::size_t{groups - 1} * width;
        const word below = detail::low_mask(i % detail::word_bits);
        for (unsigned plane = 0; plane < width; ++plane) {
            const word carry = group != last ? group[width + plane] << 63 : 0;
            group[plane] = (group[plane] & below) | ((group[plane] >> 1) & ~below) | carry;
        }
        if (group != last) {
            shift(group + width, last, width);
            for (unsigned plane = 0; plane < width; ++plane) {
                last[plane] >>= 1;
            }
        }
    }
};

}  // namespace DYNSEQ_INSTRUCTIONS

/// A string's type names its kernels. The tags of the others reach even a function that only
/// returns a string, so source files that disagree on the kernels do not link.
struct portable : portable_loops {};

}  // namespace dynseq::kernels
