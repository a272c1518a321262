// The kernels for AVX-512 with its population count. portable.hpp says what each one does.
#pragma once

#include <dynseq/tuned/kernels/avx2.hpp>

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

struct avx512 : avx2 {
    static constexpr std::string_view name = "avx512";

    template <class T, std::size_t N>
    static unsigned last_at_most(const std::array<T, N>& row, T x) noexcept {
        if constexpr (N % lanes<T> != 0) {
            return avx2::last_at_most(row, x);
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
            avx2::add_after<Delta>(row, index);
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
        constexpr auto repeat = static_cast<unsigned>(detail::low_mask(step) / detail::low_mask(W));
        const __m512i pattern = _mm512_maskz_set1_epi64(static_cast<__mmask8>(c * repeat), -1);
        const auto others_in = [pattern](const word* at, unsigned count) {
            const __m512i planes = _mm512_mask_loadu_epi64(pattern, first_lanes(count), at);
            return _mm512_popcnt_epi64(or_across_group<W>(_mm512_xor_si512(planes, pattern)));
        };
        unsigned left = groups * W;
        __m512i sums = _mm512_setzero_si512();
        for (; left > step; left -= step, words += step) {
            sums = _mm512_add_epi64(sums, others_in(words, step));
        }
        sums = _mm512_add_epi64(sums, others_in(words, left));
        // Each of a group's W lanes has counted the group.
        return groups * detail::word_bits -
               static_cast<unsigned>(_mm512_reduce_add_epi64(sums)) / W;
    }

    static void shift_up(word* words, std::size_t count, unsigned width) noexcept {
        const auto shift = [width](word* at, __mmask8 mask) {
            const __m512i own = _mm512_slli_epi64(_mm512_maskz_loadu_epi64(mask, at), 1);
            const __m512i carry = _mm512_srli_epi64(_mm512_maskz_loadu_epi64(mask, at - width), 63);
            _mm512_mask_storeu_epi64(at, mask, _mm512_or_si512(own, carry));
        };
        for (; count > 8; count -= 8) {
            shift(words + count - 8, first_lanes(8));
        }
        shift(words, first_lanes(count));
    }

    static void shift_down(word* words, std::size_t count, unsigned width) noexcept {
        const auto shift = [width](word* at, __mmask8 mask) {
            const __m512i own = _mm512_srli_epi64(_mm512_maskz_loadu_epi64(mask, at), 1);
            const __m512i carry = _mm512_slli_epi64(_mm512_maskz_loadu_epi64(mask, at + width), 63);
            _mm512_mask_storeu_epi64(at, mask, _mm512_or_si512(own, carry));
        };
        for (; count > 8; count -= 8, words += 8) {
            shift(words, first_lanes(8));
        }
        shift(words, first_lanes(count));
    }

private:
    template <class T>
    static constexpr std::size_t lanes = 64 / sizeof(T);

    static __mmask8 first_lanes(std::size_t count) noexcept {
        return static_cast<__mmask8>((1U << count) - 1);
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

}  // namespace dynseq::kernels

#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic pop
#endif
#endif
