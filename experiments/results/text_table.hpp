#pragma once

#include <string>
#include <vector>

namespace dynseq::bench {

using table_row = std::vector<std::string>;

inline constexpr std::size_t screen_width = 80;

/// The columns that a text takes on a terminal.
std::size_t width_of(const std::string& text);

/// Breaks each line at spaces, or a word that is too long after a comma. Every line is ended.
std::string wrapped(const std::string& text, std::size_t width = screen_width);

/// Lines up the columns: the first `left_columns` to the left, the others to the right.
std::string format_table(const std::vector<table_row>& rows, std::size_t left_columns,
                         const std::string& indent = "");

/// So many significant digits, or all that stand before the point.
std::string format_figure(double value, int digits = 3);

}  // namespace dynseq::bench
