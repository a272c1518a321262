// Integers of any width at any bit offset. An array of them needs one spare word at its end.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <dynseq/basics/bits.hpp>
#include <vector>

namespace dynseq::detail {

/// Needs width <= 64.
[[gnu::always_inline]] inline word load_bits(const word* words, std::size_t at,
                                             unsigned width) noexcept {
    const word* pair = words + at / word_bits;
    const std::size_t shift = at % word_bits;
    return (pair[0] >> shift | pair[1] << 1 << (word_bits - 1 - shift)) & low_mask_inclusive(width);
}

/// The widest field that one load of eight bytes always covers.
inline constexpr unsigned short_field_bits = 57;

/// Needs width <= short_field_bits. It is ready a few cycles before load_bits().
[[gnu::always_inline]] inline word load_short_bits(const word* words, std::size_t at,
                                                   unsigned width) noexcept {
    if constexpr (std::endian::native == std::endian::little) {
        word bytes;
        std::memcpy(&bytes, reinterpret_cast<const char*>(words) + at / 8, sizeof bytes);
        return bytes >> at % 8 & low_mask(width);
    } else {
        return load_bits(words, at, width);
    }
}

/// Needs a value that fits the width.
[[gnu::always_inline]] inline void store_bits(word* words, std::size_t at, unsigned width,
                                              word value) noexcept {
    word* pair = words + at / word_bits;
    const std::size_t shift = at % word_bits;
    const word mask = low_mask_inclusive(width);
    pair[0] = (pair[0] & ~(mask << shift)) | value << shift;
    if (shift + width > word_bits) {
        pair[1] = (pair[1] & ~(mask >> (word_bits - shift))) | value >> (word_bits - shift);
    }
}

/// Copies bits between two arrays that do not overlap.
[[gnu::noinline]] inline void copy_bits(word* to, std::size_t to_at, const word* from,
                                        std::size_t from_at, std::size_t count) noexcept {
    const auto head = static_cast<unsigned>(std::min(count, (0 - to_at) % word_bits));
    store_bits(to, to_at, head, load_bits(from, from_at, head));
    to += (to_at + head) / word_bits;
    from += (from_at + head) / word_bits;
    from_at = (from_at + head) % word_bits;
    count -= head;
    for (std::size_t at = 0; at < count / word_bits; ++at) {
        to[at] = load_bits(from + at, from_at, word_bits);
    }
    const auto tail = static_cast<unsigned>(count % word_bits);
    store_bits(to + count / word_bits, 0, tail, load_bits(from + count / word_bits, from_at, tail));
}

/// A place in an array of words.
struct bit_address {
    word* words;
    std::size_t at;

    [[nodiscard, gnu::always_inline]] word load(std::size_t offset, unsigned width) const noexcept {
        return load_bits(words, at + offset, width);
    }

    [[nodiscard, gnu::always_inline]] word load_short(std::size_t offset,
                                                      unsigned width) const noexcept {
        return load_short_bits(words, at + offset, width);
    }

    void store(std::size_t offset, unsigned width, word value) const noexcept {
        store_bits(words, at + offset, width, value);
    }
};

/// Collects the bits that are to be written into a superblock.
class bit_buffer {
public:
    [[nodiscard]] std::size_t size() const noexcept { return size_; }
    [[nodiscard]] std::size_t allocated_bytes() const noexcept {
        return words_.capacity() * sizeof(word);
    }

    [[nodiscard, gnu::always_inline]] word load(std::size_t at, unsigned width) const noexcept {
        return load_bits(words_.data(), at, width);
    }

    [[nodiscard]] const word* data() const noexcept { return words_.data(); }

    void clear() noexcept { size_ = 0; }
    void shorten_to(std::size_t size) noexcept { size_ = size; }

    [[gnu::noinline]] void append(word value, unsigned width) {
        store_bits(extend(width), size_, width, value);
        size_ += width;
    }

    [[gnu::noinline]] void append(const word* from, std::size_t at, std::size_t count) {
        copy_bits(extend(count), size_, from, at, count);
        size_ += count;
    }

private:
    word* extend(std::size_t bits) {
        if ((size_ + bits) / word_bits + 2 > words_.size()) {
            words_.resize((size_ + bits) / word_bits + 2);
        }
        return words_.data();
    }

    std::vector<word> words_;
    std::size_t size_ = 0;
};

}  // namespace dynseq::detail
