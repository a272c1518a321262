// Chooses a branch's shape from a sample of its symbols.
//
// It starts from a few equal ranges, and spends one more digit at a time where that saves the most:
// on halving a range, as a Tunstall code does, or on making the next most frequent symbol a single.
#pragma once

#include <algorithm>
#include <dynseq/tuned/wavelet/branch_shape.hpp>
#include <span>

namespace dynseq::detail {

class shape_choice {
public:
    /// A level costs time, and is weighed as so many bits.
    static constexpr unsigned level_cost = 2;

    /// What so many bits cost in regular nodes.
    static constexpr unsigned cost_of(unsigned bits, unsigned digit_bits) noexcept {
        return bits + level_cost * divide_up(bits, digit_bits);
    }

    /// Sorts the sample, whose symbols have `bits` bits. `spare` is as long.
    [[gnu::cold]] shape_choice(std::span<symbol_type> sample, symbol_type* spare, unsigned bits,
                               unsigned digit_bits) noexcept
        : sample_(sample), bits_(bits), digit_bits_(digit_bits) {
        sort(spare);
        find_frequent();
    }

    /// The best shape whose children take at most so many levels. It is the regular one unless
    /// another saves an eighth of a bit per symbol, which is more than the sample's noise.
    [[nodiscard, gnu::cold]] branch_shape best(unsigned levels) noexcept {
        branch_shape chosen = branch_shape::regular_for(bits_, digit_bits_);
        start_with(chosen.regular_rest);
        auto [most_bits, least_cost] = price();
        most_bits -= std::min<size_type>(most_bits, sample_.size() / 8 + 1);
        if (digit_bits_ <= 2) {
            return chosen;
        }
        // Four ranges at least, so that symbols which the sample lacks lose little.
        start_with(std::min(bits_ - 2, levels * digit_bits_));
        for (;; spend_digit()) {
            if (const auto [bits, cost] = price(); bits <= most_bits && cost <= least_cost) {
                least_cost = cost;
                chosen = {};
                for (const part& each : std::span(parts_).first(count_)) {
                    chosen.add(each.first, each.rest);
                }
            }
            if (count_ == 1U << digit_bits_) {
                return chosen;
            }
        }
    }

private:
    /// A digit, and the symbols of the sample that take it.
    struct part {
        symbol_type first;
        unsigned rest;
        size_type weight;
    };

    struct prices {
        size_type bits;
        size_type cost;
    };

    void sort(symbol_type* spare) noexcept {
        for (unsigned shift = 0; shift < bits_; shift += 8) {
            std::array<unsigned, 257> starts{};
            for (const symbol_type c : sample_) {
                ++starts[(c >> shift & 255) + 1];
            }
            for (unsigned byte = 0; byte < 256; ++byte) {
                starts[byte + 1] += starts[byte];
            }
            for (const symbol_type c : sample_) {
                spare[starts[c >> shift & 255]++] = c;
            }
            std::copy_n(spare, sample_.size(), sample_.begin());
        }
    }

    void find_frequent() noexcept {
        size_type run = 0;
        for (std::size_t i = 0; i < sample_.size(); ++i) {
            const size_type goes_on =
                i + 1 < sample_.size() && sample_[i + 1] == sample_[i] ? 1 : 0;
            if (++run * (1 - goes_on) > frequent_.back().weight) {
                std::size_t at = frequent_.size() - 1;
                for (; at > 0 && frequent_[at - 1].weight < run; --at) {
                    frequent_[at] = frequent_[at - 1];
                }
                frequent_[at] = {sample_[i], 0, run};
            }
            run *= goes_on;
        }
    }

    static bool holds(const part& range, symbol_type c) noexcept {
        return (c ^ range.first) >> range.rest == 0;
    }

    [[nodiscard, gnu::noinline]] part range_at(symbol_type first, unsigned rest) const noexcept {
        const auto below = [this](size_type x) {
            return std::lower_bound(sample_.data(), sample_.data() + sample_.size(), x);
        };
        part made{first, rest,
                  static_cast<size_type>(below(first + (size_type{1} << rest)) - below(first))};
        for (const part& single : std::span(parts_).first(singles_)) {
            made.weight -= holds(made, single.first) ? single.weight : 0;
        }
        return made;
    }

    void start_with(unsigned rest) noexcept {
        for (count_ = 0; count_ < 1U << (bits_ - rest); ++count_) {
            parts_[count_] = range_at(count_ << rest, rest);
        }
    }

    /// What the sample takes in the present shape. A digit that never varies takes no space. One
    /// occurrence of each single is priced as if it were in a range, as it may be chance.
    [[nodiscard, gnu::noinline]] prices price() const noexcept {
        prices sum{};
        size_type width = bits_for(count_);
        for (const part& each : std::span(parts_).first(count_)) {
            const unsigned rest = each.rest == 0 ? bits_ - 2 : each.rest;
            const size_type weight = each.rest == 0 ? 1 : each.weight;
            sum = {sum.bits + weight * rest, sum.cost + weight * cost_of(rest, digit_bits_)};
            width = each.weight == sample_.size() ? 0 : width;
        }
        return {sum.bits + width * sample_.size(), sum.cost + width * sample_.size()};
    }

    void spend_digit() noexcept {
        const part next = frequent_[singles_];
        unsigned halved = 0;
        unsigned around_next = 0;
        size_type most = 0;
        for (unsigned d = singles_; d < count_; ++d) {
            const unsigned rest = parts_[d].rest;
            const unsigned saved = cost_of(rest, digit_bits_) - cost_of(rest - 1, digit_bits_);
            // Adding `rest`, which is below 32, makes the widest range win a tie.
            if (const size_type gain = parts_[d].weight * saved * 32 + rest;
                rest > 1 && gain > most) {
                most = gain;
                halved = d;
            }
            around_next = holds(parts_[d], next.first) ? d : around_next;
        }
        if (next.weight > 1 &&
            (next.weight - 1) * cost_of(parts_[around_next].rest, digit_bits_) * 32 > most) {
            parts_[around_next].weight -= next.weight;
            unsigned at = singles_++;
            while (at > 0 && parts_[at - 1].first > next.first) {
                --at;
            }
            put(at, next);
        } else {
            const part whole = parts_[halved];
            parts_[halved] = range_at(whole.first, whole.rest - 1);
            put(halved + 1, range_at(whole.first + (1U << (whole.rest - 1)), whole.rest - 1));
        }
    }

    void put(unsigned at, const part& added) noexcept {
        for (unsigned d = count_++; d > at; --d) {
            parts_[d] = parts_[d - 1];
        }
        parts_[at] = added;
    }

    std::span<symbol_type> sample_;
    unsigned bits_;
    unsigned digit_bits_;
    std::array<part, branch_shape::most_digits - 4> frequent_{};  // the most frequent first
    std::array<part, branch_shape::most_digits> parts_{};
    unsigned count_ = 0;
    unsigned singles_ = 0;
};

}  // namespace dynseq::detail
