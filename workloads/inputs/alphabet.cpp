#include "workloads/inputs/alphabet.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <utility>

namespace dynseq::bench {
namespace {

/// The size of a table indexed by symbol, or 0 where it would be large beside the text.
std::size_t table_size(symbol_view text) {
    if (text.width() < 32 || text.empty()) {
        return 256;
    }
    const std::size_t size = std::size_t{std::ranges::max(text.as<std::uint32_t>())} + 1;
    return size <= std::max<std::size_t>(text.size() / 2, 1 << 16) ? size : 0;
}

std::vector<symbol_count> occurring(std::span<const std::uint64_t> table) {
    std::vector<symbol_count> counts;
    for (std::size_t symbol = 0; symbol < table.size(); ++symbol) {
        if (table[symbol] > 0) {
            counts.push_back({static_cast<std::uint32_t>(symbol), table[symbol]});
        }
    }
    return counts;
}

template <class T>
std::uint64_t changes_in(std::span<const T> text) {
    std::uint64_t changes = 0;
    for (std::size_t i = 1; i < text.size(); ++i) {
        changes += text[i] != text[i - 1] ? 1U : 0U;
    }
    return changes;
}

std::uint64_t changes_in_bits(symbol_view text) {
    std::uint64_t changes = 0;
    std::uint64_t previous = text[0];
    for (const std::uint64_t word : text.as<std::uint64_t>().first(text.size() / 64)) {
        changes += static_cast<std::uint64_t>(std::popcount(word ^ (word << 1 | previous)));
        previous = word >> 63;
    }
    for (std::uint64_t i = text.size() / 64 * 64; i < text.size(); ++i) {
        changes += text[i] ^ std::exchange(previous, text[i]);
    }
    return changes;
}

}  // namespace

std::array<std::uint64_t, 256> count_narrow_symbols(symbol_view text) {
    std::array<std::uint64_t, 256> counts{};
    std::uint64_t done = 0;
    if (text.width() == 1) {
        for (const std::uint64_t word : text.as<std::uint64_t>().first(text.size() / 64)) {
            counts[1] += static_cast<std::uint64_t>(std::popcount(word));
            done += 64;
        }
        counts[0] = done - counts[1];
    } else {
        // Odd positions have their own counters, or in a run each increment waits for the last.
        std::array<std::uint64_t, 256> odd{};
        for (const auto bytes = text.as<std::uint8_t>(); done + 2 <= bytes.size(); done += 2) {
            ++counts[bytes[done]];
            ++odd[bytes[done + 1]];
        }
        std::ranges::transform(counts, odd, counts.begin(), std::plus());
    }
    for (; done < text.size(); ++done) {
        ++counts[text[done]];
    }
    return counts;
}

std::vector<symbol_count> count_symbols(symbol_view text) {
    if (text.width() < 32) {
        return occurring(count_narrow_symbols(text));
    }
    if (std::vector<std::uint64_t> table(table_size(text)); !table.empty()) {
        for (const std::uint32_t symbol : text.as<std::uint32_t>()) {
            ++table[symbol];
        }
        return occurring(table);
    }
    symbol_vector sorted = text.copy();
    std::ranges::sort(sorted);
    std::vector<symbol_count> counts;
    for (const std::uint32_t symbol : sorted) {
        if (counts.empty() || counts.back().symbol != symbol) {
            counts.push_back({symbol, 0});
        }
        ++counts.back().count;
    }
    return counts;
}

std::uint64_t count_runs(symbol_view text) {
    if (text.empty()) {
        return 0;
    }
    if (text.width() == 1) {
        return 1 + changes_in_bits(text);
    }
    return 1 + (text.width() == 8 ? changes_in(text.as<std::uint8_t>())
                                  : changes_in(text.as<std::uint32_t>()));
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

std::uint64_t number_densely(symbol_array& text) {
    const auto counts = count_symbols(text);
    std::vector<std::uint32_t> table(table_size(text));
    for (std::size_t rank = 0; rank < counts.size() && !table.empty(); ++rank) {
        table[counts[rank].symbol] = static_cast<std::uint32_t>(rank);
    }
    const auto search = [&counts](std::uint32_t symbol) {
        return static_cast<std::uint32_t>(
            std::ranges::lower_bound(counts, symbol, {}, &symbol_count::symbol) - counts.begin());
    };
    symbol_builder renamed(symbol_view::width_for(counts.size()));
    text.visit([&](auto symbols) {
        for (const std::uint32_t symbol : symbols) {
            renamed.push_back(table.empty() ? search(symbol) : table[symbol]);
        }
    });
    text = renamed.finish();
    return counts.size();
}

}  // namespace dynseq::bench
