// The queries of a compressed leaf. A position first goes through the tokens, which add up the
// fills before it and give its place among the literals.
#pragma once

#include <dynseq/tuned/leaves/compressed/leaf_plan.hpp>
#include <dynseq/tuned/leaves/compressed/literal_tiers.hpp>
#include <dynseq/tuned/leaves/compressed/run_tokens.hpp>

namespace dynseq::detail {

/// Serves digits of every width. A `total` is the count of c in the leaf, no_total or no_rank.
template <class Kernels>
class leaf_queries {
    using key = kernels::token_key;

public:
    using view = basic_leaf_view<size_type>;
    using spot = typename run_tokens<Kernels>::spot;

    explicit leaf_queries(view leaf) noexcept : leaf_(leaf.block), length_(leaf.length) {}

    [[nodiscard]] leaf_layout layout() const noexcept { return leaf_; }
    [[nodiscard]] bool has_tokens() const noexcept { return leaf_.header().tokens > 0; }
    [[nodiscard]] run_tokens<Kernels> tokens() const noexcept { return {leaf_, length_}; }
    [[nodiscard]] literal_tiers<Kernels> literals() const noexcept {
        return literal_tiers<Kernels>(leaf_);
    }

    [[nodiscard]] unsigned weight() const noexcept {
        const leaf_header& header = leaf_.header();
        return std::max(
            summed_weight(),
            header.tokens * leaf_weights::of_token_alone(header.digit_bits, header.token_bytes));
    }

    /// About the position before which `share` 32nds of the leaf's weight lie.
    [[nodiscard, gnu::noinline]] size_type position_at_share(size_type share) const noexcept {
        const bool has_many_tokens = weight() > summed_weight();
        const size_type all = size_type{weight()} << 8;
        const size_type of_token =
            has_many_tokens ? all / tokens().count() : size_type{weight_of_token()} << 8;
        const size_type of_literal =
            (all - of_token * tokens().count()) / (leaf_.literals() + 1) + 1;
        size_type left = all * share / 32;
        size_type position = 0;
        for (unsigned index = 0; index < tokens().count() && left >= of_token; ++index) {
            const run_token token = tokens().at(index);
            left -= of_token;
            if (token.literals * of_literal > left) {
                return position + token.fill + left / of_literal;
            }
            left -= token.literals * of_literal;
            position += token.size();
        }
        return has_tokens() ? position : left / of_literal;
    }

    void prefetch(size_type i) const noexcept {
        literals().prefetch(i, length_);
        const bool is_late = 2 * i > length_;
        const word* const end = leaf_.section(leaf_layout::token_section + (is_late ? 1 : 0));
        for (std::ptrdiff_t bytes = 8;
             bytes < std::ptrdiff_t{leaf_.words_in(leaf_layout::token_section)} * 4; bytes += 64) {
            Kernels::prefetch(end, is_late ? -bytes : bytes);
        }
    }

    /// The spot of any position up to the length. A leaf without tokens counts as one token.
    [[nodiscard]] spot spot_at(size_type i) const noexcept {
        return has_tokens() ? tokens().after(i, 0, 0)
                            : spot{0, {0, 0, length_}, i, i, static_cast<unsigned>(i), 0};
    }

    /// How many of the `total` occurrences of c lie in fills. Passes no_total and no_rank on.
    [[nodiscard]] size_type in_fills(symbol_type c, size_type total) const noexcept {
        return total >= no_rank ? total : total - literals().total(c);
    }

    /// The digit at i, and if `is_ranked` its rank among the literals.
    [[nodiscard, gnu::noinline]] ranked_digit find(size_type i, bool is_ranked) const noexcept {
        if (!has_tokens()) {
            return literals().find(static_cast<unsigned>(i), is_ranked);
        }
        literals().prefetch(i, length_);
        const spot at = tokens().seek(i, 0, 0);
        return at.within >= at.token.fill ? literals().find(at.literals, is_ranked)
                                          : found_in_fill(at, is_ranked);
    }

    [[nodiscard]] ranked_digit found_in_fill(const spot& at, bool is_ranked) const noexcept {
        return {is_ranked ? literals().rank(at.literals, at.token.digit) : 0, at.token.digit};
    }

    /// The occurrences of c in fills before i. With the rank from find(), that is the whole rank.
    [[nodiscard]] size_type fills_before(size_type i, symbol_type c,
                                         size_type total) const noexcept {
        return total == no_rank || !has_tokens() || in_fills(c, total) == 0
                   ? 0
                   : tokens().after(i, c, in_fills(c, total)).fills;
    }

    /// Needs i <= length.
    [[nodiscard, gnu::noinline]] size_type rank(size_type i, symbol_type c,
                                                size_type total) const noexcept {
        if (!has_tokens()) {
            return literals().rank(static_cast<unsigned>(i), c);
        }
        literals().prefetch(i, length_);
        const spot at = tokens().after_inline(i, c, in_fills(c, total));
        return at.fills + literals().rank(at.literals, c);
    }

