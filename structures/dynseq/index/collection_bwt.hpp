// The Burrows-Wheeler transform of several texts, in a dynamic string (Mäkinen and Navarro).
//
// A row is a suffix of a text. Each text ends in a terminator; terminators sort first, and among
// themselves in the order of their texts. A row holds the byte before its suffix, or a terminator
// if the suffix is the whole text.
//
// A 257th symbol would cost every operation a wavelet level. So a terminator is stored as byte 0,
// and a bit vector over the zeros tells the two apart.
#pragma once

#include <algorithm>
#include <array>
#include <dynseq/basics/checks.hpp>
#include <dynseq/storage/string_records.hpp>
#include <ostream>
#include <utility>
#include <vector>

namespace dynseq::detail {

inline constexpr unsigned terminator = 256;

/// Arguments must be valid. With a String whose erase cannot fail, a step that throws changes
/// nothing.
template <class String>
class collection_bwt {
public:
    template <class... Options>
    explicit collection_bwt(const Options&... options)
        : bytes_(256, options...), terminators_(2, options...) {}

    [[nodiscard]] size_type rows() const noexcept { return bytes_.size(); }
    [[nodiscard]] size_type texts() const noexcept { return rows() == 0 ? 0 : starts_[0]; }

    [[nodiscard]] size_type size_in_bytes() const noexcept {
        return sizeof starts_ + bytes_.size_in_bytes() + terminators_.size_in_bytes();
    }

    /// The number of rows that sort before byte c followed by the suffix of `row`.
    [[nodiscard]] size_type prepend(size_type row, unsigned c) const {
        const size_type rank = bytes_.rank(row, c);
        return starts_[c] + (c == 0 ? terminators_.rank(rank, 0) : rank);
    }

    /// What a row holds, and unless that is a terminator the row of the suffix one longer.
    [[nodiscard]] std::pair<unsigned, size_type> step_back(size_type row) const {
        const auto [rank, c] = bytes_.inverse_select(row);
        if (c != 0) {
            return {c, starts_[c] + rank};
        }
        const auto [zeros, is_terminator] = terminators_.inverse_select(rank);
        return {is_terminator == 1 ? terminator : 0, starts_[0] + zeros};
    }

    /// A text goes in from its end. open() gives the row of its empty suffix. Each add() fills in
    /// that row, and gives the next, until one adds the terminator.
    size_type open() noexcept {
        if (rows() == 0) {
            starts_ = {};  // they are left behind by a move
        }
        shift(0, 1);
        return starts_[0] - 1;
    }

    size_type add(size_type row, unsigned c) {
        bytes_.insert(row, c % terminator);
        size_type rank = bytes_.rank(row, c % terminator);
        if (c % terminator == 0) {
            try {
                terminators_.insert(rank, c / terminator);
            } catch (...) {
                bytes_.erase(row);
                throw;
            }
            rank = terminators_.rank(rank, 0);
        }
        if (c == terminator) {
            return row;
        }
        shift(c + 1, 1);
        return starts_[c] + rank;
    }

    /// Takes out the symbol of a row, which makes it the next row of an open text.
    void remove(size_type row) {
        const unsigned c = bytes_.erase(row);
        if (c != 0 || terminators_.erase(bytes_.rank(row, 0)) == 0) {
            shift(c + 1, ~size_type{0});
        }
    }

    /// Whether the next row of an open text is that of its empty suffix.
    [[nodiscard]] bool is_opening(size_type row) const noexcept { return row < starts_[0]; }

    /// The row whose add() gave this one. Needs !is_opening(row).
    [[nodiscard]] size_type previous(size_type row) const {
        const auto c =
            static_cast<unsigned>(std::ranges::upper_bound(starts_, row) - starts_.begin() - 1);
        const size_type k = row - starts_[c] + 1;
        return bytes_.select(c == 0 ? terminators_.select(k, 0) + 1 : k, c);
    }

    /// Undoes open().
    void close() noexcept { shift(0, ~size_type{0}); }

    /// Writes the bytes of all rows, and returns the rows that hold a terminator instead.
    std::vector<size_type> write_bytes(std::ostream& out) const {
        std::vector<size_type> skipped(texts());
        for (size_type k = 0; k < skipped.size(); ++k) {
            skipped[k] = bytes_.select(terminators_.select(k + 1, 1) + 1, 0);
        }
        std::vector<unsigned char> block(std::min(stored_block_symbols, rows()));
        auto next = skipped.begin();
        for (size_type row = 0; row < rows();) {
            const size_type count =
                std::min<size_type>((next == skipped.end() ? rows() : *next) - row, block.size());
            bytes_.extract(row, count, block.begin());
            out.write(reinterpret_cast<const char*>(block.data()),
                      static_cast<std::streamsize>(count));
            row += count;
            if (next != skipped.end() && row == *next) {
                ++row;
                ++next;
            }
        }
        if (!out.flush()) {
            throw storage_error("writing the BWT failed; the disk may be full");
        }
        return skipped;
    }

    void write_to(archive_writer& out) const {
        write_string(out, bytes_);
        write_string(out, terminators_);
    }

    void read_from(archive_reader& in) {
        bytes_ = read_string<String>(in, 256);
        terminators_ = read_string<String>(in, 2);
        in.expect(terminators_.size() == bytes_.rank(rows(), 0),
                  "the terminators do not fit the BWT");
        starts_ = counted_starts();
    }

    void check() const {
        bytes_.check_invariants();
        terminators_.check_invariants();
        require(terminators_.size() == bytes_.rank(rows(), 0),
                "each zero is a byte or a terminator");
        require(rows() == 0 || starts_ == counted_starts(),
                "each byte starts as many rows as hold it");
    }

private:
    using start_table = std::array<size_type, 257>;

    void shift(unsigned first, size_type amount) noexcept {
        for (std::size_t c = first; c < starts_.size(); ++c) {
            starts_[c] += amount;
        }
    }

    [[nodiscard]] start_table counted_starts() const {
        start_table starts{terminators_.rank(terminators_.size(), 1)};
        for (unsigned c = 0; c < 256; ++c) {
            starts[c + 1] = (c == 0 ? 0 : starts[c]) + bytes_.rank(rows(), c);
        }
        return starts;
    }

    String bytes_;
    String terminators_;
    start_table starts_{};  // the first row whose suffix starts with each byte
};

}  // namespace dynseq::detail
