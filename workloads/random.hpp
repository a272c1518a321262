// Random numbers that are the same for every compiler and platform. The standard fixes its engines
// and std::seed_seq to the bit, but neither its distributions nor its logarithm.
#pragma once

#include <bit>
#include <cstdint>
#include <random>
#include <string_view>

namespace dynseq::bench {

class random_source {
public:
    /// Each purpose gets a stream of its own, so that no input or trace depends on what else a
    /// suite holds, or on its order.
    random_source(std::uint64_t seed, std::string_view purpose);

    std::uint64_t bits() { return engine_(); }

    /// Uniform in [0, bound). Needs bound >= 1.
    std::uint64_t below(std::uint64_t bound) {
        const std::uint64_t mask =
            bound == 1 ? 0 : ~std::uint64_t{0} >> std::countl_zero(bound - 1);
        for (;;) {
            if (const std::uint64_t value = bits() & mask; value < bound) {
                return value;
            }
        }
    }

    /// Uniform in [0, 1).
    double unit() { return static_cast<double>(bits() >> 11) * 0x1p-53; }

    bool chance(double probability) { return unit() < probability; }

private:
    std::mt19937_64 engine_;
};

/// Draws r in [0, count) with probability proportional to (r + 1)^-exponent, in constant time and
/// space, by Hörmann and Derflinger's rejection-inversion.
class zipf_distribution {
public:
    zipf_distribution(std::uint64_t count, double exponent);

    std::uint64_t operator()(random_source& random) const;

private:
    [[nodiscard]] double density(double x) const;
    [[nodiscard]] double area(double x) const;
    [[nodiscard]] double inverse_area(double y) const;

    double count_;
    double exponent_;
    double first_area_;
    double last_area_;
    double sure_gap_;  // a point at most this far below its rank is accepted without a test
};

/// The natural logarithm to a few units in the last place, from the basic IEEE operations alone.
double portable_log(double x);
double portable_exp(double x);

}  // namespace dynseq::bench
