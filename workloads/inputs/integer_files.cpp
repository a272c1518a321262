// Whole numbers as text: a plain list, or one column of a table. docs/inputs.md has the rules.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <strings.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <regex>

#include "workloads/inputs/symbol_sink.hpp"
#include "workloads/inputs/table_lines.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

using cell_row = std::vector<std::string>;

/// Whether an exponent may stand for lost digits, as in Excel's 4.00638E+11 or with printf's %g,
/// which rounds to six digits. R's are exact: it writes a small e, and only where that is no
/// longer.
bool may_be_rounded(std::string_view number, std::uint64_t value) {
    const std::size_t e = number.find_first_of("eE");
    const auto written =
        std::ranges::count_if(number.substr(0, e), [](char c) { return c != '.'; });
    const auto digits = std::ssize(std::to_string(value));
    const bool is_short = written <= 2 || (written < 6 && std::ssize(number) <= digits);
    return written < digits && (number[e] == 'E' || !is_short);
}

/// Whether a cell is text: it is not meant as a number, and does not stand for a missing one.
bool is_word(const std::string& cell) {
    static const std::regex other(R"(|[-+.]?\d.*|na|nan|null|none|#?n/a)", std::regex::icase);
    return !std::regex_match(cell.substr(0, 8), other);
}

/// Whether the first row has headings: a word above something else, or a single word. pandas and R
/// leave the heading of their row numbers empty.
bool has_headings(const cell_row& first, const cell_row& second) {
    for (std::size_t at = 0; at < first.size(); ++at) {
        if (is_word(first[at]) &&
            (first.size() == 1 || at >= second.size() || !is_word(second[at]))) {
            return true;
        }
    }
    return !second.empty() && first[0].empty() && !second[0].empty();
}

std::string printable(std::string text) {
    std::ranges::replace_if(text, [](unsigned char c) { return c < ' ' || c == 0x7f; }, '?');
    return fmt::format("{:.40}", text);
}

class integer_reader {
public:
    integer_reader(byte_source& bytes, symbol_sink& out)
        : path_(bytes.path()), lines_(bytes), out_(out), line_(lines_.next()) {
        ahead_ = lines_.next();
        separator_ = (ahead_.text.empty() ? line_ : ahead_).separator();
        first_ = cells_of(line_);
    }

    /// `column` is null if the suite names none.
    void read(const setting_value* column) {
        const bool is_all = column != nullptr && *column == setting_value(std::string("all"));
        const bool is_named =
            column != nullptr && !is_all && std::holds_alternative<std::string>(*column);
        const cell_row second = cells_of(ahead_);
        if (is_named || (!line_.goes_on && (!second.empty() || first_.size() == 1) &&
                         has_headings(first_, second))) {
            take_headings(second.size());
        }
        if (column != nullptr && !is_all) {
            read_column(index_of(*column));
        } else if (is_all || !has_headings_) {
            read_cells(is_all);
        } else if (first_.size() == 1) {
            read_column(0);
        } else {
            refuse_table();
        }
    }

private:
    [[nodiscard]] cell_row cells_of(const table_line& line) const {
        return line.cells(separator_, separator_.empty());
    }

    void advance() { line_ = std::exchange(ahead_, lines_.next()); }

    void take_headings(std::size_t columns) {
        has_headings_ = true;
        line_.text.erase(0, line_.text.starts_with("# ") ? 2 : 0);  // as numpy writes them
        separator_ = separator_.empty() ? line_.separator() : separator_;
        first_ = line_.cells(separator_, separator_.empty() && columns > 1);
        if (separator_.empty() && first_.size() + 1 == columns) {  // R's row names have none
            first_.emplace(first_.begin());
        }
        advance();
    }

    [[noreturn]] void fail(const std::string& message, std::uint64_t lines_back = 0) const {
        throw user_error(fmt::format("{}:{}: {}", path_, line_.number - lines_back, message));
    }

