#include "workloads/inputs/alphabet.hpp"

#include <algorithm>
#include <cmath>

namespace dynseq::bench {
namespace {

/// The size of a table indexed by symbol, or 0 where it would be large beside the text.
std::size_t table_size(std::span<const std::uint32_t> text) {
    const std::size_t size = text.empty() ? 0 : std::size_t{std::ranges::max(text)} + 1;
    return size <= std::max<std::size_t>(text.size() / 2, 1 << 16) ? size : 0;
}

}  // namespace

std::vector<symbol_count> count_symbols(std::span<const std::uint32_t> text) {
    std::vector<symbol_count> counts;
    if (std::vector<std::uint64_t> table(table_size(text)); !table.empty()) {
        for (const std::uint32_t symbol : text) {
            ++table[symbol];
        }
        for (std::size_t symbol = 0; symbol < table.size(); ++symbol) {
            if (table[symbol] > 0) {
                counts.push_back({static_cast<std::uint32_t>(symbol), table[symbol]});
            }
        }
        return counts;
    }
    std::vector<std::uint32_t> sorted(text.begin(), text.end());
    std::ranges::sort(sorted);
    for (const std::uint32_t symbol : sorted) {
        if (counts.empty() || counts.back().symbol != symbol) {
            counts.push_back({symbol, 0});
        }
        ++counts.back().count;
    }
    return counts;
}

double entropy(std::span<const symbol_count> counts) {
    double total = 0;
    for (const symbol_count& each : counts) {
        total += static_cast<double>(each.count);
    }
    double bits = 0;
    for (const symbol_count& each : counts) {
        const auto count = static_cast<double>(each.count);
        bits += count / total * std::log2(total / count);
    }
    return bits;
}

std::uint64_t number_densely(std::span<std::uint32_t> text) {
    const auto counts = count_symbols(text);
    std::vector<std::uint32_t> table(table_size(text));
    for (std::size_t rank = 0; rank < counts.size() && !table.empty(); ++rank) {
        table[counts[rank].symbol] = static_cast<std::uint32_t>(rank);
    }
    const auto search = [&counts](std::uint32_t symbol) {
        return static_cast<std::uint32_t>(
            std::ranges::lower_bound(counts, symbol, {}, &symbol_count::symbol) - counts.begin());
    };
    for (std::uint32_t& symbol : text) {
        symbol = table.empty() ? search(symbol) : table[symbol];
    }
    return counts.size();
}

}  // namespace dynseq::bench
