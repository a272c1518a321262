// The Burrows-Wheeler transform of several texts, in dynamic strings (Mäkinen and Navarro).
//
// A row is a suffix of a text. Each text ends in a terminator; terminators sort first, and among
// themselves in the order of their texts. A row holds the byte before its suffix, or a terminator
// if the suffix is the whole text.
//
// A text goes in from its end, and is *open* until its terminator is in. An open text has one row
// that the first column counts and that holds nothing yet.
#pragma once

#include <dynseq/index/coded_column.hpp>
#include <dynseq/index/row_starts.hpp>
#include <ostream>

namespace dynseq::detail {

/// Adds an estimate of a text's symbol counts, from its last MiB or so. It reads through a copy of
/// next_byte.
template <class NextByte>
void count_symbols(size_type length, NextByte next_byte, symbol_counts& counts) {
    const size_type step = divide_up(length, size_type{1} << 20);
    for (size_type done = 0; done < length; done += step) {
        counts[next_byte()] += step;
    }
    ++counts[terminator];
}

/// Arguments must be valid. With a String whose erase cannot fail, a step that throws changes
/// nothing.
template <class String>
class collection_bwt {
public:
    template <class... Options>
    explicit collection_bwt(const Options&... options) : column_(options...) {}

    template <class Other>
    explicit collection_bwt(const collection_bwt<Other>& other)
        : column_(other.column_), starts_(other.starts_), unweighed_(other.unweighed_) {}

    [[nodiscard]] size_type rows() const { return column_.size(); }
    [[nodiscard]] size_type texts() const { return rows() == 0 ? 0 : starts_.empty_suffixes(); }
    [[nodiscard]] const coded_column<String>& column() const noexcept { return column_; }

    [[nodiscard]] size_type size_in_bytes() const noexcept {
        return sizeof starts_ + sizeof unweighed_ + column_.size_in_bytes();
    }

    /// The row of the suffix one longer, from the byte that a row holds and its rank.
    [[nodiscard]] size_type row_after(ranked_symbol held) const noexcept {
        return starts_[held.symbol] + held.rank;
    }

    /// The rows of byte c followed by the suffixes of rows [first, last), if there are any.
    [[nodiscard]] std::pair<size_type, size_type> prepend(size_type first, size_type last,
                                                          unsigned c) const {
        if (last - first == rows()) {
            return {starts_[c], c == 255 ? last : starts_[c + 1]};
        }
        if (last - first == 1) {
            const ranked_symbol held = column_.inverse_select(first);
            return held.symbol == c ? std::pair(row_after(held), row_after(held) + 1)
                                    : std::pair(first, first);
        }
        const auto [before, through] = column_.rank_pair(first, last, c);
        return {starts_[c] + before, starts_[c] + through};
    }

    /// Prepares for new_rows more rows. Needs no text to be open. Once a fifth of all rows are new,
    /// it compares the byte code with the best one, for which count_new(counts) adds the new
    /// symbols. It recodes if that saves a tenth, and there is room to hold the old form meanwhile.
    template <class CountNew>
    void expect(size_type new_rows, CountNew count_new, size_type spare_bytes = ~size_type{0}) {
        if (rows() == 0) {
            starts_ = {};  // they are left behind by a move
        }
        if constexpr (coded_column<String>::can_recode) {
            if (unweighed_ += new_rows; 4 * unweighed_ >= rows()) {
                symbol_counts all = counts();
                count_new(all);
                const byte_code best(all);
                if (rows() == 0 || (best.cost(all) < 0.9 * column_.code().cost(all) &&
                                    size_in_bytes() <= spare_bytes)) {
                    column_.recode(best);
                }
                unweighed_ = 0;
            }
        }
    }

    [[nodiscard]] symbol_counts counts() const {
        symbol_counts all{};
        for (unsigned c = 0; c < terminator && rows() > 0; ++c) {
            all[c] = (c == 255 ? rows() : starts_[c + 1]) - starts_[c];
        }
        all[terminator] = texts();
        return all;
    }

    /// Gives the first of the new texts' rows, which are those of their empty suffixes.
    size_type open(size_type texts) noexcept {
        starts_.add(terminator, texts);
        return starts_.empty_suffixes() - texts;
    }

    /// Undoes open().
    void close(size_type texts) noexcept { starts_.add(terminator, 0 - texts); }

    void release_if_empty() {
        if (rows() == 0) {
            column_.release();
        }
    }

    /// Fills in the row of an open text, and returns the symbol's rank.
    size_type fill(size_type row, unsigned c) {
        const size_type rank = column_.insert(row, c);
        open_rows(c, 1);
        return rank;
    }

    /// Fills in the rows of many open texts, and returns the number of edits made. The caller must
    /// call open_rows().
    size_type fill(sorted_inserts added) { return column_.insert(added); }

    /// Counts the rows that follow from filling in so many c.
    void open_rows(unsigned c, size_type count) noexcept {
        if (c != terminator) {
            starts_.add(c, count);
        }
    }

    /// Takes out what a row holds, and the row after it from the first column.
    ranked_symbol remove(size_type row) {
        const ranked_symbol held = column_.erase(row);
        open_rows(held.symbol, ~size_type{0});
        return held;
    }

    /// Whether a row is that of an empty suffix.
    [[nodiscard]] bool is_opening(size_type row) const noexcept {
        return row < starts_.empty_suffixes();
    }

    /// The inverse of row_after(): the row of the suffix one shorter. Needs !is_opening(row).
    [[nodiscard]] size_type previous(size_type row) const {
        const unsigned c = starts_.byte_at(row);
        return column_.select(row - starts_[c] + 1, c);
    }

    /// Writes the bytes of all rows, and returns the rows that hold a terminator instead.
    std::vector<size_type> write_bytes(std::ostream& out) const {
        std::vector<size_type> skipped;
        std::vector<char> bytes;
        size_type row = 0;
        column_.for_each_block([&](std::span<const symbol_type> symbols) {
            bytes.clear();
            for (const symbol_type c : symbols) {
                c == terminator ? skipped.push_back(row) : bytes.push_back(static_cast<char>(c));
                ++row;
            }
            out.write(bytes.data(), std::ssize(bytes));
        });
        if (!out.flush()) {
            throw storage_error("writing the BWT failed; the disk may be full");
        }
        return skipped;
    }

    void read_from(archive_reader& in) {
        column_.read_from(in);
        starts_ = counted_starts();
    }

    void check() const {
        column_.check();
        require(rows() == 0 || starts_ == counted_starts(),
                "each byte starts as many rows as hold it");
    }

private:
    template <class>
    friend class collection_bwt;

    [[nodiscard]] row_starts counted_starts() const {
        row_starts starts;
        for (unsigned c = 0; c < index_symbols; ++c) {
            starts.add(c, column_.count(c));
        }
        return starts;
    }

    coded_column<String> column_;
    row_starts starts_;
    size_type unweighed_ = 0;  // rows that have come since the code was last weighed
};

}  // namespace dynseq::detail
