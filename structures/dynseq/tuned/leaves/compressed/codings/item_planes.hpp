// Items that each stand for several codes. They lie as bit planes, so that one population count per
// plane adds up a field of 64 of them. The *spare* items of the last group are zeros.
#pragma once

#include <dynseq/tuned/leaves/bit_planes.hpp>
#include <dynseq/tuned/leaves/compressed/codings/tier_coding.hpp>

namespace dynseq::detail {

/// weigh(group, among) gives what the items of a group that `among` selects add up to. A `total`
/// is that of all the groups, with their spare items.
template <class Kernels>
class item_planes {
public:
    struct place {
        unsigned item;
        unsigned before;
    };

    static unsigned words_for(unsigned items, unsigned planes) noexcept {
        return divide_up(items, word_bits) * planes;
    }

protected:
    explicit item_planes(const tier_view& tier) noexcept
        : tier_(tier), planes_(tier.header->planes) {}

    [[nodiscard]] const tier_view& tier() const noexcept { return tier_; }
    [[nodiscard]] unsigned planes() const noexcept { return planes_; }
    [[nodiscard]] unsigned items() const noexcept { return tier_.header->items; }
    [[nodiscard]] unsigned spare() const noexcept { return (0 - items()) % word_bits; }
    [[nodiscard]] word* group_of(unsigned item) const noexcept {
        return tier_.words + std::size_t{item / word_bits} * planes_;
    }

    [[nodiscard]] unsigned get(unsigned item) const noexcept {
        return layout().access(tier_.words, item);
    }

    void set(unsigned item, unsigned value) const noexcept {
        word* const group = group_of(item);
        for (unsigned plane = 0; plane < planes_; ++plane) {
            group[plane] ^= (group[plane] ^ spread_bit(value, plane)) & word{1} << item % word_bits;
        }
    }

    [[gnu::noinline]] void open(unsigned item, unsigned value) const noexcept {
        if (spare() == 0) {
            layout().open_group(tier_.words, items());
        }
        layout().insert(tier_.words, tier_.header->items++, item, value);
    }

    [[gnu::noinline]] void close(unsigned item) const noexcept {
        layout().erase(tier_.words, tier_.header->items--, item);
    }

    /// The first item at which the sum exceeds x, from the nearer end.
    template <class Weigh>
    [[nodiscard]] place seek(unsigned x, unsigned total, Weigh weigh) const noexcept {
        place at{0, 0};
        if (2 * x > total) {
            for (at = {items() + spare(), total}; at.before > x;) {
                at.item -= word_bits;
                at.before -= weigh_group(at.item, weigh);
            }
        } else {
            for (unsigned through = 0; (through += weigh_group(at.item, weigh)) <= x;) {
                at = {at.item + word_bits, through};
            }
        }
        const word* const group = group_of(at.item);
        unsigned passed = 0;
        for (unsigned half = word_bits / 2; half > 0; half /= 2) {
            passed += at.before + weigh(group, low_mask(passed + half)) <= x ? half : 0;
        }
        return {at.item + passed, at.before + weigh(group, low_mask(passed))};
    }

    template <class Weigh>
    [[nodiscard]] unsigned sum_before(unsigned item, unsigned total, Weigh weigh) const noexcept {
        const bool from_back = 2 * item > items();
        const unsigned group_start = item - item % word_bits;
        unsigned sum = 0;
        for (unsigned first = from_back ? group_start : 0;
             first < (from_back ? items() : group_start); first += word_bits) {
            sum += weigh_group(first, weigh);
        }
        return (from_back ? total - sum : sum) +
               weigh(group_of(item), low_mask(item - group_start));
    }

    template <class Weigh>
    [[nodiscard]] bool adds_up_to(unsigned total, Weigh weigh) const noexcept {
        unsigned sum = 0;
        for (unsigned first = 0; first < items(); first += word_bits) {
            sum += weigh_group(first, weigh);
        }
        return sum == total;
    }

    [[nodiscard]] bool ends_in_zeros() const noexcept {
        return layout().is_sound(tier_.words, items());
    }

    /// Takes the items in order.
    class writer {
    public:
        writer(tier_header& header, word* out, unsigned room) noexcept
            : header_(header), out_(out), most_(room / header.planes * word_bits) {}

        void add(unsigned value) noexcept {
            group_[count_++ % word_bits] = value;
            if (count_ % word_bits == 0) {
                flush(word_bits);
            }
        }

        /// Whether they all had room.
        bool finish() noexcept {
            flush(count_ % word_bits);
            header_.items = static_cast<std::uint16_t>(count_);
            return count_ <= most_;
        }

    private:
        void flush(unsigned count) noexcept {
            if (count_ <= most_) {
                bit_planes<Kernels, unsigned>(header_.planes)
                    .append(out_, count_ - count, std::span(group_).first(count));
            }
        }

        tier_header& header_;
        word* out_;
        unsigned most_;
        unsigned count_ = 0;
        std::array<symbol_type, word_bits> group_;
    };

private:
    [[nodiscard]] auto layout() const noexcept { return bit_planes<Kernels, unsigned>(planes_); }

    [[nodiscard]] unsigned weigh_group(unsigned first, auto weigh) const noexcept {
        Kernels::meter::count(work::words, planes_);
        return weigh(group_of(first), ~word{0});
    }

    const tier_view& tier_;
    unsigned planes_;
};

}  // namespace dynseq::detail
