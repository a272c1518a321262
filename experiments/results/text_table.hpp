#pragma once

#include <string>
#include <vector>

namespace dynseq::bench {

using table_row = std::vector<std::string>;

/// Lines up the columns: the first `left_columns` to the left, the others to the right.
std::string format_table(const std::vector<table_row>& rows, std::size_t left_columns,
                         const std::string& indent = "");

/// So many significant digits, or all that stand before the point.
std::string format_figure(double value, int digits = 3);

}  // namespace dynseq::bench
