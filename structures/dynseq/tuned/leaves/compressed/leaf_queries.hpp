// The queries of a compressed leaf. A position first goes through the tokens, which add up the
// fills before it and give its place among the literals.
#pragma once

#include <dynseq/tuned/leaves/compressed/leaf_plan.hpp>
#include <dynseq/tuned/leaves/compressed/literal_tiers.hpp>
#include <dynseq/tuned/leaves/compressed/run_tokens.hpp>

namespace dynseq::detail {

/// The same code serves digits of every width. A `total` is the count of c in the leaf, no_total or
/// no_rank.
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
        const leaf_header& own = leaf_.header();
        return std::max(summed_weight(),
                        own.tokens * leaf_weights::of_token_alone(own.digit_bits, own.token_bytes));
    }

    /// About where so many 32nds of the weight have passed.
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
            const run_token own = tokens().at(index);
            left -= of_token;
            if (own.literals * of_literal > left) {
                return position + own.fill + left / of_literal;
            }
            left -= own.literals * of_literal;
            position += own.size();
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

    /// Any position up to the length. A leaf without tokens counts as one token of literals.
    [[nodiscard]] spot spot_at(size_type i) const noexcept {
        return has_tokens() ? tokens().after(i, 0, 0)
                            : spot{0, {0, 0, length_}, i, i, static_cast<unsigned>(i), 0};
    }

    /// What a total leaves for the fills.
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

    /// The rest of that rank.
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

    /// Searches for the number of fill digits of c before the answer. Each probe finds a fill and
    /// the rank there, and how far that is off also bounds the other side.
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
        const leaf_header& own = leaf_.header();
        const unsigned token_bits = 8U * own.token_bytes;
        return own.digit_bits == digit_bits && own.phase < leaf_phase::open && own.patience >= 0 &&
               own.tiers[0].start == leaf_layout::head_words(digit_bits) &&
               own.tiers[0].start <= own.tiers[1].start && own.tiers[1].start <= own.token_start &&
               own.token_start <= own.words && leaf_.bytes() <= bytes &&
               (token_bits == 16 || token_bits == 64) && own.literal_bits <= 16 &&
               digit_bits + own.literal_bits < token_bits &&
               (own.literal_bits > 0 || own.covered == 0) &&
               run_tokens<Kernels>::words_for(own.tokens, own.token_bytes) <=
                   leaf_.words_in(leaf_layout::token_section) &&
               literals().is_sound() && tokens().is_sound();
    }

private:
    [[nodiscard]] unsigned weight_of_token() const noexcept {
        return leaf_weights::of_token(leaf_.header().digit_bits, leaf_.header().token_bytes);
    }

    [[nodiscard]] unsigned summed_weight() const noexcept {
        const leaf_header& own = leaf_.header();
        const auto of_items = [](const tier_header& tier) {
            return tier.items * tier_codings<Kernels>::item_weights[tier.coding];
        };
        return leaf_.literals() + (of_items(own.tiers[0]) + of_items(own.tiers[1])) / 2 +
               own.tokens * weight_of_token();
    }

    /// Calls take_fill(digit, count) and take_literals(count) on so many digits, in order.
    template <class Fill, class Literals>
    void for_each_part(spot at, size_type left, Fill take_fill, Literals take_literals) const {
        const run_tokens<Kernels> all = tokens();
        for (run_token own = at.token.tail(at.within);; own = all.at(++at.index)) {
            own = own.size() < left ? own : own.head(left);
            if (own.fill > 0) {
                take_fill(own.digit, own.fill);
            }
            take_literals(static_cast<unsigned>(own.literals));
            left -= own.size();
            if (left == 0) {
                return;
            }
        }
    }

    leaf_layout leaf_;
    size_type length_;
};

}  // namespace dynseq::detail
