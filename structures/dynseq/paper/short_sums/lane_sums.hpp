// Lemma 1 on a machine with vectors: the prefix sums of fewer than 64 entries, each in a lane of 32
// bits. A search is one comparison of all lanes, and an update one addition.
//
//     | 0 | first entry | first two | ... | total | total ... |
#pragma once

#include <dynseq/kernels/native.hpp>
#include <dynseq/paper/short_sums/short_sums.hpp>

namespace dynseq::detail {

/// It has the calls of short_sums, for totals below 2^32. The second half of the lanes is in use
/// only from 32 entries on.
template <class Meter>
struct lane_sums {
    using half = std::array<std::uint32_t, 32>;

    static constexpr unsigned half_lanes = half{}.size();
    static constexpr unsigned half_words = sizeof(half) / sizeof(word);

    static constexpr bool can_hold(unsigned capacity, size_type most_total) noexcept {
        return capacity < 2 * half_lanes && most_total >> 32 == 0;
    }

    static constexpr unsigned words(unsigned capacity) noexcept {
        return (capacity / half_lanes + 1) * half_words;
    }

    template <class Entry>
    static void assign(word* data, unsigned count, Entry entry) noexcept {
        Meter::count(work::words, words(count));
        size_type total = 0;
        for (unsigned i = 0; i < 2 * words(count); ++i) {
            reinterpret_cast<std::uint32_t*>(data)[i] = static_cast<std::uint32_t>(total);
            total += i < count ? entry(i) : 0;
        }
    }

    [[nodiscard, gnu::always_inline]] static size_type sum(const word* data, unsigned i) noexcept {
        Meter::count(work::words);
        return reinterpret_cast<const std::uint32_t*>(data)[i];
    }

    [[nodiscard, gnu::always_inline]] static found_entry search(const word* data, unsigned count,
                                                                size_type x) noexcept {
        Meter::count(work::words, words(count));
        const auto* const halves = reinterpret_cast<const half*>(data);
        const auto target = static_cast<std::uint32_t>(x);
        unsigned index = kernels::native::last_at_most(halves[0], target);
        if (count >= half_lanes) [[unlikely]] {
            index +=
                halves[1][0] <= target ? kernels::native::last_at_most(halves[1], target) + 1 : 0;
        }
        if (index >= count) [[unlikely]] {
            index = count - 1;
            asm volatile("");  // forces a branch, as a minimum would delay the descent
        }
        return {index, sum(data, index)};
    }

    [[gnu::always_inline]] static void update(word* data, unsigned count, unsigned i,
                                              std::int64_t delta) noexcept {
        Meter::count(work::words, words(count));
        auto* lanes = reinterpret_cast<std::uint32_t*>(data);
        for (unsigned first = 0; first <= count; first += half_lanes, lanes += half_lanes) {
            for (unsigned lane = 0; lane < half_lanes; ++lane) {
                const bool is_after = static_cast<int>(lane) > static_cast<int>(i - first);
                lanes[lane] += is_after ? static_cast<std::uint32_t>(delta) : 0;
            }
        }
    }
};

}  // namespace dynseq::detail
