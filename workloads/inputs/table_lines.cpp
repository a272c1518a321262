#include "workloads/inputs/table_lines.hpp"

#include <utility>

namespace dynseq::bench {
namespace {

constexpr std::size_t longest_piece = 1 << 20;

bool is_blank(char c) { return c == ' ' || c == '\t'; }
bool parts_cells(char c) { return is_blank(c) || c == ',' || c == ';'; }

/// A quote within a word, as for inches, opens nothing.
class quote_tracker {
public:
    /// Whether the next character is a quote that opens or closes, or stands between two such.
    bool covers(char c) {
        const bool turns = c == '"' && (is_open_ || may_open_);
        is_open_ = is_open_ != turns;
        may_open_ = turns || c == '\n' || parts_cells(c);
        return turns || is_open_;
    }

private:
    bool is_open_ = false;
    bool may_open_ = true;
};

}  // namespace

std::string_view table_line::separator() const {
    for (const std::string_view each : {";", "\t", ","}) {
        if (cells(each, false).size() > 1) {
            return each;
        }
    }
    return "";
}

std::vector<std::string> table_line::cells(std::string_view separators,
                                           bool parts_at_blanks) const {
    std::vector<std::string> all(text.empty() ? 0 : 1);
    std::string blanks;  // since the cell's last character
    bool has_begun = false;
    quote_tracker quotes;
    for (const char c : text) {
        const bool is_quoted = quotes.covers(c);
        if (!is_quoted && separators.find(c) != std::string_view::npos) {
            all.emplace_back();
            has_begun = false;
        } else if (!is_quoted && is_blank(c)) {
            blanks += c;
        } else {
            if (has_begun && !blanks.empty()) {
                parts_at_blanks ? all.emplace_back() : all.back() += blanks;
            }
            blanks.clear();
            has_begun = true;
            if (c != '"' || !is_quoted) {
                all.back() += c;
            }
        }
    }
    if (goes_on && !has_begun) {
        all.pop_back();
    }
    return all;
}

table_line table_lines::next() {
    table_line line{std::exchange(carried_, ""), text_.line()};
    const auto is_empty = [&] { return line.text.find_first_not_of(" \t") == std::string::npos; };
    quote_tracker quotes;
    for (int byte = text_.get(); byte != end_of_file; byte = text_.get()) {
        const auto c = static_cast<char>(byte);
        const bool is_quoted = quotes.covers(c);
        line.number = line.text.empty() ? text_.line() : line.number;
        if (c == '\n' && !is_quoted) {
            if (!is_empty()) {
                return line;
            }
            line = {.text = "", .follows_blank = true};
        } else if (line.text.size() < longest_piece || is_quoted || parts_cells(c) ||
                   !parts_cells(line.text.back())) {
            line.text += c;
        } else {
            carried_ = c;
            line.goes_on = true;
            return line;
        }
        if (line.text.size() > 16 * longest_piece) {
            text_.fail("a cell is longer than 15 MiB, or a quote is not closed.");
        }
    }
    return is_empty() ? table_line() : line;
}

}  // namespace dynseq::bench
