// Compares two strings a window at a time, so that an early difference is found early.
#pragma once

#include <dynseq/basics/checked_ranges.hpp>

namespace dynseq::detail {

/// Each window is compared run by run, unless the runs of the one before were short. Needs strings
/// of one length.
bool have_same_symbols(const auto& left, const auto& right) {
    const size_type most_held = longest_read(left.size_in_bytes());  // symbols or runs
    std::array<std::vector<symbol_type>, 2> symbols;
    std::array<std::vector<std::pair<symbol_type, size_type>>, 2> runs;
    bool has_short_runs = false;
    for (size_type i = 0, length = 0; i < left.size(); i += length) {
        length = std::min(left.size() - i,
                          std::max<size_type>(4 * std::min(length, max_length / 4), 128));
        length = has_short_runs ? std::min(length, most_held) : length;
        const auto read = [&](const auto& string, unsigned side) {
            symbols[side].resize(has_short_runs ? length : 0);
            runs[side].clear();
            if (has_short_runs) {
                string.extract(i, length, symbols[side].begin());
                return;
            }
            string.for_each_run(
                i, i + std::exchange(length, 0), [&](symbol_type c, size_type count) {
                    if (runs[side].size() < most_held) {  // or else the window ends early
                        runs[side].emplace_back(c, count);
                        length += count;
                    }
                });
        };
        read(left, 0);
        read(right, 1);
        if (symbols[0] != symbols[1] || runs[0] != runs[1]) {
            return false;
        }
        has_short_runs = 16 * (has_short_runs ? count_runs(symbols[0]) : runs[0].size()) > length;
    }
    return true;
}

}  // namespace dynseq::detail
