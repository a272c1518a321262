// The Burrows-Wheeler transform of a text that grows at its end.
//
// It is the BWT of the reversed text. So a row is a prefix, the rows are sorted by their prefixes
// read backwards, and a row holds the byte after its prefix. The whole text's row is *open*: it
// holds the terminator, and the column leaves it out. The next byte goes in just there, and so the
// column has the rows as they were one byte ago.
#pragma once

#include <dynseq/index/collection_bwt.hpp>
#include <dynseq/index/row_marks.hpp>
#include <dynseq/index/row_range.hpp>

namespace dynseq {
namespace detail {

/// The operations of basic_online_bwt, which gives the guarantees.
template <class String>
class checked_online_bwt {
public:
    /// The number of bytes. There is one row more.
    [[nodiscard]] size_type size() const noexcept { return bwt_.rows(); }
    [[nodiscard]] bool empty() const noexcept { return size() == 0; }

    [[nodiscard]] size_type size_in_bytes() const noexcept {
        return sizeof open_row_ + sizeof rate_ + bwt_.size_in_bytes() + marks_.size_in_bytes() +
               samples_.size_in_bytes();
    }

    /// Appends a byte in one step, amortized.
    [[gnu::noinline]] void push_back(symbol_argument byte) {
        const symbol_type c = checked_symbol(byte, terminator);
        const size_type row = terminator_row();
        const size_type length = size();
        bwt_.expect(1, [c](symbol_counts& counts) { ++counts[c]; });
        const size_type rank = bwt_.fill(row, c);
        or_undo([&] { mark(row, length); }, [&] { bwt_.remove(row); });
        open_row_ = row_after({rank, c});
    }

    /// Appends the rest of a stream, which need not be able to seek. Throws storage_error if
    /// reading fails. If it throws, the bytes so far stay in, and the others in the stream.
    void append(std::istream& in) {
        if (in.fail()) {
            throw storage_error("the stream had failed before anything was read; was it opened?");
        }
        for (int byte = 0; (byte = in.peek()) != std::istream::traits_type::eof(); in.ignore()) {
            push_back(static_cast<size_type>(byte));
        }
        if (in.bad()) {
            throw storage_error("reading the text failed after byte " + std::to_string(size()));
        }
    }

    /// The row of the whole text.
    [[nodiscard]] size_type terminator_row() const noexcept { return empty() ? 0 : open_row_; }

    /// The rows of the empty pattern.
    [[nodiscard]] row_range all_rows() const noexcept { return rows_.make(0, size() + 1, size()); }

    /// From the rows of a pattern, those of the pattern with that byte after it, in up to two
    /// steps. `rows` may be from before the last push_back(), but no older.
    [[nodiscard, gnu::noinline]] row_range step(const row_range& rows, symbol_argument byte) const {
        const symbol_type c = checked_symbol(byte, terminator);
        const auto [first, last] = in_column("step", rows);
        if (first == last) {
            return rows_.make(0, 0, size());
        }
        const auto [from, to] = bwt_.prepend(first, last, c);
        return rows_.make(from + 1, to + 1, size());
    }

    /// Up to two steps per byte. Occurrences may overlap.
    [[nodiscard]] size_type count(std::string_view pattern) const {
        row_range rows = all_rows();
        for (std::size_t at = 0; at < pattern.size() && !rows.empty(); ++at) {
            rows = step(rows, pattern[at]);
        }
        return rows.size();
    }

    /// The offset just past the occurrence in row rows.first() + k, in the text as it was when
    /// `rows` was found. Needs k < rows.size(), and rows as for step(). It takes up to as many
    /// steps as the sample rate says, and with no samples one for each byte after the occurrence.
    [[nodiscard, gnu::noinline]] size_type end_of(const row_range& rows, size_type k = 0) const {
        (void)in_column("end_of", rows);
        if (k >= rows.size()) {
            refuse<std::out_of_range>("end_of: there is no occurrence {} among {}", k, rows.size());
        }
        size_type row = rows.first() + k;
        if (rows_.age_of(rows, size()) > 0 && row >= open_row_) {
            ++row;
        }
        size_type steps = 0;
        for (; row != terminator_row(); ++steps) {
            row = without_open_row(row);
            if (row < marks_.size()) {
                if (const auto [rank, is_marked] = marks_.inverse_select(row); is_marked == 1) {
                    return (samples_[rank] + size_type{1}) * rate_ - steps;
                }
            }
            row = row_after(bwt_.column().inverse_select(row));
        }
        return size() - steps;
    }

