// Codes some digits as one compressed leaf, in memory of its own.
#pragma once

#include <dynseq/tuned/leaves/compressed/leaf_draft.hpp>
#include <dynseq/tuned/memory/held_block.hpp>

namespace dynseq::detail {

template <class Kernels>
class leaf_image {
    using draft = leaf_draft<Kernels>;
    using planner = leaf_planner<Kernels>;
    using codings = tier_codings<Kernels>;

public:
    /// Needs pieces that fit a leaf. An open leaf gets the plain coding, so that it can be appended
    /// to, and has fewer than 2^44 digits. Any other gets the coding that costs least.
    [[gnu::noinline]] leaf_image(std::span<const digit_piece> pieces, unsigned digit_bits,
                                 leaf_phase phase) {
        draft digits(pieces, digit_bits, has_long_fills(pieces));
        const bool is_open = phase == leaf_phase::open;
        const leaf_census census = digits.choose_fills(is_open ? long_run : least_fill(digits));
        const leaf_plan plan = is_open ? planner::plain(digit_bits) : planner::best(census);
        leaf_header header = header_for(plan, digit_bits);
        const std::vector<run_token> tokens = tokens_for(digits, census, plan);
        unsigned token_words = 0;
        if (!tokens.empty()) {
            digits.drop();
            token_words = choose_format(tokens, is_open, header);
        }
        unsigned escapes = 0;
        for (unsigned place = plan.common; place < plan.covered; ++place) {
            escapes += census.counts[plan.digit_at[place]];
        }
        words_.resize(header.words + plain_words(digits.length(), plan.tiers[0].width) +
                      plain_words(escapes, plan.tiers[1].width) + token_words + 4);
        layout().header() = header;
        for (unsigned place = 0; place < plan.covered; ++place) {
            layout().counts()[place] =
                static_cast<std::uint16_t>(census.counts[plan.digit_at[place]]);
        }
        write_tier(0, plan, digits);
        if (plan.covered > plan.common) {
            digits.drop();
            write_tier(1, plan, digits);
        }
        const run_tokens<Kernels> written(layout(), 0);
        std::ranges::for_each(tokens, [&](run_token each) { written.append(each); });
        leaf_header& finished = layout().header();
        finished.words = static_cast<std::uint16_t>(
            finished.words + written.words_for(finished.tokens, finished.token_bytes));
        finished.phase = phase;
        finished.recode_budget = recode_budget_for(layout().bytes());
    }

    [[nodiscard]] leaf_layout layout() const noexcept { return leaf_layout(words_.data()); }

    /// Needs `out` empty.
    void copy_to(held_block& out) const {
        std::memcpy(out.allocate(layout().bytes()), words_.data(), layout().bytes());
    }

    /// The bits that may change before a leaf of so many bytes is coded anew: a quarter of its
    /// bits, and 512 more, so that a small leaf is not coded anew every few updates.
    static std::int32_t recode_budget_for(std::size_t bytes) noexcept {
        return static_cast<std::int32_t>(2 * bytes + 512);
    }

    /// The header of a leaf whose sections are empty.
    static leaf_header header_for(const leaf_plan& plan, unsigned digit_bits) noexcept {
        const auto byte = [](unsigned value) { return static_cast<std::uint8_t>(value); };
        const auto start = static_cast<std::uint16_t>(leaf_layout::head_words(digit_bits));
        const auto tier = [&](tier_plan planned) {
            return tier_header{0, 0, start, byte(planned.planes), byte(planned.coding)};
        };
        return {.digit_at = plan.digit_at,
                .place_of = plan.digit_at.inverse(),
                .tiers = {tier(plan.tiers[0]), tier(plan.tiers[1])},
                .recode_budget = recode_budget_for(0),
                .token_start = start,
                .tokens = 0,
                .words = start,
                .digit_bits = byte(digit_bits),
                .literal_bits = byte(11 - digit_bits),  // leaves 5 bits for a fill's length
                .token_bytes = 2,
                .common = byte(plan.common),
                .covered = byte(plan.covered),
                .phase = leaf_phase::settled,
                .finger = {}};
    }

private:
    /// Whether the draft should cut fills short: the pieces are too long to lay out, or so long for
    /// their weight that their long runs will be fills in any case.
    static bool has_long_fills(std::span<const digit_piece> pieces) noexcept {
        size_type length = 0;
        size_type weight = 0;
        for (const digit_piece& piece : pieces) {
            length += piece.count;
            weight += piece.block != nullptr     ? leaf_queries<Kernels>({piece.block, 0}).weight()
                      : piece.symbols != nullptr ? piece.count
                                                 : long_run;
        }
        return length > std::min<size_type>(most_literals, 8 * weight);
    }

    /// The words of a tier in the plain coding, which no other coding is allowed to exceed.
    static unsigned plain_words(unsigned length, unsigned width) noexcept {
        const auto plane_count = static_cast<std::uint8_t>(width);
        return codings::words_for({0, 0, 0, plane_count, plane_count}, length);
    }

