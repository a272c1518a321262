// An unsigned integer as long as the offset of the longest chunk.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <dynseq/basics/bit_fields.hpp>

namespace dynseq::detail {

/// Its operations take time in its present length, not in its capacity.
class wide_integer {
public:
    /// 255 symbols of 4 bits, times a factor below 256.
    static constexpr unsigned max_bits = 1056;

    explicit wide_integer(std::uint32_t value = 0) noexcept : size_(value == 0 ? 0 : 1) {
        limbs_[0] = value;
    }

    template <class Reader>
    static wide_integer read(Reader& in, unsigned bits) noexcept {
        wide_integer value;
        for (unsigned done = 0; done < bits; done += limb_bits) {
            value.limbs_[value.size_++] =
                static_cast<std::uint32_t>(in.read(std::min(limb_bits, bits - done)));
        }
        value.trim();
        return value;
    }

    /// Needs a value below 2^bits.
    void write(bit_buffer& out, unsigned bits) const {
        for (unsigned done = 0; done < bits; done += limb_bits) {
            out.append(limb(done / limb_bits), std::min(limb_bits, bits - done));
        }
    }

    [[nodiscard]] std::uint32_t limb(unsigned i) const noexcept {
        return i < size_ ? limbs_[i] : 0;
    }
    [[nodiscard]] unsigned limb_count() const noexcept { return size_; }

    /// Becomes source * factor / divisor. Needs a divisor that leaves no remainder.
    void assign_scaled(const wide_integer& source, unsigned factor, unsigned divisor) noexcept {
        word carry = 0;
        size_ = source.size_;
        for (unsigned i = 0; i < size_; ++i, carry >>= limb_bits) {
            carry += word{source.limbs_[i]} * factor;
            limbs_[i] = static_cast<std::uint32_t>(carry);
        }
        limbs_[size_++] = static_cast<std::uint32_t>(carry);
        word rest = 0;
        for (unsigned i = divisor == 1 ? 0 : size_; i-- > 0; rest %= divisor) {
            rest = rest << limb_bits | limbs_[i];
            limbs_[i] = static_cast<std::uint32_t>(rest / divisor);
        }
        trim();
    }

    void add(const wide_integer& other) noexcept {
        const unsigned longer = std::max(size_, other.size_) + 1;
        word carry = 0;
        for (unsigned i = 0; i < longer; ++i, carry >>= limb_bits) {
            carry += word{limb(i)} + other.limb(i);
            limbs_[i] = static_cast<std::uint32_t>(carry);
        }
        size_ = longer;
        trim();
    }

    /// Needs other <= *this.
    void subtract(const wide_integer& other) noexcept {
        word borrow = 0;
        for (unsigned i = 0; i < size_; ++i) {
            const word difference = word{limbs_[i]} - other.limb(i) - borrow;
            limbs_[i] = static_cast<std::uint32_t>(difference);
            borrow = difference >> (word_bits - 1);
        }
        trim();
    }

    friend bool operator<(const wide_integer& a, const wide_integer& b) noexcept {
        unsigned i = std::max(a.size_, b.size_);
        while (i > 0 && a.limb(i - 1) == b.limb(i - 1)) {
            --i;
        }
        return i > 0 && a.limb(i - 1) < b.limb(i - 1);
    }

private:
    static constexpr unsigned limb_bits = 32;

    void trim() noexcept {
        while (size_ > 0 && limbs_[size_ - 1] == 0) {
            --size_;
        }
    }

    std::array<std::uint32_t, max_bits / limb_bits + 1> limbs_;
    unsigned size_;
};

}  // namespace dynseq::detail
