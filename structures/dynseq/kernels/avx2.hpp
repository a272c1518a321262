// The kernels for AVX2 with BMI2. portable.hpp says what each one does.
#pragma once

#if defined(__AVX2__) && defined(__BMI2__) && defined(__x86_64__)
#define DYNSEQ_HAS_AVX2 1

#include <dynseq/kernels/intrinsics.hpp>
#include <dynseq/kernels/portable.hpp>

namespace dynseq::kernels {

inline namespace DYNSEQ_INSTRUCTIONS {

struct avx2_loops : portable {
    static constexpr std::string_view name = "avx2";

    /// Needs entries below 2^63, as AVX2 compares 64-bit lanes as signed.
    template <class T, std::size_t N>
    static unsigned last_at_most(const std::array<T, N>& row, T x) noexcept {
        const __m256i limit = broadcast(x);
        unsigned bytes = 0;
        if constexpr (sizeof(T) == 8 && N % 16 == 0) {  // one mask serves four vectors
            const auto above = [&](std::size_t j) {
                return _mm256_packs_epi32(_mm256_cmpgt_epi64(load(&row[j]), limit),
                                          _mm256_cmpgt_epi64(load(&row[j + 4]), limit));
            };
            for (std::size_t j = 0; j < N; j += 16) {
                bytes += set_bytes(_mm256_packs_epi16(above(j), above(j + 8)));
            }
            return N - 1 - bytes / 2;
        }
        for (std::size_t j = 0; j < N; j += lanes<T>) {
            const __m256i entries = load(&row[j]);
            if constexpr (sizeof(T) == 2) {
                bytes += set_bytes(_mm256_cmpeq_epi16(_mm256_min_epu16(entries, limit), entries));
            } else if constexpr (sizeof(T) == 4) {
                bytes += set_bytes(_mm256_cmpeq_epi32(_mm256_min_epu32(entries, limit), entries));
            } else {
                bytes += 32 - set_bytes(_mm256_cmpgt_epi64(entries, limit));
            }
        }
        return bytes / unsigned{sizeof(T)} - 1;
    }

    template <int Delta, class T, std::size_t N>
    static void add_after(std::array<T, N>& row, unsigned index) noexcept {
        // A window into N zeros followed by N deltas.
        static constexpr auto steps = [] {
            std::array<T, 2 * N> table{};
            for (std::size_t j = N; j < 2 * N; ++j) {
                table[j] = static_cast<T>(Delta);
            }
            return table;
        }();
        const T* window = &steps[N - 1 - index];
        for (std::size_t j = 0; j < N; j += lanes<T>) {
            if constexpr (sizeof(T) == 2) {
                store(&row[j], _mm256_add_epi16(load(&row[j]), load(window + j)));
            } else if constexpr (sizeof(T) == 4) {
                store(&row[j], _mm256_add_epi32(load(&row[j]), load(window + j)));
            } else {
                store(&row[j], _mm256_add_epi64(load(&row[j]), load(window + j)));
            }
        }
    }

    using portable::count;

    template <unsigned W>
        requires(W == 1 || W == 2 || W == 4)
    static unsigned count(const word* words, unsigned groups, fixed_width<W> /*width*/,
                          symbol_type c) noexcept {
        counter<W> found(c);
        found.add(words, groups);
        return found.total();
    }

    template <unsigned W>
    class counter {
    public:
        explicit counter(symbol_type c) noexcept : pattern_(pattern_of<W>(c)), odd_(c) {}

        void add(const word* words, unsigned groups) noexcept {
            for (; W != 3 && groups >= 4; groups -= 4, words += std::size_t{4} * W) {
                take(differences<std::bit_ceil(W)>(words, pattern_));
                symbols_ += 4 * detail::word_bits;
            }
            odd_.add(words, groups);
        }

        void add_first(const word* words, unsigned groups, unsigned symbols) noexcept {
            if (W != 1 || groups % 4 != 0) {
                odd_.add_first(words, groups, symbols);
                return;
            }
            symbols_ += symbols;
            __m256i kept =
                _mm256_sub_epi64(broadcast(word{symbols}), _mm256_setr_epi64x(0, 64, 128, 192));
            // A shift by 64 or more leaves no bit to drop.
            for (; groups > 0; groups -= 4, words += 4) {
                const __m256i dropped = _mm256_sllv_epi64(
                    broadcast(~word{0}), _mm256_max_epi32(kept, _mm256_setzero_si256()));
                take(_mm256_andnot_si256(dropped, differences<1>(words, pattern_)));
                kept = _mm256_sub_epi64(kept, broadcast(word{4} * detail::word_bits));
            }
        }

        [[nodiscard]] unsigned total() const noexcept {
            return symbols_ - static_cast<unsigned>(sum_of_lanes(others_)) + odd_.total();
        }

    private:
        void take(__m256i others) noexcept {
            others_ = _mm256_add_epi64(others_, count_ones(others));
        }

        __m256i pattern_;
        __m256i others_ = _mm256_setzero_si256();
        unsigned symbols_ = 0;
        portable::counter<W> odd_;  // for the groups that fill no vector
    };

    using portable::count_beside;

    template <unsigned Groups>
        requires(Groups % 4 == 0)
    static unsigned count_beside(const word* words, unsigned i, unsigned after,
                                 fixed_width<4> width, symbol_type c) noexcept {
        const word* const masks = masks_beside<Groups>(i / detail::word_bits, after);
        const __m256i pattern = load(patterns[c].data());
        unsigned total = 0;
        for (unsigned group = 0; group < Groups; group += 4) {
            alignas(32) std::array<word, 4> found;
            store(found.data(), _mm256_andnot_si256(differences<4>(words + 4 * group, pattern),
                                                    load(masks + group)));
            asm("" : "+m"(found));  // loads take the lanes out sooner than shuffles do
            total += (detail::count_ones(found[0]) + detail::count_ones(found[1])) +
                     (detail::count_ones(found[2]) + detail::count_ones(found[3]));
        }
        return with_partial_group(total, words, i, after, width, c);
    }

    using portable::last_symbol;

    static symbol_type last_symbol(const word* group, fixed_width<2> /*width*/) noexcept {
        return static_cast<symbol_type>(
            _mm_movemask_pd(_mm_loadu_pd(reinterpret_cast<const double*>(group))));
    }

    static symbol_type last_symbol(const word* group, fixed_width<4> /*width*/) noexcept {
        return static_cast<symbol_type>(_mm256_movemask_pd(_mm256_castsi256_pd(load(group))));
    }

    static unsigned first_prefix(const std::array<symbol_type, 16>& firsts,
                                 const std::array<std::uint8_t, 16>& rests,
                                 symbol_type c) noexcept {
        const auto among = [&](unsigned at) {
            const __m256i shifts = _mm256_cvtepu8_epi32(_mm_loadu_si64(&rests[at]));
            const __m256i differs =
                _mm256_srlv_epi32(_mm256_xor_si256(load(&firsts[at]), broadcast(c)), shifts);
            return static_cast<unsigned>(_mm256_movemask_ps(
                _mm256_castsi256_ps(_mm256_cmpeq_epi32(differs, _mm256_setzero_si256()))));
        };
        return static_cast<unsigned>(std::countr_zero(among(0) | among(8) << 8));
    }

    template <class Width>
    static void insert_symbol(word* words, unsigned groups, Width width, unsigned i,
                              symbol_type c) noexcept {
        word* group = words + std::size_t{i / detail::word_bits} * width;
        word* const first = group + width;
        word* at = words + std::size_t{groups} * width;
        if (at - first < 4) [[unlikely]] {
            shift_up(first, at, width);
        } else {  // the lowest vector may overlap the next, which spares a loop over the odd words
            const auto shifted = [width](const word* source) {
                return _mm256_or_si256(_mm256_slli_epi64(load(source), 1),
                                       _mm256_srli_epi64(load(source - width), 63));
            };
            const __m256i lowest = shifted(first);
            for (at -= 4; at > first; at -= 4) {
                store(at, shifted(at));
            }
            store(first, lowest);
        }
        insert_in_group(group, width, i % detail::word_bits, c);
    }

    template <class Width>
    static void erase_symbol(word* words, unsigned groups, Width width, unsigned i) noexcept {
        erase_with(words, groups, width, i, [](word* at, word* last, unsigned step) {
            if (last - at < 4) [[unlikely]] {
                shift_down(at, last, step);
                return;
            }
            const auto shifted = [step](const word* source) {
                return _mm256_or_si256(_mm256_srli_epi64(load(source), 1),
                                       _mm256_slli_epi64(load(source + step), 63));
            };
            const __m256i highest = shifted(last - 4);
            for (; at < last - 4; at += 4) {
                store(at, shifted(at));
            }
            store(last - 4, highest);
        });
    }

    using portable::seek_token;

    /// Passes over 16 tokens at a time, and then finds the token among those with no branch.
    template <token_key Key>
    [[gnu::always_inline]] static token_place seek_token(const std::uint16_t* tokens,
                                                         unsigned count, token_fields fields,
                                                         size_type x, symbol_type c, bool from_back,
                                                         token_sums all) noexcept {
        const auto lanes_of = [](size_type value) {
            return broadcast(static_cast<std::uint16_t>(value));
        };
        const auto pairs_of = [&](__m256i lanes) { return _mm256_madd_epi16(lanes, lanes_of(1)); };
        const __m128i past_digit = _mm_cvtsi32_si128(static_cast<int>(fields.digit_bits));
        const __m128i past_literals = _mm_cvtsi32_si128(static_cast<int>(fields.literal_bits));
        const __m256i digit_mask = lanes_of(detail::low_mask(fields.digit_bits));
        const __m256i literal_mask = lanes_of(detail::low_mask(fields.literal_bits));
        const unsigned back = 0U - static_cast<unsigned>(from_back);
        const std::uint16_t* at = tokens + ((count - 1) / 16 * 16 & back);
        // Each is the sum of pairs of tokens, up to the end of the 16 that the loop is at.
        __m256i sizes = _mm256_setzero_si256();
        __m256i literals = sizes;
        __m256i fills = sizes;
        __m256i by_key[3];  // the amounts of the current 16 tokens, by token_key
        int left = static_cast<int>((static_cast<unsigned>(x) ^ back) +
                                    (static_cast<unsigned>(all.of(Key)) & back));
        int passed = 0;
        for (const int step = static_cast<int>((16 ^ back) - back);; at += step) {
            const __m256i rest = _mm256_srl_epi16(load(at), past_digit);
            const __m256i fill_lengths = _mm256_srl_epi16(rest, past_literals);
            by_key[1] = _mm256_and_si256(rest, literal_mask);
            by_key[0] = _mm256_add_epi16(fill_lengths, by_key[1]);
            by_key[2] = _mm256_and_si256(
                fill_lengths,
                _mm256_cmpeq_epi16(_mm256_and_si256(load(at), digit_mask), lanes_of(c)));
            sizes = _mm256_add_epi32(sizes, pairs_of(by_key[0]));
            literals = _mm256_add_epi32(literals, pairs_of(by_key[1]));
            fills = _mm256_add_epi32(fills, pairs_of(by_key[2]));
            const word halves = sum_of_lanes(pairs_of(by_key[static_cast<unsigned>(Key)]));
            passed = static_cast<int>(static_cast<unsigned>(halves + (halves >> 32)));
            if (passed > left) {
                break;
            }
            left -= passed;
        }
        const __m256i keys = by_key[static_cast<unsigned>(Key)];
        const __m256i limit = broadcast((static_cast<unsigned>(left) ^ back) +
                                        (static_cast<unsigned>(passed) & back));
        const __m256i ends = running_sums(pairs_of(keys));
        const __m256i are_beyond = _mm256_blend_epi16(
            _mm256_cmpgt_epi32(_mm256_sub_epi32(ends, _mm256_srli_epi32(keys, 16)), limit),
            _mm256_cmpgt_epi32(ends, limit), 0xaa);
        // The tokens that the sums include, but that lie on the other side of the found token's
        // start.
        const __m256i surplus = _mm256_xor_si256(are_beyond, broadcast(back));
        const auto less = [&](__m256i sums, __m256i part) {
            return _mm256_add_epi32(sums, _mm256_madd_epi16(part, surplus));
        };
        const __m256i low = less(sizes, by_key[0]);
        const __m256i high = less(literals, by_key[1]);
        const word both = sum_of_lanes(
            _mm256_add_epi32(_mm256_unpacklo_epi32(low, high), _mm256_unpackhi_epi32(low, high)));
        const word halves = sum_of_lanes(less(fills, by_key[2]));
        const auto before = [back](word side, size_type total) {
            return size_type{(static_cast<unsigned>(side) ^ back) +
                             ((static_cast<unsigned>(total) + 1) & back)};
        };
        return {static_cast<unsigned>(at - tokens) + 16 - set_bytes(are_beyond) / 2,
                {before(both, all.size), before(both >> 32, all.literals),
                 before(halves + (halves >> 32), all.fills)}};
    }

    // Zen 1 and Zen 2 run PDEP and PEXT as a loop over the mask, which the portable forms beat.
#if !defined(__znver1__) && !defined(__znver2__)
    static word extract_bits(word bits, word mask) noexcept { return _pext_u64(bits, mask); }
    static word deposit_bits(word bits, word mask) noexcept { return _pdep_u64(bits, mask); }

    static unsigned select_bit(word bits, unsigned k) noexcept {
        return static_cast<unsigned>(std::countr_zero(_pdep_u64(word{1} << k, bits)));
    }
#endif

    static word gather_bits(const symbol_type* symbols, unsigned count, unsigned plane) noexcept {
        const __m128i to_sign = _mm_cvtsi32_si128(static_cast<int>(31 - plane));
        word bits = 0;
        unsigned t = 0;
        const auto signs = [&](unsigned at) {
            return _mm256_sll_epi32(load(symbols + at), to_sign);
        };
        for (; t + 32 <= count; t += 32) {
            // Packing keeps the signs, but interleaves the vectors' halves.
            const __m256i bytes =
                _mm256_packs_epi16(_mm256_packs_epi32(signs(t), signs(t + 8)),
                                   _mm256_packs_epi32(signs(t + 16), signs(t + 24)));
            const __m256i in_order =
                _mm256_permutevar8x32_epi32(bytes, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
            bits |= word{static_cast<std::uint32_t>(_mm256_movemask_epi8(in_order))} << t;
        }
        for (; t + 8 <= count; t += 8) {
            bits |= static_cast<word>(_mm256_movemask_ps(_mm256_castsi256_ps(signs(t)))) << t;
        }
        return t == count ? bits : bits | portable::gather_bits(symbols + t, count - t, plane) << t;
    }

    static void scatter_bits(word bits, symbol_type* symbols, unsigned count,
                             unsigned plane) noexcept {
        const __m256i lane_bit = _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
        const __m256i plane_bit = broadcast(symbol_type{1} << plane);
        for (; count >= 8; count -= 8, symbols += 8, bits >>= 8) {
            const __m256i selected =
                _mm256_and_si256(broadcast(static_cast<unsigned>(bits)), lane_bit);
            const __m256i set = _mm256_and_si256(_mm256_cmpeq_epi32(selected, lane_bit), plane_bit);
            store(symbols, _mm256_or_si256(load(symbols), set));
        }
        portable::scatter_bits(bits, symbols, count, plane);
    }

private:
    template <class T>
    static constexpr std::size_t lanes = 32 / sizeof(T);

    static __m256i load(const void* from) noexcept {
        return _mm256_loadu_si256(static_cast<const __m256i*>(from));
    }

    static void store(void* to, __m256i value) noexcept {
        _mm256_storeu_si256(static_cast<__m256i*>(to), value);
    }

    template <class T>
    static __m256i broadcast(T x) noexcept {
        if constexpr (sizeof(T) == 2) {
            return _mm256_set1_epi16(static_cast<short>(x));
        } else if constexpr (sizeof(T) == 4) {
            return _mm256_set1_epi32(static_cast<int>(x));
        } else {
            return _mm256_set1_epi64x(static_cast<long long>(x));
        }
    }

    static word sum_of_lanes(__m256i sums) noexcept {
        const __m128i pair =
            _mm_add_epi64(_mm256_castsi256_si128(sums), _mm256_extracti128_si256(sums, 1));
        return static_cast<word>(
            _mm_cvtsi128_si64(_mm_add_epi64(pair, _mm_unpackhi_epi64(pair, pair))));
    }

    /// The inclusive prefix sums of the 32-bit lanes.
    static __m256i running_sums(__m256i sums) noexcept {
        sums = _mm256_add_epi32(sums, _mm256_slli_si256(sums, 4));
        sums = _mm256_add_epi32(sums, _mm256_slli_si256(sums, 8));
        const __m256i halves = _mm256_shuffle_epi32(sums, 0xff);
        return _mm256_add_epi32(sums, _mm256_permute2x128_si256(halves, halves, 0x08));
    }

    static unsigned set_bytes(__m256i mask) noexcept {
        return detail::count_ones(static_cast<unsigned>(_mm256_movemask_epi8(mask)));
    }

    /// The planes of a group that has only one symbol of four bits.
    alignas(32) static constexpr auto patterns = [] {
        std::array<std::array<word, 4>, 16> all{};
        for (unsigned at = 0; at < 64; ++at) {
            all[at / 4][at % 4] = detail::spread_bit(at / 4, at % 4);
        }
        return all;
    }();

    /// The planes of as many groups as fit a vector, if all their symbols are c.
    template <unsigned W>
    static __m256i pattern_of(symbol_type c) noexcept {
        const auto plane = [c](unsigned lane) {
            return static_cast<long long>(detail::spread_bit(c, lane % W));
        };
        return _mm256_setr_epi64x(plane(0), plane(1), plane(2), plane(3));
    }

    /// For four groups, in any order, a bit for each symbol that differs from the pattern.
    template <unsigned W>
    static __m256i differences(const word* words, __m256i pattern) noexcept {
        if constexpr (W == 1) {
            return _mm256_xor_si256(load(words), pattern);
        } else if constexpr (W == 2) {
            const __m256i a = differences<1>(words, pattern);
            const __m256i b = differences<1>(words + 4, pattern);
            return _mm256_or_si256(_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b));
        } else {
            const __m256i a = differences<2>(words, pattern);
            const __m256i b = differences<2>(words + 8, pattern);
            return _mm256_or_si256(_mm256_permute2x128_si256(a, b, 0x21),
                                   _mm256_blend_epi32(a, b, 0xf0));
        }
    }

    /// The set bits of each 64-bit lane, by a table of nibbles.
    static __m256i count_ones(__m256i bits) noexcept {
        const __m256i table = _mm256_broadcastsi128_si256(
            _mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
        const __m256i nibble = _mm256_set1_epi8(0x0f);
        const __m256i low = _mm256_shuffle_epi8(table, _mm256_and_si256(bits, nibble));
        const __m256i high =
            _mm256_shuffle_epi8(table, _mm256_and_si256(_mm256_srli_epi64(bits, 4), nibble));
        return _mm256_sad_epu8(_mm256_add_epi8(low, high), _mm256_setzero_si256());
    }
};

}  // namespace DYNSEQ_INSTRUCTIONS

struct [[gnu::abi_tag("avx2")]] avx2 : avx2_loops {};

}  // namespace dynseq::kernels
#endif
