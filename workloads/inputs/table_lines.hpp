// The lines of a table in a text file, and their cells, as CSV writers quote them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "workloads/inputs/byte_source.hpp"

namespace dynseq::bench {

struct table_line {
    std::string text;  // empty at the end of the file
    std::uint64_t number = 0;
    bool follows_blank = false;
    bool goes_on = false;  // it is a piece of a very long line, and ends before a number

    /// The first of semicolon, tab and comma that it has outside quotes, or else "".
    [[nodiscard]] std::string_view separator() const;

    /// Without their quotes and the blanks around them. Two separators in a row enclose an empty
    /// cell, and two blanks do not.
    [[nodiscard]] std::vector<std::string> cells(std::string_view separators,
                                                 bool parts_at_blanks) const;
};

class table_lines {
public:
    explicit table_lines(byte_source& bytes) : text_(bytes) {}

    /// Skips blank lines.
    table_line next();

private:
    text_source text_;
    std::string carried_;  // the start of the next piece
};

}  // namespace dynseq::bench