    /// The position of the c that has k others before it. It bisects on how many of those lie in
    /// fills. Each probe finds a fill and the rank there, whose distance from k bounds both sides.
    [[nodiscard, gnu::noinline]] size_type select(size_type k, symbol_type c,
                                                  size_type total) const noexcept {
        const size_type fills = in_fills(c, total);
        literals().prefetch(k, total);
        const bool is_late = 2 * k > total;  // the tokens, from the nearer end
        Kernels::prefetch(leaf_.section(leaf_layout::token_section + (is_late ? 1 : 0)),
                          is_late ? -32 : 32);
        size_type low = k - std::min(k, total - fills);
        for (size_type high = std::min(fills, k + 1); low < high;) {
            const spot at = tokens().template seek<key::fills>(low + (high - low) / 2, c, fills);
            const size_type before = at.fills - at.within;
            const size_type first = before + literals().rank(at.literals, c);
            if (k < first) {
                high = before;
                low = std::max(low, before - std::min(before, first - k));
            } else if (k - first >= at.token.fill) {
                low = before + at.token.fill;
                high = std::min(high, before + (k - first) + 1);
            } else {
                return at.position - at.within + (k - first);
            }
        }
        const unsigned literal = literals().select(static_cast<unsigned>(k - low), c);
        return has_tokens() ? tokens().template seek<key::literals>(literal, 0, 0).position
                            : literal;
    }

    /// Adds each digit's occurrences in [from, to) to counts[digit].
    [[gnu::noinline]] void tally(size_type from, size_type to, size_type* counts) const noexcept {
        const spot first = spot_at(from);
        unsigned end = first.literals;
        for_each_part(
            first, to - from, [&](symbol_type c, size_type count) { counts[c] += count; },
            [&](unsigned count) { end += count; });
        literals().tally(first.literals, end, counts);
    }

    /// Calls out.add_fill(digit, count) and out.add_literals(group, count) on [from, to), in order.
    /// A group has zeros above its digits.
    template <class Sink>
    [[gnu::noinline]] void read(size_type from, size_type to, Sink& out) const {
        if (from == to) {
            return;
        }
        const spot first = spot_at(from);
        unsigned next = first.literals;
        const unsigned end = spot_at(to).literals;
        typename literal_tiers<Kernels>::reader reader(literals(), next);
        digit_group held{};
        unsigned used = word_bits;
        const auto add_literals = [&](unsigned count) {
            for (unsigned taken = 0; count > 0; count -= taken, used += taken, next += taken) {
                if (used == word_bits) {
                    held = reader.take(std::min(word_bits, end - next));
                    used = 0;
                }
                taken = std::min(count, word_bits - used);
                digit_group part;
                for (unsigned plane = 0; plane < 4; ++plane) {
                    part[plane] = held[plane] >> used & ~word{0} >> (word_bits - taken);
                }
                out.add_literals(part, taken);
            }
        };
        for_each_part(
            first, to - from, [&out](symbol_type c, size_type count) { out.add_fill(c, count); },
            add_literals);
    }

    /// Whether a block of so many bytes, which may hold anything, is a leaf of this length.
    [[nodiscard, gnu::cold]] bool is_sound(std::size_t bytes, unsigned digit_bits) const noexcept {
        if (bytes < leaf_layout::head_words(digit_bits) * sizeof(word)) {
            return false;
        }
        const leaf_header& header = leaf_.header();
        const unsigned token_bits = 8U * header.token_bytes;
        return header.digit_bits == digit_bits && header.phase < leaf_phase::open &&
               header.recode_budget >= 0 &&
               header.tiers[0].start == leaf_layout::head_words(digit_bits) &&
               header.tiers[0].start <= header.tiers[1].start &&
               header.tiers[1].start <= header.token_start && header.token_start <= header.words &&
               leaf_.bytes() <= bytes && (token_bits == 16 || token_bits == 64) &&
               header.literal_bits <= 16 && digit_bits + header.literal_bits < token_bits &&
               (header.literal_bits > 0 || header.covered == 0) &&
               run_tokens<Kernels>::words_for(header.tokens, header.token_bytes) <=
                   leaf_.words_in(leaf_layout::token_section) &&
               literals().is_sound() && tokens().is_sound();
    }

private:
    [[nodiscard]] unsigned weight_of_token() const noexcept {
        return leaf_weights::of_token(leaf_.header().digit_bits, leaf_.header().token_bytes);
    }

    [[nodiscard]] unsigned summed_weight() const noexcept {
        const leaf_header& header = leaf_.header();
        const auto of_items = [](const tier_header& tier) {
            return tier.items * tier_codings<Kernels>::item_weights[tier.coding];
        };
        return leaf_.literals() + (of_items(header.tiers[0]) + of_items(header.tiers[1])) / 2 +
               header.tokens * weight_of_token();
    }

    /// Calls take_fill(digit, count) and take_literals(count) on so many digits, in order.
    template <class Fill, class Literals>
    void for_each_part(spot at, size_type left, Fill take_fill, Literals take_literals) const {
        const run_tokens<Kernels> all = tokens();
        for (run_token token = at.token.tail(at.within);; token = all.at(++at.index)) {
            token = token.size() < left ? token : token.head(left);
            if (token.fill > 0) {
                take_fill(token.digit, token.fill);
            }
            take_literals(static_cast<unsigned>(token.literals));
            left -= token.size();
            if (left == 0) {
                return;
            }
        }
    }

    leaf_layout leaf_;
    size_type length_;
};

}  // namespace dynseq::detail
