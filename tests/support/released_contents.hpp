// What the fixtures of formats 2 to 4 hold. The files were written from these by a release, so no
// line here may change what it gives.
#pragma once

#include <array>
#include <cstdint>
#include <dynseq/basics/concepts.hpp>
#include <random>
#include <string>
#include <vector>

namespace dynseq::test {

/// Each suits one form of a leaf, or one coding of its bit vectors.
enum class texture : std::uint8_t { noise, rare, common, pairs, fills, halves, runs, long_runs };

inline std::vector<symbol_type> textured(texture kind, size_type sigma, std::mt19937_64& random) {
    constexpr std::array<std::size_t, 8> lengths{700, 2500, 2500, 2500, 2500, 8200, 9000, 400'000};
    std::vector<symbol_type> symbols(lengths[static_cast<std::size_t>(kind)]);
    size_type last = 0;
    const auto or_last = [&](size_type mean) { return random() % mean == 0 ? random() : last; };
    for (std::size_t at = 0; at < symbols.size(); ++at) {
        const std::array<size_type, 8> choices{random(),
                                               random() % 16 == 0 ? 1U : 0U,
                                               random() % 16 == 0 ? 0U : 1U,
                                               or_last(10) % 2,
                                               at % 300 < 60 ? random() % 2 : at / 300 % 2,
                                               random() % 2,
                                               or_last(700),
                                               or_last(60'000)};
        last = choices[static_cast<std::size_t>(kind)] % sigma;
        symbols[at] = static_cast<symbol_type>(last);
    }
    return symbols;
}

/// Calls make(sigma, symbols, edit) for each string of leaves-2.dynseq. It builds a string of the
/// symbols, and calls edit(insert, erase), whose few updates leave spare tokens and added codes.
template <class Make>
void for_each_released_string(Make make) {
    std::mt19937_64 random(2);
    const auto make_edited = [&](size_type sigma, const std::vector<symbol_type>& symbols) {
        make(sigma, symbols, [&](auto insert, auto erase) {
            for (int round = 0; round < 3; ++round) {
                const size_type i = random() % symbols.size();
                insert(i, static_cast<symbol_type>(random() % sigma));
                erase(random() % symbols.size());
            }
        });
    };
    for (const size_type sigma : {2U, 4U, 8U, 16U}) {
        for (std::uint8_t kind = 0; kind < 8; ++kind) {
            make_edited(sigma, textured(texture{kind}, sigma, random));
        }
    }
    for (const size_type sigma : {size_type{5000}, max_sigma}) {  // several leaves, and buckets
        std::vector<symbol_type> symbols;
        for (const texture kind : {texture::noise, texture::long_runs, texture::pairs}) {
            const auto part = textured(kind, sigma, random);
            symbols.insert(symbols.end(), part.begin(), part.end());
        }
        make_edited(sigma, symbols);
    }
}

/// Calls make(sigma, symbols, edit) for each string of leaves-3.dynseq. That file also has skewed
/// texts, whose nodes have shapes, and whose leaves have a rare tier.
template <class Make>
void for_each_string_of_format_3(Make make) {
    for_each_released_string(make);
    std::mt19937_64 random(3);
    for (const size_type sigma : {size_type{16}, size_type{256}, max_sigma}) {
        std::vector<symbol_type> symbols(6000);
        for (symbol_type& each : symbols) {
            const size_type among = random() % 8 == 0 ? 40 : 3;
            each = static_cast<symbol_type>(random() % among * 0x9e3779b1 % sigma);
        }
        make(sigma, symbols, [](auto insert, auto) { insert(100, 1); });
    }
}

/// The dynamic_string of all-4.dynseq, which has shapes, buckets, and plain and uniform leaves. A
/// text_collection and a repetitive one follow it, each with the low bytes of its last 2000
/// symbols.
inline std::vector<symbol_type> symbols_of_format_4() {
    std::mt19937_64 random(4);
    std::vector<symbol_type> symbols(3000);
    for (symbol_type& each : symbols) {
        const size_type among = random() % 8 == 0 ? 4000 : 3;
        each = static_cast<symbol_type>(random() % among);
    }
    symbols.insert(symbols.begin() + 1000, 9000, 1);
    return symbols;
}

/// The texts of the collections in recoded-2.dynseq and recoded-3.dynseq, by id. Bases come first,
/// and the later texts have so many other bytes that the code changes. Those with an id of 3 modulo
/// 7 were erased.
inline std::vector<std::string> released_texts(bool has_only_bases) {
    std::mt19937_64 random(2);
    std::vector<std::string> texts(has_only_bases ? 10 : 80);
    for (std::size_t id = 0; id < texts.size(); ++id) {
        for (std::size_t length = id * 37 % 101; length > 0; --length) {
            const size_type among = random() % 4 == 0 ? 256 : 12;
            texts[id] += id < 10 ? "ACGT"[random() % 4] : static_cast<char>(random() % among);
        }
    }
    return texts;
}

}  // namespace dynseq::test