    [[nodiscard]] std::string column_list() const {
        constexpr std::size_t most = 12;
        std::vector<std::string> names;
        for (std::size_t at = 0; at < std::min(first_.size(), most); ++at) {
            names.push_back(fmt::format(R"({} ({}"{}"))", at + 1, has_headings_ ? "" : "from ",
                                        printable(first_[at])));
        }
        return fmt::format("{}{}", fmt::join(names, ", "), first_.size() > most ? " and more" : "");
    }

    [[noreturn]] void refuse_table(bool has_commas = false) const {
        throw user_error(fmt::format(
            R"({}: this is a table with the columns {}. Choose one, as with "column": 2, or read every cell with "column": "all".{})",
            path_, column_list(),
            has_commas ? " If a comma is part of a number, as in 1,999 or 17,0, save the "
                         "numbers in digits alone."
                       : ""));
    }

    /// A heading may differ in case, unless another is just the same.
    [[nodiscard]] std::size_t index_of(const setting_value& column) const {
        const std::string name = to_text(column);
        const bool has_same = std::ranges::count(first_, name) > 0;
        std::vector<std::size_t> found;
        for (std::size_t at = 0; at < first_.size(); ++at) {
            const bool is_named =
                has_same ? first_[at] == name : strcasecmp(first_[at].c_str(), name.c_str()) == 0;
            if (std::holds_alternative<std::string>(column) ? is_named
                                                            : name == std::to_string(at + 1)) {
                found.push_back(at);
            }
        }
        if (found.size() != 1 && !first_.empty()) {
            throw user_error(fmt::format("{}: there is {} column {}. Choose from {}.", path_,
                                         found.empty() ? "no" : "more than one", name,
                                         column_list()));
        }
        return found.empty() ? 0 : found.front();
    }

    void read_column(std::size_t index) {
        const bool has_row_numbers = !line_.text.empty() && !is_word(cells_of(line_).front());
        for (; !line_.text.empty() && out_.room() > 0; advance()) {
            refuse_blank_row();
            const cell_row cells = cells_of(line_);
            if (cells.size() > 1 && only_separators_follow()) {
                return;
            }
            if (cells.size() != first_.size() || line_.goes_on) {
                fail(fmt::format("'{}' has {} cells, and the first line has {}. Mend the table.",
                                 printable(line_.text), cells.size(), first_.size()));
            }
            if (has_row_numbers && ahead_.text.empty() && index > 0 && is_word(cells.front())) {
                fail(fmt::format("the last line starts with '{}', and may be a total. Remove it.",
                                 printable(cells.front())));
            }
            add(cells, index);
        }
    }

    /// A spreadsheet may save empty rows below a table. It reads on if this line is one.
    bool only_separators_follow() {
        const auto is_empty = [](const table_line& line) {
            return line.text.find_first_not_of(",; \t") == std::string::npos;
        };
        while (is_empty(line_) && is_empty(ahead_) && !ahead_.text.empty()) {
            ahead_ = lines_.next();
        }
        return is_empty(line_) && ahead_.text.empty();
    }

    /// Several lines are a table if they have commas or semicolons, or all have as many numbers.
    /// So even a prefix is read on until that is clear, or for a million more numbers.
    void read_cells(bool may_be_table) {
        static const std::regex name_of_table(R"(\.[ct]sv\b)", std::regex::icase);
        const bool is_column = !may_be_table && std::regex_search(path_, name_of_table);
        std::vector<std::size_t> lengths;  // of the first two lines, or the first two that differ
        std::size_t length = 0;
        std::ptrdiff_t spare = 1 << 20;
        bool has_punctuation = false;
        bool ends_in_separators = false;  // as a list in a program may, in all lines but the last
        const auto may_be_even = [&] { return lengths.size() < 2 || lengths[0] == lengths[1]; };
        for (; !line_.text.empty() && (out_.room() > 0 || (may_be_even() && spare > 0));
             advance()) {
            cell_row cells = may_be_table ? cells_of(line_) : line_.cells(",;", true);
            has_punctuation |= line_.text.find_first_of(",;") != std::string::npos;
            const bool is_one_of_several = !lengths.empty() || !ahead_.text.empty();
            if (!may_be_table && has_punctuation && !line_.goes_on && is_one_of_several) {
                first_ = line_.cells(",;", false);
                refuse_table(line_.text.find(',') != std::string::npos);
            }
            ends_in_separators = lengths.empty() ? ends_empty(cells) : ends_in_separators;
            if (ends_in_separators) {
                drop_closing_separator(cells);
            }
            if (is_column && out_.room() > 0) {
                refuse_blank_row();
            }
            spare -= std::ssize(cells) - add_while_there_is_room(cells);
            const auto tabs = static_cast<std::size_t>(std::ranges::count(line_.text, '\t'));
            length += std::max(cells.size(), tabs + 1);  // a table's cell may be empty
            if (!line_.goes_on && may_be_even()) {
                lengths.resize(std::min<std::size_t>(lengths.size(), 1));
                lengths.push_back(std::exchange(length, 0));
            }
        }
        if (!may_be_table && lengths.size() == 2 && may_be_even() && lengths[0] > 1) {
            refuse_table();
        }
    }

