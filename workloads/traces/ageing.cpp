#include "workloads/traces/ageing.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "workloads/random.hpp"

namespace dynseq::bench {
namespace {

/// The chance that an element is held back, at that share of the length. A stretch of age a, from
/// 0 to 1, grows by a factor of 2^a.
double chance_at(double place, focus where) {
    // The age at position 0. With it the front, the middle and the back are neither as built nor
    // about to split.
    constexpr double first_age = 0.3;
    const bool is_inside = where.from <= place && place < where.to;
    const double share = is_inside ? (place - where.from) / (where.to - where.from) : place;
    return 1 - portable_exp(-std::fmod(first_age + share, 1) * std::numbers::ln2);
}

/// A permutation of the numbers of so many bits.
std::uint64_t shuffled(std::uint64_t number, unsigned bits) {
    constexpr std::uint64_t golden_ratio = 0x9e37'79b9'7f4a'7c15;  // odd, so it can be undone
    for (int round = 0; round < 4; ++round) {
        number = ((number ^ number >> (bits + 1) / 2) * golden_ratio + 1) & ((1ULL << bits) - 1);
    }
    return number;
}

}  // namespace

young_input hold_back(const input& text, problem task, focus where, std::uint64_t seed) {
    const std::uint64_t d = text.sequences;
    const std::uint64_t elements = text.start_length() / d;
    random_source random(seed, "ageing");
    std::vector<std::uint64_t> is_kept(elements / 64 + 1);
    symbol_builder kept(text.symbols.width());
    double chance = 0;
    for (std::uint64_t at = 0; at < elements; ++at) {
        if (at % 64 == 0) {
            chance = chance_at(static_cast<double>(at) / static_cast<double>(elements), where);
        }
        const auto is_zero = [&] {
            return std::ranges::max(text.symbols.as<std::uint32_t>().subspan(at * d, d)) == 0;
        };
        // Partial sums can hold back only zeros, which are few. So the chance is doubled, and the
        // oldest stretch holds back all of its zeros.
        if (task == problem::sums ? is_zero() && random.chance(2 * chance)
                                  : random.chance(chance)) {
            continue;
        }
        is_kept[at / 64] |= 1ULL << at % 64;
        for (std::uint64_t j = 0; j < d; ++j) {
            kept.push_back(text.symbols[at * d + j]);
        }
    }
    return {{.symbols = kept.finish(), .sigma = text.sigma, .sequences = d}, std::move(is_kept)};
}

std::size_t ageing_inserts::room_for(std::span<const std::uint64_t> is_kept) {
    return 2 * is_kept.size() + 1;
}

ageing_inserts::ageing_inserts(symbol_view text, std::uint64_t sequences,
                               std::span<const std::uint64_t> is_kept,
                               std::span<std::uint64_t> room)
    : text_(text),
      sequences_(sequences),
      elements_(text.size() / sequences),
      present_(room.first(is_kept.size())),
      sums_(room.subspan(is_kept.size(), is_kept.size() + 1)),
      order_bits_(
          static_cast<unsigned>(std::bit_width(std::max<std::uint64_t>(elements_, 2) - 1))) {
    std::ranges::copy(is_kept, present_.begin());
    std::ranges::fill(sums_, 0);
    for (std::size_t word = 0; word < present_.size(); ++word) {
        add_to_sums(word, static_cast<std::uint64_t>(std::popcount(present_[word])));
    }
}

std::span<operation> ageing_inserts::next(std::span<operation> out) {
    std::size_t count = 0;
    for (; count < out.size() && step_ >> order_bits_ == 0; ++step_) {
        const std::uint64_t element = shuffled(step_, order_bits_);
        if (element < elements_ && (present_[element / 64] >> element % 64 & 1) == 0) {
            out[count++] = {present_before(element), text_[element * sequences_], op::insert};
            present_[element / 64] |= 1ULL << element % 64;
            add_to_sums(element / 64, 1);
        }
    }
    return out.first(count);
}

std::uint64_t ageing_inserts::present_before(std::uint64_t element) const {
    auto count = static_cast<std::uint64_t>(
        std::popcount(present_[element / 64] & ((1ULL << element % 64) - 1)));
    for (std::size_t at = element / 64; at > 0; at &= at - 1) {
        count += sums_[at];
    }
    return count;
}

void ageing_inserts::add_to_sums(std::size_t word, std::uint64_t count) {
    for (std::size_t at = word + 1; at < sums_.size(); at += at & (~at + 1)) {
        sums_[at] += count;
    }
}

}  // namespace dynseq::bench
