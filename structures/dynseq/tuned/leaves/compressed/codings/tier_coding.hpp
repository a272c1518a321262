// What a coding of a tier must offer. A new one is a file in this folder and a line in
// tier_codings.hpp.
#pragma once

#include <concepts>
#include <dynseq/tuned/leaves/compressed/leaf_layout.hpp>
#include <dynseq/tuned/leaves/leaf_view.hpp>

namespace dynseq::detail {

/// One tier of a leaf. An update's coding changes `words` and `header->items`, and its caller then
/// changes the length and the counts.
struct tier_view {
    [[nodiscard]] unsigned total(symbol_type code) const noexcept {
        return code == escape ? escapes : counts[code];
    }

    /// Whether the caller will use the rank of a code.
    [[nodiscard]] bool ranks(symbol_type code) const noexcept {
        return is_ranked || code == escape;
    }

    word* words;
    tier_header* header;
    const std::uint16_t* counts;  // of each code but the escape
    unsigned codes;               // all are below this
    unsigned escape;              // not below `codes` if there is none
    unsigned escapes;
    bool is_ranked;
};

/// A place in a tier that is read in order: an item, and the codes of it that are behind.
struct tier_cursor {
    unsigned item;
    unsigned passed;
};

/// What is known of a tier before it is coded.
struct tier_census {
    unsigned width;  // of a code
    unsigned length;
    unsigned zeros;
    unsigned runs;  // at most
};

/// The size that a coding expects for a tier. The number of items may be a guess.
struct tier_estimate {
    unsigned items;
    unsigned planes;
};

inline constexpr unsigned no_width = ~0U;

/// 64 codes or digits, as bit planes.
using digit_group = std::array<word, 4>;

template <class Coding>
concept tier_coding =
    std::constructible_from<Coding, tier_view> &&
    requires(const Coding tier, unsigned i, symbol_type code, size_type* counts, tier_cursor at,
             tier_census census, const word* plain, word* out, tier_header header) {
        // An item's part in the weight of its leaf, in halves.
        { Coding::item_weight } -> std::convertible_to<unsigned>;
        // Whether it can hold such a tier, and in how much.
        { Coding::suits(census) } -> std::same_as<bool>;
        { Coding::estimate(census) } -> std::same_as<tier_estimate>;
        // For items of `i` planes: the bits of a code, or no_width if the coding has no such items;
        // and the words that so many items take.
        { Coding::width_at(i) } -> std::same_as<unsigned>;
        { Coding::words_for(i, i) } -> std::same_as<unsigned>;
        // Codes `header.length` codes, given as planes, into `i` words, and notes the items. False
        // if they do not fit. A plain coding always fits, and may be given its own words.
        { Coding::write(plain, header, out, i) } -> std::same_as<bool>;

        // find() and erase() give the code at i < length, and insert() takes one. Each gives the
        // code's rank if the view ranks() it. erase() never adds an item, and insert() adds at most
        // two, for which it has room.
        { tier.find(i) } -> std::same_as<ranked_digit>;
        { tier.erase(i) } -> std::same_as<ranked_digit>;
        { tier.insert(i, code) } -> std::same_as<unsigned>;
        { tier.rank(i, code) } -> std::same_as<unsigned>;
        // The position of the code that has i others before it.
        { tier.select(i, code) } -> std::same_as<unsigned>;
        // Adds each code's occurrences in a range to `counts`.
        tier.tally(i, i, counts);
        // Reads up to 64 codes in order. Further bits may be set above them.
        { tier.cursor_at(i) } -> std::same_as<tier_cursor>;
        { tier.read(at, i) } -> std::same_as<digit_group>;
        // Whether its words, which may hold anything, are the code of as many codes as the header
        // says, and agree with any totals that its queries rely on.
        { tier.is_sound() } -> std::same_as<bool>;
    };

}  // namespace dynseq::detail