    /// The shortest run that is worth a fill, of a few candidates. It judges by a sample of up to
    /// 48 groups; more candidates or groups would choose better, and make coding slower.
    static unsigned least_fill(draft& digits) noexcept {
        const unsigned stride = digits.groups() / 48 + 1;
        std::pair best{~size_type{0}, long_run};
        unsigned fills = digits.is_cut() ? ~0U : 0;
        for (const unsigned least : {draft::no_fills, long_run, 17U, 10U, 7U, 5U}) {
            if (least != draft::no_fills || !digits.is_cut()) {
                const leaf_census census = digits.choose_fills(least, stride);
                if (census.fills != std::exchange(fills, census.fills) ||
                    least == draft::no_fills) {
                    best = std::min(best, {planner::best(census).cost, least});
                }
            }
        }
        return best.second;
    }

    static std::vector<run_token> tokens_for(draft& digits, const leaf_census& census,
                                             const leaf_plan& plan) {
        nibble_table uncovered{0};
        unsigned more = 0;
        for (unsigned place = plan.covered; place < 16; ++place) {
            uncovered.nibbles |= word{1} << 4 * plan.digit_at[place];
            more += census.counts[plan.digit_at[place]];
        }
        if (more > 0) {
            digits.add_fills(uncovered);
        }
        return digits.tokens(census.fills + more);
    }

    /// Chooses the tokens' size, and divides their bits between the two lengths so that the fewest
    /// tokens overflow, and next so that the fewest come near it. Tokens of 64 bits are slower, and
    /// so have to save a third. Returns the most words that the tokens take.
    static unsigned choose_format(std::span<const run_token> tokens, bool is_open,
                                  leaf_header& header) noexcept {
        std::array<size_type, word_bits + 1> fills{};  // entry b sums those of more than b bits
        std::array<size_type, word_bits + 1> literals{};
        for (const run_token& each : tokens) {
            fills[word_bits - 1 - static_cast<unsigned>(std::countl_zero(each.fill | 1))] +=
                each.fill;
            literals[word_bits - 1 - static_cast<unsigned>(std::countl_zero(each.literals | 1))] +=
                each.literals;
        }
        for (unsigned bits = word_bits; bits-- > 0;) {
            fills[bits] += fills[bits + 1];
            literals[bits] += literals[bits + 1];
        }
        size_type least = ~size_type{0};
        size_type count = 0;
        for (const unsigned bytes : {8U, 2U}) {
            const unsigned shared = 8 * bytes - header.digit_bits;
            for (unsigned bits = std::min(shared - 1, 16U) + 1;
                 bits-- > (header.covered > 0 ? 1 : 0);) {
                const size_type needed = tokens.size() +
                                         fills[shared - bits] / low_mask(shared - bits) +
                                         (bits == 0 ? 0 : literals[bits] / low_mask(bits));
                const size_type nearly = (fills[shared - bits - 1] >> (shared - bits)) +
                                         (bits == 0 ? 0 : literals[bits - 1] >> bits);
                const size_type cost =
                    (2 * needed + nearly + (bytes == 8 ? needed + 32 : 0)) * bytes;
                if (needed < 1 << 15 && cost < least) {
                    least = is_open ? 0 : cost;
                    count = needed;
                    header.token_bytes = static_cast<std::uint8_t>(bytes);
                    header.literal_bits = static_cast<std::uint8_t>(bits);
                }
            }
        }
        return run_tokens<Kernels>::words_for(count, header.token_bytes);
    }

    /// Writes tier t from the draft. The draft's next drop() then leaves only the escaped digits.
    void write_tier(unsigned t, const leaf_plan& plan, draft& digits) {
        const unsigned width = plan.tiers[t].width;
        leaf_header& header = layout().header();
        nibble_table code_of{0};
        for (unsigned place = t * plan.common; place < plan.covered; ++place) {
            code_of.nibbles |= word{t == 0 ? std::min(place, plan.common) : place - plan.common}
                               << 4 * plan.digit_at[place];
        }
        const translation to_codes(code_of, header.digit_bits);
        word* const out = layout().section(t);
        for (unsigned g = 0; g < digits.groups(); ++g) {
            digit_group codes = to_codes(digits.group(g));
            digits.dropped_in(g) =
                ~Kernels::matches(codes.data(), kernels::fixed_width<4>(), plan.common);
            for (word& plane : codes) {
                plane &= digits.used_in(g);
            }
            std::memcpy(out + std::size_t{g} * width, &codes,
                        sizeof codes);  // zeros past the width
        }
        tier_header& tier = header.tiers[t];
        tier.length = static_cast<std::uint16_t>(digits.length());
        const unsigned room = digits.groups() * width;
        const std::vector<word> copy(out, out + (tier.coding == width ? 0 : room));
        const auto write = [&] {
            return codings::with(tier.coding, [&]<class Coding>(std::type_identity<Coding>) {
                return Coding::write(copy.empty() ? out : copy.data(), tier, out, room);
            });
        };
        while (!write()) {  // the estimate was wrong, and plain codes are smaller
            tier.coding = tier.planes = static_cast<std::uint8_t>(width);
        }
        const unsigned words = codings::words_for(tier, tier.items);
        std::fill_n(out + words, room - std::min(room, words), 0);
        for (unsigned s = t + 1; s <= leaf_layout::token_section + 1; ++s) {
            layout().start_of(s) = static_cast<std::uint16_t>(tier.start + words);
        }
    }

    std::vector<word> words_;
};

}  // namespace dynseq::detail
