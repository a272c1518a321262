#include "experiments/results/text_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "experiments/system/subprocess.hpp"

namespace dynseq::bench {

std::size_t width_of(const std::string& text) {
    const std::size_t room = 2 * text.size();  // fmt knows which characters are wide
    return room - (fmt::formatted_size("{:<{}}", text, room) - text.size());
}

std::string wrapped(const std::string& text, std::size_t width) {
    std::string all;
    for (const std::string& given : lines_of(text)) {
        std::string line;
        for (std::size_t start = 0, end = 0; start < given.size(); start = end) {
            end = std::min(given.find_first_of(" ,", start), given.size() - 1) + 1;
            end = std::min(given.find_first_not_of(' ', end), given.size());
            const std::string word = given.substr(start, end - start);
            if (!line.empty() && width_of(line + word) - (word.ends_with(' ') ? 1 : 0) > width) {
                all += line.erase(line.find_last_not_of(' ') + 1) + "\n";
                line.clear();
            }
            line += word;
        }
        all += line + "\n";
    }
    return all;
}

std::string format_table(const std::vector<table_row>& rows, std::size_t left_columns,
                         const std::string& indent) {
    std::vector<std::size_t> widths;
    for (const table_row& row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t column = 0; column < row.size(); ++column) {
            widths[column] = std::max(widths[column], width_of(row[column]));
        }
    }
    std::string text;
    for (const table_row& row : rows) {
        std::string line = indent;
        for (std::size_t column = 0; column < row.size(); ++column) {
            line += column < left_columns ? fmt::format("{:<{}}  ", row[column], widths[column])
                                          : fmt::format("{:>{}}  ", row[column], widths[column]);
        }
        text += line.erase(line.find_last_not_of(' ') + 1) + "\n";
    }
    return text;
}

std::string format_figure(double value, int digits) {
    int decimals = 0;
    // Less 0.05, as a value such as 99.96 gains a digit when it is rounded.
    for (double limit = std::pow(10, digits - 1) - 0.05;
         value != 0 && std::abs(value) < limit && decimals < 6; limit /= 10) {
        ++decimals;
    }
    return fmt::format("{:.{}f}", value, decimals);
}

}  // namespace dynseq::bench
