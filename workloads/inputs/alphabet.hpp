// Which symbols a text uses, and how often.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace dynseq::bench {

struct symbol_count {
    std::uint32_t symbol;
    std::uint64_t count;
};

/// The symbols that occur, in order.
std::vector<symbol_count> count_symbols(std::span<const std::uint32_t> text);

/// H0, in bits per symbol.
double entropy(std::span<const symbol_count> counts);

/// H_0 to H_4 of a text of bytes, in bits per symbol.
std::vector<double> context_entropies(std::string_view text);

/// Renames the symbols 0, 1, ... in their order, and returns how many there are.
std::uint64_t number_densely(std::span<std::uint32_t> text);

}  // namespace dynseq::bench
