// A trace keeps one number per answer. These make one of the answers of locate and extract, at a
// multiplication per item, so that they may stand inside a timed loop.
#pragma once

#include <cstdint>
#include <string_view>

namespace dynseq::bench {

/// A multiplicative hash, by 2^64 over the golden ratio. The shift mixes high bits into low ones.
constexpr std::uint64_t scrambled(std::uint64_t value) {
    value *= 0x9e3779b97f4a7c15;
    return value ^ value >> 29;
}

inline std::uint64_t answer_for_text(std::string_view text) {
    std::uint64_t hash = text.size();
    for (const char c : text) {
        hash = scrambled(hash + static_cast<unsigned char>(c) + 1);
    }
    return hash;
}

/// A hash of the matches that does not depend on their order. A match is {id, offset}.
template <class Matches>
std::uint64_t answer_for_matches(const Matches& matches) {
    std::uint64_t hash = 0;
    for (const auto& [id, offset] : matches) {
        hash += scrambled(scrambled(id + 1) + offset);
    }
    return hash;
}

}  // namespace dynseq::bench
