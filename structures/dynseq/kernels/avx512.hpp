// The kernels for AVX-512 with its population count. portable.hpp says what each one does.
#pragma once

#include <dynseq/kernels/avx2.hpp>
#include <utility>

#if defined(DYNSEQ_HAS_AVX2) && defined(__AVX512BW__) && defined(__AVX512VL__) && \
    defined(__AVX512VPOPCNTDQ__)
#define DYNSEQ_HAS_AVX512 1

// GCC 12 takes the "undefined vector" inside its own intrinsics for an uninitialized variable.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

namespace dynseq::kernels {

inline namespace DYNSEQ_INSTRUCTIONS {

struct avx512_loops : avx2_loops {
    static constexpr std::string_view name = "avx512";

    template <class T, std::size_t N>
    static unsigned last_at_most(const std::array<T, N>& row, T x) noexcept {
        if constexpr (N % lanes<T> != 0) {
            return avx2_loops::last_at_most(row, x);
        } else {
            unsigned count = 0;
            for (std::size_t j = 0; j < N; j += lanes<T>) {
                count += detail::count_ones(at_most(_mm512_loadu_si512(&row[j]), x));
            }
            return count - 1;
        }
    }

    template <int Delta, class T, std::size_t N>
    static void add_after(std::array<T, N>& row, unsigned index) noexcept {
        if constexpr (N % lanes<T> != 0) {
            avx2_loops::add_after<Delta>(row, index);
        } else {
            static_assert(N <= detail::word_bits);
            const word after = ~word{1} << index;
            for (std::size_t j = 0; j < N; j += lanes<T>) {
                _mm512_storeu_si512(&row[j],
                                    add_where<T, Delta>(_mm512_loadu_si512(&row[j]), after >> j));
            }
        }
    }

    static unsigned count(const word* words, unsigned groups, unsigned width,
                          symbol_type c) noexcept {
        return portable::count(words, groups, width, c);
    }

    template <unsigned W>
    static unsigned count(const word* words, unsigned groups, fixed_width<W> /*width*/,
                          symbol_type c) noexcept {
        static_assert(W <= 4);
        constexpr unsigned step = 8 / W * W;  // the words of the groups that fit one vector
        const __m512i pattern = pattern_of<W>(c);
        const auto others_in = [pattern](const word* at, unsigned count) {
            const __m512i planes = _mm512_mask_loadu_epi64(pattern, first_lanes(count), at);
            return _mm512_popcnt_epi64(or_across_group<W>(_mm512_xor_si512(planes, pattern)));
        };
        // The short vector comes first, to leave little to do after the loop's mispredicted end.
        const word* const last = words + groups * W / step * step;
        __m512i sums = others_in(last, groups * W % step);
        for (; words != last; words += step) {
            sums = _mm512_add_epi64(sums, others_in(words, step));
        }
        return groups * detail::word_bits - sum_of_groups<W>(sums);
    }

    template <unsigned W>
    class counter {
    public:
        explicit counter(symbol_type c) noexcept : pattern_(pattern_of<W>(c)) {}

        [[gnu::always_inline]] void add(const word* words, unsigned groups) noexcept {
            symbols_ += groups * detail::word_bits;
            for_vectors(words, groups, [](__m512i others) { return others; });
        }

        [[gnu::always_inline]] void add_first(const word* words, unsigned groups,
                                              unsigned symbols) noexcept {
            constexpr auto start = [](long long lane) { return lane / W * detail::word_bits; };
            symbols_ += symbols;
            // A lane keeps so many bits. A shift by 64 or more leaves no bit to drop.
            __m512i kept =
                _mm512_sub_epi64(_mm512_set1_epi64(symbols),
                                 _mm512_setr_epi64(0, start(1), start(2), start(3), start(4),
                                                   start(5), start(6), start(7)));
            for_vectors(words, groups, [&kept](__m512i others) {
                const __m512i dropped = _mm512_sllv_epi64(
                    _mm512_set1_epi64(-1), _mm512_max_epi64(kept, _mm512_setzero_si512()));
                kept = _mm512_sub_epi64(kept, _mm512_set1_epi64(8 / W * detail::word_bits));
                return _mm512_andnot_si512(dropped, others);
            });
        }

        [[nodiscard]] unsigned total() const noexcept {
            return symbols_ - sum_of_groups<W>(others_);
        }

    private:
        template <class Filter>
        [[gnu::always_inline]] void for_vectors(const word* words, unsigned groups,
                                                Filter filter) noexcept {
            const auto take = [&](__m512i planes) {
                const __m512i others = or_across_group<W>(_mm512_xor_si512(planes, pattern_));
                others_ = _mm512_add_epi64(others_, _mm512_popcnt_epi64(filter(others)));
            };
            unsigned left = groups * W;
            for (; left >= 8; left -= 8 / W * W, words += 8 / W * W) {
                take(_mm512_loadu_si512(words));
            }
            if (left > 0) {
                take(_mm512_mask_loadu_epi64(pattern_, first_lanes(left), words));
            }
        }

        __m512i pattern_;
        __m512i others_ = _mm512_setzero_si512();
        unsigned symbols_ = 0;
    };

    /// It takes few instructions, which lets independent queries overlap.
    template <unsigned Groups, unsigned W>
    static unsigned count_beside(const word* words, unsigned i, unsigned after,
                                 fixed_width<W> width, symbol_type c) noexcept {
        if constexpr (W == 3 || (Groups != 8 && Groups * W != 8)) {
            return avx2_loops::count_beside<Groups>(words, i, after, width, c);
        } else {
            const auto differences = [&](unsigned vector) {
                return _mm512_xor_si512(_mm512_loadu_si512(words + 8 * vector), pattern_of<W>(c));
            };
            const auto of_pairs = [&](unsigned vector) {
                const __m512i a = differences(vector);
                const __m512i b = differences(Groups * W > 8 ? vector + 1 : vector);
                return _mm512_or_si512(_mm512_unpacklo_epi64(a, b), _mm512_unpackhi_epi64(a, b));
            };
            __m512i others = W == 1 ? differences(0) : of_pairs(0);
            if constexpr (W == 4) {
                others = _mm512_or_si512(_mm512_shuffle_i64x2(others, of_pairs(2), 0x88),
                                         _mm512_shuffle_i64x2(others, of_pairs(2), 0xdd));
            }
            const __m512i starts = W == 1   ? _mm512_setr_epi64(0, 64, 128, 192, 256, 320, 384, 448)
                                   : W == 4 ? _mm512_setr_epi64(0, 128, 64, 192, 256, 384, 320, 448)
                                   : Groups == 8
                                       ? _mm512_setr_epi64(0, 256, 64, 320, 128, 384, 192, 448)
                                       : _mm512_setr_epi64(0, 0, 64, 64, 128, 128, 192, 192);
            const __m512i from_i = _mm512_sllv_epi64(
                _mm512_set1_epi64(-1), _mm512_subs_epu16(_mm512_set1_epi64(i), starts));
            const __m512i side =
                _mm512_xor_si512(from_i, _mm512_set1_epi64(static_cast<long long>(after) - 1));
            const __m128i counts =
                _mm512_cvtepi64_epi8(_mm512_popcnt_epi64(_mm512_andnot_si512(others, side)));
            const auto found = static_cast<unsigned>(
                                   _mm_cvtsi128_si32(_mm_sad_epu8(counts, _mm_setzero_si128()))) /
                               (8 / Groups);
            return (found ^ (0U - after)) + after;
        }
    }

    using avx2_loops::tally;

    /// Lane l counts the symbols whose lowest three bits are l.
    template <unsigned W>
        requires(W >= 3)
    static void tally(const word* words, unsigned from, unsigned to, fixed_width<W> /*width*/,
                      size_type* counts) noexcept {
        const auto spread = [](word bits) {
            return _mm512_set1_epi64(static_cast<long long>(bits));
        };
        __m512i all = _mm512_setzero_si512();
        __m512i high = all;
        const auto add = [&](unsigned start, word among) {
            const word* const group = words + start / detail::word_bits * W;
            const auto agreeing = [&](__m512i places, unsigned plane, __mmask8 lanes_with_zero) {
                return _mm512_ternarylogic_epi64(places,
                                                 _mm512_maskz_set1_epi64(lanes_with_zero, -1),
                                                 spread(group[plane]), 0x60);  // a & (b ^ c)
            };
            const __m512i places =
                agreeing(agreeing(agreeing(spread(among), 0, 0x55), 1, 0x33), 2, 0x0f);
            all = _mm512_add_epi64(all, _mm512_popcnt_epi64(places));
            if constexpr (W == 4) {
                high = _mm512_add_epi64(
                    high, _mm512_popcnt_epi64(_mm512_and_si512(places, spread(group[3]))));
            }
        };
        unsigned start = from - from % detail::word_bits;
        if (start + detail::word_bits < to) {
            add(start, ~detail::low_mask(from - start));
            while ((start += detail::word_bits) + detail::word_bits < to) {
                add(start, ~word{0});
            }
        }
        if (start < to) {
            add(start, places_within(start, from, to));
        }
        _mm512_storeu_si512(
            counts, _mm512_add_epi64(_mm512_loadu_si512(counts), _mm512_sub_epi64(all, high)));
        if constexpr (W == 4) {
            _mm512_storeu_si512(counts + 8, _mm512_add_epi64(_mm512_loadu_si512(counts + 8), high));
        }
    }

    using avx2_loops::erase_symbol;
    using avx2_loops::insert_symbol;

    /// Works on the vectors as they lie from the start, so that none is split across cache lines,
    /// and takes each carry from the neighbouring vector in a register.
    template <unsigned W>
        requires(W != 3)
    static void insert_symbol(word* words, unsigned groups, fixed_width<W> /*width*/, unsigned i,
                              symbol_type c) noexcept {
        const unsigned group_start = i / detail::word_bits * W;
        word* const first = words + group_start / 8 * 8;
        word* at = words + (groups * W - 1) / 8 * 8;
        __mmask8 used = first_lanes(static_cast<std::size_t>(words + groups * W - at));
        __m512i upper = _mm512_maskz_loadu_epi64(used, at);
        if (at != first) {
            const __m512i lower = _mm512_loadu_si512(at - 8);
            _mm512_mask_storeu_epi64(at, std::exchange(used, first_lanes(8)),
                                     shifted_up<W>(upper, lower));
            upper = lower;
            at -= 8;
        }
        for (; at != first; at -= 8) {
            const __m512i lower = _mm512_loadu_si512(at - 8);
            _mm512_storeu_si512(at, shifted_up<W>(upper, lower));
            upper = lower;
        }
        const auto lanes = static_cast<__mmask8>(detail::low_mask(W) << group_start % 8);
        const __m512i below =
            _mm512_set1_epi64(static_cast<long long>(detail::low_mask(i % detail::word_bits)));
        const __m512i bit =
            _mm512_maskz_set1_epi64(static_cast<__mmask8>(c << group_start % 8),
                                    static_cast<long long>(word{1} << i % detail::word_bits));
        const __m512i opened =
            _mm512_add_epi64(_mm512_add_epi64(upper, bit), _mm512_andnot_si512(below, upper));
        _mm512_mask_storeu_epi64(at, used & static_cast<__mmask8>(0xffU << group_start % 8),
                                 _mm512_mask_mov_epi64(shifted_up<W>(upper, upper), lanes, opened));
    }

    template <unsigned W>
        requires(W != 3)
    static void erase_symbol(word* words, unsigned groups, fixed_width<W> /*width*/,
                             unsigned i) noexcept {
        const unsigned group_start = i / detail::word_bits * W;
        word* at = words + group_start / 8 * 8;
        word* const last = words + (groups * W - 1) / 8 * 8;
        const __mmask8 in_last = first_lanes(static_cast<std::size_t>(words + groups * W - last));
        // The bits of the first vector that stay where they are.
        __m512i kept =
            _mm512_mask_set1_epi64(_mm512_maskz_set1_epi64(first_lanes(group_start % 8), -1),
                                   static_cast<__mmask8>(detail::low_mask(W) << group_start % 8),
                                   static_cast<long long>(detail::low_mask(i % detail::word_bits)));
        const auto shifted = [&kept](__m512i lower, __m512i upper) {
            const __m512i moved =
                _mm512_or_si512(_mm512_srli_epi64(lower, 1),
                                _mm512_slli_epi64(_mm512_alignr_epi64(upper, lower, W), 63));
            return _mm512_ternarylogic_epi64(kept, lower, moved, 0xca);
        };
        __m512i lower = _mm512_maskz_loadu_epi64(at == last ? in_last : first_lanes(8), at);
        for (; at != last; at += 8, kept = _mm512_setzero_si512()) {
            const __m512i upper =
                _mm512_maskz_loadu_epi64(at + 8 == last ? in_last : first_lanes(8), at + 8);
            _mm512_storeu_si512(at, shifted(lower, upper));
            lower = upper;
        }
        _mm512_mask_storeu_epi64(at, in_last, shifted(lower, _mm512_setzero_si512()));
    }

private:
    template <class T>
    static constexpr std::size_t lanes = 64 / sizeof(T);

    static __mmask8 first_lanes(std::size_t count) noexcept {
        return static_cast<__mmask8>((1U << count) - 1);
    }

    /// The planes of as many groups as fit a vector, if all their symbols are c.
    template <unsigned W>
    static __m512i pattern_of(symbol_type c) noexcept {
        constexpr auto repeat =
            static_cast<unsigned>(detail::low_mask(8 / W * W) / detail::low_mask(W));
        return _mm512_maskz_set1_epi64(static_cast<__mmask8>(c * repeat), -1);
    }

    template <unsigned W>
    static __m512i shifted_up(__m512i upper, __m512i lower) noexcept {
        return _mm512_or_si512(_mm512_slli_epi64(upper, 1),
                               _mm512_srli_epi64(_mm512_alignr_epi64(upper, lower, 8 - W), 63));
    }

    template <class T>
    static unsigned at_most(__m512i entries, T x) noexcept {
        if constexpr (sizeof(T) == 2) {
            return _mm512_cmple_epu16_mask(entries, _mm512_set1_epi16(static_cast<short>(x)));
        } else if constexpr (sizeof(T) == 4) {
            return _mm512_cmple_epu32_mask(entries, _mm512_set1_epi32(static_cast<int>(x)));
        } else {
            return _mm512_cmple_epu64_mask(entries, _mm512_set1_epi64(static_cast<long long>(x)));
        }
    }

    template <class T, int Delta>
    static __m512i add_where(__m512i entries, word mask) noexcept {
        if constexpr (sizeof(T) == 2) {
            return _mm512_mask_add_epi16(entries, static_cast<__mmask32>(mask), entries,
                                         _mm512_set1_epi16(Delta));
        } else if constexpr (sizeof(T) == 4) {
            return _mm512_mask_add_epi32(entries, static_cast<__mmask16>(mask), entries,
                                         _mm512_set1_epi32(Delta));
        } else {
            return _mm512_mask_add_epi64(entries, static_cast<__mmask8>(mask), entries,
                                         _mm512_set1_epi64(Delta));
        }
    }

    /// Needs the same value in each of a group's W lanes.
    template <unsigned W>
    static unsigned sum_of_groups(__m512i x) noexcept {
        const __m256i halves =
            _mm256_add_epi64(_mm512_castsi512_si256(x), _mm512_extracti64x4_epi64(x, 1));
        __m128i sum = _mm256_castsi256_si128(halves);
        if constexpr (W <= 2) {
            sum = _mm_add_epi64(sum, _mm256_extracti128_si256(halves, 1));
        }
        if constexpr (W == 1) {
            sum = _mm_add_epi64(sum, _mm_unpackhi_epi64(sum, sum));
        }
        return static_cast<unsigned>(_mm_cvtsi128_si32(sum));
    }

    /// Gives each lane the OR of the W lanes of its group.
    template <unsigned W>
    static __m512i or_across_group(__m512i x) noexcept {
        if constexpr (W == 1) {
            return x;
        } else if constexpr (W == 2) {
            return _mm512_or_si512(x, _mm512_shuffle_epi32(x, _MM_PERM_BADC));
        } else if constexpr (W == 3) {
            const __m512i next = _mm512_setr_epi64(1, 2, 0, 4, 5, 3, 6, 7);
            const __m512i previous = _mm512_setr_epi64(2, 0, 1, 5, 3, 4, 6, 7);
            return _mm512_or_si512(x, _mm512_or_si512(_mm512_permutexvar_epi64(next, x),
                                                      _mm512_permutexvar_epi64(previous, x)));
        } else {
            const __m512i pairs = or_across_group<2>(x);
            return _mm512_or_si512(pairs, _mm512_permutex_epi64(pairs, 0x4e));
        }
    }
};

}  // namespace DYNSEQ_INSTRUCTIONS

struct [[gnu::abi_tag("avx512")]] avx512 : avx512_loops {};

}  // namespace dynseq::kernels

#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic pop
#endif
#endif