    /// Writes the transform with the terminator left out, and returns terminator_row(). These are
    /// what build_bwt gives for the reversed text. Throws storage_error.
    // NOLINTNEXTLINE(modernize-use-nodiscard): terminator_row() has it too.
    size_type write_bwt(std::ostream& out) const {
        bwt_.write_bytes(out);
        return terminator_row();
    }

    /// Walks the text. Returns true, or throws invariant_error naming what is broken.
    // NOLINTNEXTLINE(modernize-use-nodiscard): most callers rely on the exception.
    bool check_invariants() const {
        bwt_.check();
        marks_.check_invariants();
        samples_.check_invariants();
        require(marks_.rank(marks_.size(), 1) == samples_.size(), "each marked row has a sample");
        size_type row = 0;
        for (size_type length = 0; length < size(); ++length) {
            require(row != open_row_, "only the whole text has the terminator");
            require(!is_sampled(length) || end_of(all_rows(), row) == length,
                    "the samples give the prefixes' lengths");
            row = row_after(bwt_.column().inverse_select(without_open_row(row)));
        }
        require(row == terminator_row(), "the whole text has the terminator");
        return true;
    }

protected:
    explicit checked_online_bwt(size_type sample_rate) : rate_(checked_rate(sample_rate)) {}

    checked_online_bwt(const checked_online_bwt&) = default;
    checked_online_bwt(checked_online_bwt&&) noexcept = default;
    checked_online_bwt& operator=(checked_online_bwt&&) noexcept = default;
    ~checked_online_bwt() = default;

    checked_online_bwt& operator=(const checked_online_bwt& other) {
        if (this != &other) {
            *this = checked_online_bwt(other);
        }
        return *this;
    }

private:
    /// Row 0 is the empty prefix.
    [[nodiscard]] size_type row_after(ranked_symbol held) const noexcept {
        return 1 + bwt_.row_after(held);
    }

    [[nodiscard]] size_type without_open_row(size_type row) const noexcept {
        return row - size_type{row > terminator_row()};
    }

    [[nodiscard]] std::pair<size_type, size_type> in_column(const char* operation,
                                                            const row_range& rows) const {
        const size_type age = rows_.age_of(rows, size());
        if (age > 1) {
            refuse<std::invalid_argument>(
                "{}: the rows are from another text, or more than one push_back old", operation);
        }
        return age == 1 ? std::pair(rows.first(), rows.last())
                        : std::pair(without_open_row(rows.first()), without_open_row(rows.last()));
    }

    [[nodiscard]] bool is_sampled(size_type length) const noexcept {
        return length >= rate_ && length % rate_ == 0;
    }

    /// Adds the row of the prefix of that length to the marks, and samples it if it is due.
    void mark(size_type row, size_type length) {
        if (!is_sampled(length)) {
            add_unmarked(marks_, row);
            return;
        }
        if (samples_.size() == max_sigma) {
            refuse<std::length_error>("a BWT holds at most 2^32 samples; raise the sample rate");
        }
        add_marked(marks_, samples_, row, samples_.size());
    }

    collection_bwt<String> bwt_;
    row_source rows_;
    size_type open_row_ = 0;
    size_type rate_;
    String marks_{2};            // on the column's rows whose prefixes are multiples of rate_ long
    String samples_{max_sigma};  // which multiple each is, from 0
};

}  // namespace detail

/// Takes a text of any bytes as they come, and can be searched at any moment. Time is counted in
/// steps, each about one operation of the String. checked_online_bwt has the calls.
///
/// A call with a bad argument throws and changes nothing, and so does a push_back() that runs out
/// of memory. Const calls are safe from several threads at once. A moved-from BWT is empty.
template <detail::tuned_string String>
class basic_online_bwt : public detail::checked_online_bwt<String> {
public:
    /// Keeps a sample for every 2^32 bytes, which is as good as none.
    DYNSEQ_TAGGED basic_online_bwt() : basic_online_bwt(max_sigma) {}

    /// Keeps a sample for every sample_rate bytes, from 1 to 2^32. Only end_of() uses the samples.
    DYNSEQ_TAGGED explicit basic_online_bwt(size_type sample_rate)
        : detail::checked_online_bwt<String>(sample_rate) {}

    DYNSEQ_TAGGED_COPIES(basic_online_bwt);
};

using online_bwt = basic_online_bwt<dynamic_string>;

/// An online BWT whose space is about the text's higher-order entropy, or follows the number of
/// runs where those are long.
using compressed_online_bwt = basic_online_bwt<compressed_string>;

}  // namespace dynseq
