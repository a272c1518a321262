#include "workloads/inputs/alphabet.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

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

/// n H_k is the sum of c lg c over the counts c of the contexts, less that over the contexts with
/// their next symbol. One sort of each position's five bytes gives all those counts.
std::vector<double> context_entropies(std::string_view text) {
    constexpr unsigned most_order = 4;
    std::vector<std::uint64_t> grams(text.size());
    std::uint64_t gram = 0;  // nine bits per byte, 0 past the end
    for (std::size_t i = text.size(); i-- > 0;) {
        gram = gram >> 9 | (static_cast<unsigned char>(text[i]) + std::uint64_t{1})
                               << (9 * most_order);
        grams[i] = gram;
    }
    std::ranges::sort(grams);
    std::vector<double> entropies;
    for (unsigned order = 0; order <= most_order; ++order) {
        const unsigned shift = 9 * (most_order - order);
        std::erase_if(grams, [shift](std::uint64_t each) { return (each >> shift & 511) == 0; });
        const auto weight = [&grams](unsigned dropped) {
            double sum = 0;
            for (std::size_t start = 0, end = 1; start < grams.size(); ++end) {
                if (end == grams.size() || grams[end] >> dropped != grams[start] >> dropped) {
                    const auto count = static_cast<double>(end - std::exchange(start, end));
                    sum += count * std::log2(count);
                }
            }
            return sum;
        };
        entropies.push_back((weight(shift + 9) - weight(shift)) /
                            static_cast<double>(std::max<std::size_t>(text.size(), 1)));
    }
    return entropies;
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