    static bool ends_empty(const cell_row& cells) {
        return cells.size() > 1 && cells.back().empty();
    }

    void drop_closing_separator(cell_row& cells) const {
        if (ends_empty(cells)) {
            cells.pop_back();
        } else if (!line_.goes_on && !ahead_.text.empty()) {
            fail("the first line ends in an empty cell, and this one does not. Fill it in.");
        }
    }

    /// Returns how many of the cells it has added.
    std::ptrdiff_t add_while_there_is_room(const cell_row& cells) {
        std::size_t at = 0;
        for (; at < cells.size() && out_.room() > 0; ++at) {
            add(cells, at);
        }
        return static_cast<std::ptrdiff_t>(at);
    }

    /// Refuses a blank row, which is how a spreadsheet saves an empty cell of a single column.
    void refuse_blank_row() const {
        if (line_.follows_blank && first_.size() == 1 && (out_.size() > 0 || has_headings_)) {
            fail("the cell in column 1 is empty. Fill it in, or remove its line.", 1);
        }
    }

    /// Takes 17 also as spreadsheets and numpy write it: 17.0 and 1.7e+01.
    void add(const cell_row& cells, std::size_t index) {
        const std::string_view cell = cells[index];
        const auto refuse = [&](const char* why) {
            fail(fmt::format("'{}' {}", printable(cells[index]), why));
        };
        if (cell.empty()) {
            fail(fmt::format("the cell in column {} is empty. Fill it in, or remove its line.",
                             index + 1));
        }
        std::uint64_t whole = 0;
        if (const auto [end, error] = std::from_chars(cell.begin(), cell.end(), whole);
            end == cell.end()) {
            if (error != std::errc{}) {
                fail("a number above 18446744073709551615. Symbols must fit 64 bits.");
            }
            out_.add(whole);
            return;
        }
        if (cell.ends_with(".000") || (!is_word(cells[index]) && cell.find(',') != cell.npos)) {
            refuse(
                "is ambiguous, as a point or a comma may group thousands or start decimals. Save "
                "the numbers in digits alone.");
        }
        double value = 0;
        const auto [end, error] = std::from_chars(cell.begin(), cell.end(), value);
        if (error != std::errc{} || end != cell.end() || value != std::floor(value) ||
            std::signbit(value) || std::isinf(value)) {
            refuse(
                R"(is no whole number from 0 up. Mend it, or measure the text with "format": "bytes".)");
        }
        if (value >= 0x1p53 || may_be_rounded(cell, static_cast<std::uint64_t>(value))) {
            refuse("may have lost digits by rounding. Save the numbers in digits alone.");
        }
        out_.add(static_cast<std::uint64_t>(value));
    }

    std::string path_;
    table_lines lines_;
    symbol_sink& out_;
    table_line line_;
    table_line ahead_;
    std::string_view separator_;  // empty where blanks part the cells
    cell_row first_;
    bool has_headings_ = false;
};

}  // namespace

void read_integers(byte_source& bytes, const settings& values, symbol_sink& out) {
    integer_reader(bytes, out).read(values.has("column") ? &values.at("column") : nullptr);
}

}  // namespace dynseq::bench
