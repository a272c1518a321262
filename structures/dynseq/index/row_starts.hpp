// The first column of a BWT: the row at which the suffixes that begin with each byte start.
#pragma once

#include <array>
#include <dynseq/index/byte_code.hpp>

namespace dynseq::detail {

/// The empty suffixes, which count as the terminator's, come first. The sums have two levels of 16,
/// so that a change is a few vector additions.
class row_starts {
public:
    /// The first row whose suffix begins with byte c.
    [[nodiscard]] size_type operator[](unsigned c) const noexcept {
        return empty_ + coarse_[c / side] + fine_[c / side][c % side];
    }

    [[nodiscard]] size_type empty_suffixes() const noexcept { return empty_; }

    /// The byte that a row's suffix begins with. Needs row >= empty_suffixes().
    [[nodiscard]] unsigned byte_at(size_type row) const noexcept {
        unsigned c = 0;
        for (unsigned step = terminator / 2; step > 0; step /= 2) {
            c += (*this)[c + step] <= row ? step : 0;
        }
        return c;
    }

    /// Adds rows that begin with c. The sum is modulo 2^64, so a negated count removes rows.
    void add(unsigned c, size_type rows) noexcept {
        if (c == terminator) {
            empty_ += rows;
        } else {
            add_after(coarse_, c / side, rows);
            add_after(fine_[c / side], c % side, rows);
        }
    }

    friend bool operator==(const row_starts&, const row_starts&) = default;

private:
    static constexpr unsigned side = 16;
    using sums = std::array<size_type, side>;

    static void add_after(sums& row, size_type index, size_type amount) noexcept {
        static constexpr auto masks = [] {
            std::array<size_type, std::size_t{2} * side> all{};
            std::fill_n(all.begin() + side, side, ~size_type{0});
            return all;
        }();
        for (size_type j = 0; j < side; ++j) {
            row[j] += amount & masks[side - 1 - index + j];
        }
    }

    sums coarse_{};
    std::array<sums, side> fine_{};
    size_type empty_ = 0;
};

}  // namespace dynseq::detail
