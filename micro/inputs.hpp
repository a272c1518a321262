// The texts that the calls are timed on.
#pragma once

#include <cmath>
#include <dynseq/tuned/bit_vector.hpp>
#include <numeric>
#include <random>

namespace dynseq::micro {

using symbols = std::vector<symbol_type>;

struct input {
    const char* name;
    size_type sigma;
    void (*append)(symbols& text, std::mt19937_64& random);

    [[nodiscard]] symbols take(size_type n) const {
        std::mt19937_64 random(n);
        symbols text;
        while (text.size() < n) {
            append(text, random);
        }
        text.resize(n);
        return text;
    }
};

/// From 1 to `most`, by Zipf's law.
inline symbol_type by_zipf(auto& random, double most) {
    return static_cast<symbol_type>(std::pow(most + 1, std::uniform_real_distribution()(random)));
}

template <unsigned Sigma, unsigned MeanLength>
void append_run(symbols& text, std::mt19937_64& random) {
    const auto c = static_cast<symbol_type>(random() % Sigma);
    text.insert(text.end(), 1 + std::geometric_distribution<std::size_t>(1.0 / MeanLength)(random),
                c);
}

/// Words of a vocabulary of 10,000, where both words and letters follow Zipf's law.
inline constexpr input words{"text", 256, [](symbols& text, std::mt19937_64& random) {
                                 std::minstd_rand spelling(by_zipf(random, 10'000) * 7919);
                                 for (auto letters = 2 + spelling() % 7; letters > 0; --letters) {
                                     text.push_back('z' + 1 - by_zipf(spelling, 75));
                                 }
                                 text.push_back(' ');
                             }};

inline constexpr input random_bits{
    "bits", 2, [](symbols& text, std::mt19937_64& random) { text.push_back(random() % 2); }};
inline constexpr input sparse_bits{"sparse_bits", 2, [](symbols& text, std::mt19937_64& random) {
                                       text.push_back(random() % 100 == 0 ? 1 : 0);
                                   }};
inline constexpr input long_runs{"long_runs", 256, append_run<256, 4000>};

/// As in the BWT of a few related genomes.
inline constexpr input short_runs{"short_runs", 4, append_run<4, 4>};

inline constexpr input wide_symbols{"32_bits", max_sigma,
                                    [](symbols& text, std::mt19937_64& random) {
                                        text.push_back(static_cast<symbol_type>(random()));
                                    }};

/// The text, by inserts in a random order.
template <class String>
String grown(size_type sigma, const symbols& text) {
    std::vector<size_type> order(text.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::shuffle(order, std::mt19937_64(text.size()));
    bit_vector is_in;
    is_in.insert_run(0, 0, text.size());
    String string(sigma);
    for (const size_type i : order) {
        string.insert(is_in.insert_and_rank(i, 1), text[i]);
        is_in.erase(i + 1);
    }
    return string;
}

}  // namespace dynseq::micro
