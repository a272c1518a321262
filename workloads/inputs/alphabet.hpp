// Which symbols a text uses, and how often.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "workloads/inputs/symbol_array.hpp"

namespace dynseq::bench {

struct symbol_count {
    std::uint32_t symbol;
    std::uint64_t count;
};

/// How often each symbol occurs in a text of bits or bytes.
std::array<std::uint64_t, 256> count_narrow_symbols(symbol_view text);

/// The symbols that occur, in order.
std::vector<symbol_count> count_symbols(symbol_view text);

/// The maximal stretches of one symbol.
std::uint64_t count_runs(symbol_view text);

/// H0, in bits per symbol.
double entropy(std::span<const symbol_count> counts);

/// H_0 to H_4 of a text of bytes, in bits per symbol.
std::vector<double> context_entropies(std::string_view text);

/// Renames the symbols 0, 1, ... in their order, at the least width, and returns how many there
/// are.
std::uint64_t number_densely(symbol_array& text);

}  // namespace dynseq::bench
