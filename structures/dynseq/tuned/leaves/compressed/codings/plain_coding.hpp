// The codings that store each code as it is.
#pragma once

#include <dynseq/tuned/leaves/compressed/codings/tier_coding.hpp>
#include <dynseq/tuned/leaves/sampled_planes.hpp>

namespace dynseq::detail {

/// tier_coding documents the operations.
template <class Kernels, unsigned Width>
class plain_coding {
    /// Codes of one or two bits get rank samples, which take 2 or 3% of the space. Wider codes
    /// would need them so far apart that a scan from the nearer end is as short.
    using layout = std::conditional_t<Width <= 2, sampled_planes<Kernels, Width, most_literals, 8>,
                                      bit_planes<Kernels, kernels::fixed_width<Width>>>;

public:
    static constexpr layout planes{{}};
    static constexpr unsigned item_weight = Width <= 2 ? Width : Width - 1;

    static bool suits(tier_census census) noexcept { return census.width == Width; }
    static tier_estimate estimate(tier_census census) noexcept { return {census.length, Width}; }
    static unsigned width_at(unsigned planes_of_item) noexcept {
        return planes_of_item == Width ? Width : no_width;
    }
    static unsigned words_for(unsigned items, unsigned /*planes*/) noexcept {
        return static_cast<unsigned>(divide_up(planes.bytes_for(items), sizeof(word)));
    }

    static bool write(const word* plain, tier_header& header, word* out,
                      unsigned /*room*/) noexcept {
        header.items = header.length;
        std::memmove(out, plain,
                     divide_up<std::size_t>(header.length, word_bits) * Width * sizeof(word));
        if constexpr (Width <= 2) {
            planes.renew_samples(out, header.length, 0);
        }
        return true;
    }

    explicit plain_coding(const tier_view& tier) noexcept
        : tier_(tier), length_(tier.header->length) {}

    [[nodiscard]] ranked_digit find(unsigned i) const noexcept {
        const symbol_type code = planes.access(tier_.words, i);
        return {tier_.ranks(code) ? rank(i, code) : 0, code};
    }

    [[nodiscard, gnu::noinline]] unsigned rank(unsigned i, symbol_type code) const noexcept {
        return i == length_ ? tier_.total(code)
                            : planes.rank(tier_.words, length_, tier_.total(code), i, code);
    }

    [[nodiscard]] unsigned select(unsigned k, symbol_type code) const noexcept {
        return planes.select(tier_.words, length_, tier_.total(code), k, code);
    }

    [[nodiscard]] unsigned insert(unsigned i, symbol_type code) const noexcept {
        const unsigned before = tier_.ranks(code) ? rank(i, code) : 0;
        if (length_ % word_bits == 0) [[unlikely]] {
            planes.open_group(tier_.words, length_);
        }
        planes.insert(tier_.words, length_, i, code);
        ++tier_.header->items;
        return before;
    }

    [[nodiscard]] ranked_digit erase(unsigned i) const noexcept {
        const ranked_digit erased = find(i);
        planes.erase(tier_.words, length_, i);
        --tier_.header->items;
        return erased;
    }

    void tally(unsigned from, unsigned to, size_type* counts) const noexcept {
        planes.tally(tier_.words, length_, from, to, counts);
    }

    static tier_cursor cursor_at(unsigned i) noexcept { return {i, 0}; }

    digit_group read(tier_cursor& at, unsigned count) const noexcept {
        const word* const group = tier_.words + std::size_t{at.item} / word_bits * Width;
        const unsigned skip = at.item % word_bits;
        const word* const next = skip + count > word_bits ? group + Width : group;
        digit_group codes{};
        for (unsigned plane = 0; plane < Width; ++plane) {
            codes[plane] = group[plane] >> skip | next[plane] << 1 << (word_bits - 1 - skip);
        }
        at.item += count;
        return codes;
    }

    [[nodiscard]] bool is_sound() const noexcept {
        return tier_.header->items == length_ && planes.is_sound(tier_.words, length_);
    }

private:
    const tier_view& tier_;
    unsigned length_;
};

/// The coding for codes of no bits: a tier of one digit, or of none. It stores nothing.
class constant_coding {
public:
    static constexpr unsigned item_weight = 0;

    static bool suits(tier_census census) noexcept { return census.width == 0; }
    static tier_estimate estimate(tier_census /*census*/) noexcept { return {0, 0}; }
    static unsigned width_at(unsigned planes) noexcept { return planes == 0 ? 0 : no_width; }
    static unsigned words_for(unsigned /*items*/, unsigned /*planes*/) noexcept { return 0; }
    static bool write(const word* /*plain*/, tier_header& /*header*/, word* /*out*/,
                      unsigned /*room*/) noexcept {
        return true;
    }

    explicit constant_coding(const tier_view& /*tier*/) noexcept {}

    static ranked_digit find(unsigned i) noexcept { return {i, 0}; }
    static ranked_digit erase(unsigned i) noexcept { return {i, 0}; }
    static unsigned insert(unsigned i, symbol_type /*code*/) noexcept { return i; }
    static unsigned rank(unsigned i, symbol_type /*code*/) noexcept { return i; }
    static unsigned select(unsigned k, symbol_type /*code*/) noexcept { return k; }
    static void tally(unsigned from, unsigned to, size_type* counts) noexcept {
        counts[0] += to - from;
    }
    static tier_cursor cursor_at(unsigned /*i*/) noexcept { return {}; }
    static digit_group read(tier_cursor& /*at*/, unsigned /*count*/) noexcept { return {}; }
    static bool is_sound() noexcept { return true; }
};

}  // namespace dynseq::detail
