// Where the parts of a compressed leaf lie.
//
//     | header | counts | common tier | rare tier | tokens |
//
// A *fill* is a run of one digit that is stored as that digit and a length, as in word-aligned
// bitmap compression. The leaf's long runs are fills. All its other digits are *literals*, and lie
// side by side in the two *tiers*. A *token* holds one fill and the number of literals after it. A
// leaf without tokens has only literals.
//
//     digits:  c a b b b b b b b a c      literals:  c a a c
//     tokens:  (no fill, 2 literals) (7 times b, 2 literals)
//
// The *palette* orders the digits by their frequency among the literals, and a digit's *place* is
// its index in that order. The common tier has a short *code* for each literal: its place, or else
// the *escape*, which says that the rare tier has the rest. A digit is *covered* if one of the
// tiers has a code for it. Any other digit is always a fill, however short its run.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <dynseq/basics/bits.hpp>
#include <dynseq/basics/concepts.hpp>

namespace dynseq::detail {

/// Sixteen numbers below 16.
struct nibble_table {
    [[nodiscard]] unsigned operator[](unsigned index) const noexcept {
        return static_cast<unsigned>(nibbles >> 4 * index & 15);
    }

    /// Needs each number once.
    [[nodiscard]] nibble_table inverse() const noexcept {
        word other = 0;
        for (unsigned index = 0; index < 16; ++index) {
            other |= word{index} << 4 * (*this)[index];
        }
        return {other};
    }

    word nibbles = 0xfedcba9876543210;
};

struct tier_header {
    std::uint16_t length;  // the codes that the tier holds
    std::uint16_t items;   // the values that its coding stores for them, such as gaps or runs
    std::uint16_t start;   // in words from the start of the block
    std::uint8_t planes;   // of an item
    std::uint8_t coding;   // its number in tier_codings
};

enum class leaf_phase : std::uint8_t {
    settled,  // coded, with nothing pending
    fresh,    // erasing has had it coded anew, so it may now fit beside a neighbour
    heavy,    // its best coding would overfill it, so it is split when its budget next runs out
    open,     // it is being appended to, and has yet to be coded
};

/// The token of the last insert, and what lies before it. Edits often follow one another closely.
struct leaf_finger {
    std::uint32_t position;
    std::uint32_t fills;  // the digits before it in fills of `digit`
    std::uint16_t literals;
    std::uint16_t index;
    std::uint16_t digit;   // 16 or more if the fills were not counted
    std::uint16_t is_set;  // any other update clears it
};

/// Saved files hold these bytes.
struct leaf_header {
    nibble_table digit_at;  // the palette: the digit at each place
    nibble_table place_of;
    std::array<tier_header, 2> tiers;
    std::int32_t recode_budget;  // the bits that may change until the leaf is coded anew
    std::uint16_t token_start;
    std::uint16_t tokens;
    std::uint16_t words;
    std::uint8_t digit_bits;
    std::uint8_t literal_bits;  // of a token
    std::uint8_t token_bytes;   // 2 or 8
    std::uint8_t common;        // the places in the common tier; the escape is the next code
    std::uint8_t covered;       // the places in both tiers
    leaf_phase phase;
    leaf_finger finger;
};

static_assert(sizeof(leaf_header) == 8 * sizeof(word));

/// The most literals in a leaf, even if up to `long_run` digits of each fill count as literals. So
/// they can be counted in 16 bits, and laid out in a buffer of a fixed size.
inline constexpr unsigned most_literals = 65536 - word_bits;

/// A run of this length is worth a token in any leaf that has tokens.
inline constexpr unsigned long_run = 33;

/// Refers to a leaf's block. Only updates write through it.
class leaf_layout {
public:
    static constexpr unsigned token_section = 2;  // after those of the tiers

    explicit leaf_layout(const void* block) noexcept
        : words_(static_cast<word*>(const_cast<void*>(block))) {}

    static constexpr unsigned head_words(unsigned digit_bits) noexcept {
        return sizeof(leaf_header) / sizeof(word) + divide_up(1U << digit_bits, 4U);
    }

    [[nodiscard]] leaf_header& header() const noexcept {
        return *reinterpret_cast<leaf_header*>(words_);
    }

    /// The number of literals at each place.
    [[nodiscard]] std::uint16_t* counts() const noexcept {
        return reinterpret_cast<std::uint16_t*>(&header() + 1);
    }

    [[nodiscard]] unsigned literals() const noexcept { return header().tiers[0].length; }
    [[nodiscard]] std::size_t bytes() const noexcept { return header().words * sizeof(word); }
    [[nodiscard]] word* section(unsigned s) const noexcept { return words_ + start_of(s); }
    [[nodiscard]] unsigned words_in(unsigned s) const noexcept {
        return unsigned{start_of(s + 1)} - start_of(s);
    }

    /// Charges an update that changed so many bits. The cap keeps the difference within 32 bits.
    void spend_budget(size_type bits) const noexcept {
        header().recode_budget -= static_cast<std::int32_t>(std::min<size_type>(bits, 1 << 24));
        header().recode_budget = std::max(header().recode_budget, 0);
    }

    /// Adds zeros at the section's end, or cuts it. Needs room in the block.
    [[gnu::noinline]] void resize(unsigned s, unsigned words) const noexcept {
        const unsigned had = words_in(s);
        std::memmove(section(s) + words, section(s) + had,
                     (unsigned{header().words} - start_of(s + 1)) * sizeof(word));
        std::memset(section(s) + had, 0, (std::max(words, had) - had) * sizeof(word));
        while (s++ <= token_section) {
            start_of(s) = static_cast<std::uint16_t>(start_of(s) + words - had);
        }
    }

    /// Where section s starts, in words. The section after the tokens is the block's end.
    [[nodiscard]] std::uint16_t& start_of(unsigned s) const noexcept {
        return s < token_section    ? header().tiers[s].start
               : s == token_section ? header().token_start
                                    : header().words;
    }

private:
    word* words_;
};

}  // namespace dynseq::detail
