// A few digits on their way between superblocks, as bit planes: plane p has bit p of each.
#pragma once

#include <algorithm>
#include <array>
#include <dynseq/basics/bit_fields.hpp>
#include <dynseq/kernels/native.hpp>
#include <dynseq/paper/constants.hpp>
#include <span>
#include <vector>

namespace dynseq::detail {

/// At most 64 digits. All bits beyond them are 0.
struct digit_batch {
    static digit_batch of(symbol_type c) noexcept {
        return {{c & 1, c >> 1 & 1, c >> 2 & 1, c >> 3}, 1};
    }

    [[gnu::noinline]] static digit_batch of(std::span<const std::uint8_t> digits) noexcept {
        digit_batch made{{}, static_cast<unsigned>(digits.size())};
        std::array<symbol_type, word_bits> wide;
        std::ranges::copy(digits, wide.begin());
        for (unsigned plane = 0; plane < most_digit_bits; ++plane) {
            made.planes[plane] = kernels::native::gather_bits(wide.data(), made.size, plane);
        }
        return made;
    }

    [[nodiscard]] symbol_type operator[](unsigned i) const noexcept {
        word c = 0;
        for (unsigned plane = 0; plane < most_digit_bits; ++plane) {
            c |= (planes[plane] >> i & 1) << plane;
        }
        return static_cast<symbol_type>(c);
    }

    /// A bit for each digit that is c.
    [[nodiscard]] word places_of(symbol_type c) const noexcept {
        return kernels::native::matches(planes.data(), most_digit_bits, c) &
               low_mask_inclusive(size);
    }

    [[nodiscard]] unsigned count(symbol_type c) const noexcept { return count_ones(places_of(c)); }

    /// Needs from < size.
    [[nodiscard]] digit_batch slice(unsigned from, unsigned most) const noexcept {
        digit_batch part{{}, std::min(most, size - from)};
        for (unsigned plane = 0; plane < most_digit_bits; ++plane) {
            part.planes[plane] = planes[plane] >> from & low_mask_inclusive(part.size);
        }
        return part;
    }

    /// Needs size < 64, and room.
    void append(const digit_batch& more) noexcept {
        for (unsigned plane = 0; plane < most_digit_bits; ++plane) {
            planes[plane] |= more.planes[plane] << size;
        }
        size += more.size;
    }

    [[gnu::noinline]] void append_to(std::vector<std::uint8_t>& out) const {
        std::array<symbol_type, word_bits> wide{};
        for (unsigned plane = 0; plane < most_digit_bits; ++plane) {
            kernels::native::scatter_bits(planes[plane], wide.data(), size, plane);
        }
        out.insert(out.end(), wide.begin(), wide.begin() + size);
    }

    std::array<word, most_digit_bits> planes{};
    unsigned size = 0;
};

/// The digits of two chunks at most, and of a group that is inserted among them.
class digit_run {
public:
    explicit digit_run(unsigned width) noexcept : width_(width), plane_words_(all_words / width) {
        for (unsigned plane = 0; plane < width; ++plane) {
            words_[std::size_t{plane} * plane_words_] = 0;
        }
    }

    [[nodiscard]] unsigned size() const noexcept { return size_; }
    [[nodiscard]] symbol_type operator[](unsigned i) const noexcept { return group(i, i + 1)[0]; }

    /// The first 64 digits of [from, end), or all.
    [[nodiscard]] digit_batch group(unsigned from, unsigned end) const noexcept {
        digit_batch part{{}, std::min(word_bits, end - from)};
        for (unsigned plane = 0; plane < width_; ++plane) {
            part.planes[plane] =
                load_bits(&words_[std::size_t{plane} * plane_words_], from, part.size);
        }
        return part;
    }

    /// Occurrences of c in [0, end).
    [[nodiscard]] unsigned rank(unsigned end, symbol_type c) const noexcept {
        unsigned found = 0;
        for (unsigned from = 0; from < end; from += word_bits) {
            found += group(from, end).count(c);
        }
        return found;
    }

    /// The c that has k others before it. There must be one.
    [[nodiscard]] unsigned select(unsigned k, symbol_type c) const noexcept {
        for (unsigned from = 0;; from += word_bits) {
            const word places = group(from, size_).places_of(c);
            if (k < count_ones(places)) {
                return from + kernels::native::select_bit(places, k);
            }
            k -= count_ones(places);
        }
    }

    void append(const digit_batch& more) noexcept {
        const unsigned used = size_ % word_bits;
        for (unsigned plane = 0; plane < width_; ++plane) {
            word* const last = &words_[plane * plane_words_ + size_ / word_bits];
            last[0] |= more.planes[plane] << used;
            last[1] = more.planes[plane] >> 1 >> (word_bits - 1 - used);
        }
        size_ += more.size;
    }

    [[gnu::noinline]] void append(const digit_run& source, unsigned from, unsigned end) noexcept {
        for (; from < end; from += word_bits) {
            append(source.group(from, end));
        }
    }

private:
    static constexpr unsigned all_words = 2 * most_chunk_bits / word_bits + 4 * most_digit_bits;

    std::array<word, all_words> words_;
    unsigned width_;
    unsigned plane_words_;
    unsigned size_ = 0;
};

}  // namespace dynseq::detail
