// Chooses the palette and the tiers of a compressed leaf, from the counts of its digits.
#pragma once

#include <dynseq/tuned/leaves/compressed/codings/tier_codings.hpp>

namespace dynseq::detail {

/// A leaf is bounded by its *weight*, an estimate of the time that it takes to search and to code.
/// Each literal adds 1, and each item of a tier and each token adds some more. Higher weights give
/// shorter leaves, which are faster, but spend more space on headers and nodes.
struct leaf_weights {
    /// A token's weight. It is at least long_run, so that a leaf's weight bounds its leaf_draft.
    static constexpr unsigned of_token(unsigned digit_bits, unsigned bytes) noexcept {
        return (digit_bits == 1 ? long_run : 48) * (bytes == 2 ? 1 : 3);
    }

    /// A token's weight in a second limit, on the tokens alone, as every operation scans them.
    /// Leaves of single bits have no such limit, as a sparse one would be mostly header.
    static constexpr unsigned of_token_alone(unsigned digit_bits, unsigned bytes) noexcept {
        return digit_bits == 1 ? 0 : bytes == 2 ? 112 : 400;
    }

    /// A leaf's header and its column in a node come to about one bit for so much weight.
    static constexpr unsigned per_bit = 48;
};

/// What the planner knows of a leaf's digits, once the fills are chosen.
struct leaf_census {
    std::array<unsigned, 16> counts{};  // of the literals
    unsigned runs = 0;                  // among the literals
    unsigned fills = 0;
    unsigned digit_bits;
    size_type cut_off;  // what the fills have beyond long_run digits each, or more
};

struct tier_plan {
    unsigned coding = 0;
    unsigned planes = 0;
    unsigned width = 0;
    size_type cost = 0;
};

struct leaf_plan {
    nibble_table digit_at;
    unsigned common = 0;
    unsigned covered = 0;
    std::array<tier_plan, 2> tiers;
    size_type cost = ~size_type{0};  // in bits, with a charge for each step that takes time
};

template <class Kernels>
class leaf_planner {
public:
    /// One plain tier of the digits as they are.
    static leaf_plan plain(unsigned digit_bits) noexcept {
        const tier_plan only{digit_bits, digit_bits, digit_bits};
        return {{}, 1U << digit_bits, 1U << digit_bits, {only, {}}};
    }

    [[gnu::noinline]] static leaf_plan best(const leaf_census& census) noexcept {
        leaf_planner planner(census);
        for (unsigned width = census.digit_bits + 1; width-- > 0;) {
            planner.try_tiers(width);
        }
        planner.try_without_literals();
        return planner.best_;
    }

private:
    explicit leaf_planner(const leaf_census& census) noexcept
        : census_(census), digits_(1U << census.digit_bits) {
        std::array<unsigned, 16> order{};
        for (unsigned c = 0; c < 16; ++c) {
            unsigned place = 0;  // counted without a branch
            for (unsigned other = 0; other < 16; ++other) {
                place += census.counts[other] + (other < c ? 1 : 0) > census.counts[c] ? 1U : 0U;
            }
            order[place] = c;
        }
        for (unsigned place = 16; place-- > 0;) {
            from_[place] = from_[place + 1] + census.counts[order[place]];
            digit_at_.nibbles = digit_at_.nibbles << 4 | order[place];
        }
    }

    /// Tries a common tier of this width, alone and with each useful width of a rare tier.
    void try_tiers(unsigned width) noexcept {
        const unsigned codes = 1U << width;
        consider(codes, codes, tier_for(width, 0, codes, census_.runs), {});
        if (width == 0 || from_[codes] == 0) {
            return;
        }
        for (unsigned rare = 1, covered = 0; from_[covered] > 0; ++rare) {
            covered = std::min(codes - 1 + (1U << rare), digits_);
            const unsigned escapes = from_[codes - 1] - from_[covered];
            tier_plan second = tier_for(rare, codes - 1, covered, escapes);
            second.cost += escapes / 16 + from_[0] / 128;
            consider(codes - 1, covered, tier_for(width, 0, covered, census_.runs), second);
        }
    }

    /// Tries making every run a fill. That spares each query a rank, so it gets an eighth off.
    void try_without_literals() noexcept {
        if (const size_type cost = tokens_cost(census_.fills + census_.runs) * 7 / 8;
            cost < best_.cost) {
            best_ = {digit_at_, 0, 0, {}, cost};
        }
    }

    /// The cheapest coding of a tier that holds the literals at places [first, end).
    [[nodiscard]] tier_plan tier_for(unsigned width, unsigned first, unsigned end,
                                     unsigned runs) const noexcept {
        const tier_census tier{width, from_[first] - from_[end], from_[first] - from_[first + 1],
                               runs};
        tier_plan chosen{.cost = ~size_type{0}};
        tier_codings<Kernels>::for_each(
            [&]<class Coding>(unsigned number, std::type_identity<Coding>) {
                if (Coding::suits(tier)) {
                    const auto [items, planes] = Coding::estimate(tier);
                    const size_type cost = (items + word_bits / 2) * planes +
                                           items * Coding::item_weight / 2 / leaf_weights::per_bit;
                    chosen = cost < chosen.cost ? tier_plan{number, planes, width, cost} : chosen;
                }
            });
        return chosen;
    }

    /// Keeps the plan if it is the cheapest. The small fractions, here and in try_tiers(), are
    /// charges for time: a plan with tokens or a rare tier must save at least that much.
    void consider(unsigned common, unsigned covered, tier_plan first, tier_plan second) noexcept {
        const unsigned literals = from_[0] - from_[covered];
        const unsigned tokens = census_.fills + from_[covered];
        size_type cost = first.cost + second.cost + literals / leaf_weights::per_bit;
        if (tokens > 0 || census_.cut_off > 0) {
            cost += tokens_cost(tokens + literals / 512) + tokens + cost / 256;
        }
        if (cost < best_.cost) {
            best_ = {digit_at_, common, covered, {first, second}, cost};
        }
    }

    /// The cost in bits of so many tokens. Very long fills either take several 16-bit tokens each,
    /// or make all tokens 64 bits wide.
    [[nodiscard]] size_type tokens_cost(size_type tokens) const noexcept {
        const auto each = [this](unsigned bytes) {
            return 8 * bytes +
                   leaf_weights::of_token(census_.digit_bits, bytes) / leaf_weights::per_bit;
        };
        return 128 + std::min((tokens + (census_.cut_off >> (15 - census_.digit_bits))) * each(2),
                              tokens * each(8));
    }

    const leaf_census& census_;
    unsigned digits_;
    nibble_table digit_at_;
    std::array<unsigned, 17> from_{};  // the literals at each place and after it
    leaf_plan best_;
};

}  // namespace dynseq::detail
