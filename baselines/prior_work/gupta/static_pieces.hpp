// Two ways to keep the symbols of a static_digits. Both cut them into pieces of at most a word, and
// read a block of pieces from its start.
#pragma once

#include <dynseq/paper/leaves/enumerative_code.hpp>
#include <dynseq/paper/leaves/packed_leaf.hpp>
#include <utility>

#include "baselines/prior_work/gupta/packed_array.hpp"

namespace dynseq::prior {

/// Uncompressed pieces of one word each.
template <class Meter>
class plain_pieces {
public:
    plain_pieces() = default;

    plain_pieces(unsigned width, std::span<const std::uint8_t> text)
        : width_(width), symbols_(text.size() + length(), size_type{1} << width) {
        for (size_type i = 0; i < text.size(); i += length()) {
            symbols_.set_run(
                i, length(),
                pack(width, text.subspan(i, std::min<size_type>(length(), text.size() - i))));
        }
    }

    static detail::word pack(unsigned width, std::span<const std::uint8_t> symbols) noexcept {
        detail::word piece = 0;
        for (std::size_t i = 0; i < symbols.size(); ++i) {
            piece |= detail::word{symbols[i]} << (i * width);
        }
        return piece;
    }

    [[nodiscard]] unsigned length() const noexcept { return detail::word_bits / width_; }

    /// Wider symbols have more counts per block, so their blocks are longer to keep the counts
    /// small beside the text.
    [[nodiscard]] unsigned per_block() const noexcept { return std::max(2U << width_, 8U); }

    /// Stands at one piece of a block.
    struct reader {
        const plain_pieces& pieces;
        size_type i;

        [[nodiscard]] detail::word piece() const noexcept {
            return pieces.symbols_.run(i, pieces.length());
        }
        [[nodiscard]] unsigned count(symbol_type c) const noexcept {
            return detail::count_ones(
                detail::places_of(c, piece(), pieces.width_, pieces.length()));
        }
        void next() noexcept { i += pieces.length(); }
    };

    [[nodiscard]] reader read(size_type block) const noexcept {
        return {*this, block * per_block() * length()};
    }
    [[nodiscard]] size_type allocated_bytes() const noexcept { return symbols_.allocated_bytes(); }

private:
    unsigned width_ = 1;
    packed_array<Meter> symbols_;
};

/// Pieces of bits, each as its number of ones and its index among those with as many. They are
/// short enough for a table of under n / 16 bits to decode them.
template <class Meter>
class coded_pieces {
public:
    coded_pieces() = default;

    coded_pieces(unsigned /*width*/, std::span<const std::uint8_t> text)
        : length_(std::clamp(detail::bits_for(text.size()), 11U, 23U) - 8),
          classes_(text.size() / length_ + 1, length_ + 1),
          strings_(size_type{1} << length_, size_type{1} << length_) {
        for (unsigned ones = 0, first = 0; ones <= length_; ++ones) {
            const auto size = static_cast<unsigned>(detail::binomial(length_, ones));
            firsts_[ones] = std::exchange(first, first + size);
            offset_bits_[ones] = static_cast<std::uint8_t>(std::bit_width(size - 1));
        }
        std::vector<std::uint16_t> offsets(size_type{1} << length_);
        std::array<std::uint16_t, 16> placed{};
        for (detail::word piece = 0; piece < offsets.size(); ++piece) {
            offsets[piece] = placed[detail::count_ones(piece)]++;
            strings_.set(firsts_[detail::count_ones(piece)] + offsets[piece], piece);
        }
        detail::bit_buffer code;
        starts_ = {text.size() / length_ / per_block() + 1, text.size() + 1};
        for (size_type k = 0; k * length_ <= text.size(); ++k) {
            if (k % per_block() == 0) {
                starts_.set(k / per_block(), code.size());
            }
            const auto rest = text.subspan(k * length_);
            const auto piece =
                plain_pieces<Meter>::pack(1, rest.first(std::min<size_type>(length_, rest.size())));
            classes_.set(k, detail::count_ones(piece));
            code.append(offsets[piece], offset_bits_[detail::count_ones(piece)]);
        }
        offsets_ = {code.size(), 2};
        for (size_type at = 0; at < code.size(); at += detail::word_bits) {
            offsets_.set_run(at, detail::word_bits, code.load(at, detail::word_bits));
        }
    }

    [[nodiscard]] unsigned length() const noexcept { return length_; }
    [[nodiscard]] static constexpr unsigned per_block() noexcept { return 32; }

    struct reader {
        const coded_pieces& pieces;
        size_type k;
        size_type at;
        size_type ones;

        [[nodiscard]] detail::word piece() const noexcept {
            return pieces.strings_[pieces.firsts_[ones] +
                                   pieces.offsets_.run(at, pieces.offset_bits_[ones])];
        }
        [[nodiscard]] unsigned count(symbol_type c) const noexcept {
            return static_cast<unsigned>(c == 1 ? ones : pieces.length_ - ones);
        }
        void next() noexcept {
            at += pieces.offset_bits_[ones];
            ones = pieces.classes_[++k];
        }
    };

    [[nodiscard]] reader read(size_type block) const noexcept {
        return {*this, block * per_block(), starts_[block], classes_[block * per_block()]};
    }

    [[nodiscard]] size_type allocated_bytes() const noexcept {
        return classes_.allocated_bytes() + offsets_.allocated_bytes() + starts_.allocated_bytes() +
               strings_.allocated_bytes();
    }

private:
    unsigned length_ = 1;
    packed_array<Meter> classes_;
    packed_array<Meter> offsets_;
    packed_array<Meter> starts_;   // of each block's offsets
    packed_array<Meter> strings_;  // by class, then offset
    std::array<unsigned, 16> firsts_{};
    std::array<std::uint8_t, 16> offset_bits_{};
};

}  // namespace dynseq::prior
