#include "workloads/random.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace dynseq::bench {
namespace {

std::mt19937_64 seeded_engine(std::uint64_t seed, std::string_view purpose) {
    std::vector<std::uint32_t> words{static_cast<std::uint32_t>(seed),
                                     static_cast<std::uint32_t>(seed >> 32)};
    for (const char c : purpose) {
        words.push_back(static_cast<unsigned char>(c));
    }
    std::seed_seq sequence(words.begin(), words.end());
    return std::mt19937_64(sequence);
}

/// Below this distance from 1, an exponent is taken as 1, where the area is a logarithm.
constexpr double near_one = 1e-6;

}  // namespace

random_source::random_source(std::uint64_t seed, std::string_view purpose)
    : engine_(seeded_engine(seed, purpose)) {}

double portable_log(double x) {
    int exponent = 0;
    double mantissa = std::frexp(x, &exponent);
    if (mantissa < std::numbers::sqrt2 / 2) {
        mantissa *= 2;
        --exponent;
    }
    // ln m = 2 atanh z, with |z| < 0.172.
    const double z = (mantissa - 1) / (mantissa + 1);
    double series = 0;
    for (int odd = 21; odd >= 1; odd -= 2) {  // the next term is below 2^-53
        series = series * (z * z) + 1.0 / odd;
    }
    return exponent * std::numbers::ln2 + 2 * z * series;
}

double portable_exp(double x) {
    const double doublings = std::floor(x / std::numbers::ln2 + 0.5);
    const double rest = x - doublings * std::numbers::ln2;
    double series = 1;
    for (int term = 13; term >= 1; --term) {  // Taylor's series; the next term is below 2^-53
        series = 1 + series * (rest * (1.0 / term));
    }
    return std::ldexp(series, static_cast<int>(doublings));
}

zipf_distribution::zipf_distribution(std::uint64_t count, double exponent)
    : count_(static_cast<double>(count)),
      exponent_(std::abs(exponent - 1) < near_one ? 1 : exponent),
      first_area_(area(1.5) - 1),
      last_area_(area(count_ + 0.5)),
      sure_gap_(2 - inverse_area(area(2.5) - density(2))) {}

double zipf_distribution::density(double x) const {
    return portable_exp(-exponent_ * portable_log(x));
}

double zipf_distribution::area(double x) const {
    const double power = 1 - exponent_;
    return power == 0 ? portable_log(x) : (portable_exp(power * portable_log(x)) - 1) / power;
}

double zipf_distribution::inverse_area(double y) const {
    const double power = 1 - exponent_;
    return portable_exp(power == 0 ? y : portable_log(std::max(1 + y * power, 0x1p-60)) / power);
}

std::uint64_t zipf_distribution::operator()(random_source& random) const {
    for (;;) {
        const double y = first_area_ + random.unit() * (last_area_ - first_area_);
        const double x = inverse_area(y);
        const double rank = std::clamp(std::floor(x + 0.5), 1.0, count_);
        if (rank - x <= sure_gap_ || y >= area(rank + 0.5) - density(rank)) {
            return static_cast<std::uint64_t>(rank) - 1;
        }
    }
}

}  // namespace dynseq::bench
