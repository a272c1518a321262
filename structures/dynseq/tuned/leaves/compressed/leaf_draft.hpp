// The digits of a leaf that is to be coded, laid out as bit planes so that its runs can be found
// and its digits counted 64 at a time.
#pragma once

#include <dynseq/tuned/leaves/compressed/leaf_plan.hpp>
#include <dynseq/tuned/leaves/compressed/leaf_queries.hpp>
#include <vector>

namespace dynseq::detail {

/// Appends groups of digits to planes of four bits, which need room for one group more.
class group_writer {
public:
    explicit group_writer(word* words) noexcept : words_(words) { std::fill_n(words, 4, 0); }

    [[nodiscard]] unsigned length() const noexcept { return length_; }

    void add_literals(const digit_group& digits, unsigned count) noexcept {
        word* const last = words_ + std::size_t{length_ / word_bits} * 4;
        const unsigned used = length_ % word_bits;
        digit_group current;
        digit_group next;
        for (unsigned plane = 0; plane < 4; ++plane) {
            current[plane] = last[plane] | digits[plane] << used;
            next[plane] = digits[plane] >> 1 >> (word_bits - 1 - used);
        }
        std::memcpy(last, &current, sizeof current);
        std::memcpy(last + 4, &next, sizeof next);
        length_ += count;
    }

    void add_fill(symbol_type c, size_type count) noexcept {
        for (unsigned taken = 0; count > 0; count -= taken) {
            taken = static_cast<unsigned>(std::min<size_type>(count, word_bits));
            digit_group digits = groups_of_one_digit[c];
            for (word& plane : digits) {
                plane >>= word_bits - taken;
            }
            add_literals(digits, taken);
        }
    }

private:
    word* words_;
    unsigned length_ = 0;
};

/// The uncompressed digits from which a leaf is coded. It takes 48 KiB whatever their number, so
/// that coding a leaf allocates little.
template <class Kernels>
class leaf_draft {
    static constexpr bit_planes<Kernels, kernels::fixed_width<4>> planes{{}};
    static constexpr unsigned most_groups = most_literals / word_bits + 2;

public:
    static constexpr unsigned no_fills = 0;

    /// Needs pieces that fit a leaf. If `cuts`, only the first long_run digits of each fill are
    /// laid out, and the others are just counted.
    leaf_draft(std::span<const digit_piece> pieces, unsigned digit_bits, bool cuts)
        : digit_bits_(digit_bits), cuts_(cuts) {
        for (const digit_piece& piece : pieces) {
            add(piece);
        }
        for (unsigned g = 0; g < groups(); ++g) {
            starts_[g] = planes.run_starts(words_.data(), g) | ~used_in(g) | (g == 0 ? 1 : 0);
        }
        starts_[groups()] = ~word{0};
        Kernels::meter::count(work::words, 4 * groups());
    }

    void add_literals(const digit_group& digits, unsigned count) noexcept {
        out_.add_literals(digits, count);
        run_ = 0;
    }

    void add_fill(symbol_type c, size_type count) {
        run_ = c == std::exchange(run_digit_, c) ? run_ : 0;
        const size_type kept = cuts_ ? std::min(count, long_run - run_) : count;
        out_.add_fill(c, kept);
        run_ += kept;
        if (kept < count) {
            if (cut_off_.empty() || cut_off_.back().end != length()) {
                cut_off_.push_back({length(), 0});
            }
            cut_off_.back().count += count - kept;
            all_cut_off_ += count - kept;
        }
    }

    [[nodiscard]] unsigned length() const noexcept { return out_.length(); }
    [[nodiscard]] unsigned groups() const noexcept { return divide_up(length(), word_bits); }
    [[nodiscard]] bool is_cut() const noexcept { return all_cut_off_ > 0; }

    /// Makes a fill of each run of `least` or more digits, and counts the literals that remain.
    /// Needs least <= long_run. A `stride` above 1 gives an estimate from one group in so many,
    /// which a multiplicative hash picks, so that a periodic text does not bias it.
    [[gnu::noinline]] leaf_census choose_fills(unsigned least, unsigned stride = 1) noexcept {
        leaf_census found{.digit_bits = digit_bits_, .cut_off = all_cut_off_};
        find_long_runs(least);
        for (unsigned first = 0; first < groups(); first += stride) {
            const unsigned g =
                std::min(first + (first * 2654435761U >> 24) * stride / 256, groups() - 1);
            const word literals = ~fills_[g] & used_in(g);
            found.fills += count_ones(fills_[g] & starts_[g]) * stride;
            if (literals != 0) {
                found.runs += count_ones(literals & starts_[g]) * stride;
                digit_bits_ <= 2 ? tally<2>(g, literals, found) : tally<4>(g, literals, found);
            }
        }
        for (unsigned& count : found.counts) {
            count *= stride;
        }
        return found;
    }

    /// Also makes fills of the digits that have a 1 in the table.
    void add_fills(nibble_table digits) noexcept {
        const translation is_fill(digits, digit_bits_);
        for (unsigned g = 0; g < groups(); ++g) {
            fills_[g] |= is_fill(group(g))[0] & used_in(g);
        }
    }

    /// Each fill at its whole length, with the literals after it. None if there is no fill.
    [[nodiscard]] std::vector<run_token> tokens(unsigned expected) const {
        std::vector<run_token> all;
        auto cut = cut_off_.begin();
        unsigned end = 0;
        for (unsigned g = 0; g < groups(); ++g) {
            for (word firsts = fills_[g] & starts_[g]; firsts != 0; firsts &= firsts - 1) {
                const unsigned first =
                    g * word_bits + static_cast<unsigned>(std::countr_zero(firsts));
                if (all.empty()) {
                    all.reserve(expected + 1);
                    all.push_back({});
                }
                all.back().literals = first - end;
                end = end_of_run(first);
                size_type fill = end - first;
                for (; cut != cut_off_.end() && cut->end <= end; ++cut) {
                    fill += cut->count;
                }
                all.push_back({planes.access(words_.data(), first), fill, length() - end});
            }
        }
        return all;
    }

    [[nodiscard]] digit_group group(unsigned g) const noexcept {
        return {words_[4 * g], words_[4 * g + 1], words_[4 * g + 2], words_[4 * g + 3]};
    }

    [[nodiscard]] word used_in(unsigned g) const noexcept {
        return low_mask_inclusive(length() - g * word_bits);
    }

    /// A mask of the positions in group g that drop() will take out. At first they are the fills.
    [[nodiscard]] word& dropped_in(unsigned g) noexcept { return fills_[g]; }

    /// Takes out the digits that dropped_in() selects. The run starts are invalid afterwards.
    [[gnu::noinline]] void drop() noexcept {
        const unsigned had = length();
        digit_group next = group(0);
        digit_group ahead = group(1);  // the writer clears one group past its end
        out_ = group_writer(words_.data());
        for (unsigned g = 0; g * word_bits < had; ++g) {
            digit_group digits = std::exchange(next, std::exchange(ahead, group(g + 2)));
            const word kept = ~fills_[g] & low_mask_inclusive(had - g * word_bits);
            for (word& plane : digits) {
                plane = Kernels::extract_bits(plane, kept);
            }
            out_.add_literals(digits, count_ones(kept));
        }
    }

private:
    /// What has been left out of the fill that ends at a position.
    struct cut_part {
        unsigned end;
        size_type count;
    };

    void add(const digit_piece& piece) {
        if (piece.block != nullptr) {
            leaf_queries<Kernels>({piece.block, piece.leaf_length})
                .read(piece.from, piece.from + piece.count, *this);
        } else if (piece.symbols == nullptr && piece.count > 0) {
            add_fill(piece.digit, piece.count);
        }
        for (size_type done = 0; piece.symbols != nullptr && done < piece.count;
             done += word_bits) {
            const auto count =
                static_cast<unsigned>(std::min<size_type>(piece.count - done, word_bits));
            digit_group digits{};
            for (unsigned plane = 0; plane < digit_bits_; ++plane) {
                digits[plane] =
                    Kernels::gather_bits(piece.symbols + piece.from + done, count, plane);
            }
            add_literals(digits, count);
        }
    }

    /// Sets fills_ at each position in a run of `least` or more digits. It finds where `least`
    /// equal digits begin, and then spreads those bits over the run. Each step doubles the reach.
    [[gnu::noinline]] void find_long_runs(unsigned least) noexcept {
        const std::size_t count = groups();
        word* const in_run = fills_.data();
        const word wanted = least == no_fills ? 0 : ~word{0};
        for (std::size_t g = 0; g < count; ++g) {
            in_run[g] = ~(starts_[g] >> 1 | starts_[g + 1] << (word_bits - 1)) & wanted;
        }
        in_run[count] = 0;
        for (unsigned has = 2, step = 0; has < least; has += step) {
            step = std::min(has - 1, least - has);
            for (std::size_t g = 0; g < count; ++g) {
                in_run[g] &= in_run[g] >> step | in_run[g + 1] << (word_bits - step);
            }
        }
        for (unsigned has = 1, step = 0; has < least; has += step) {
            step = std::min(has, least - has);
            for (std::size_t g = count - 1; g > 0; --g) {
                in_run[g] |= in_run[g] << step | in_run[g - 1] >> (word_bits - step);
            }
            in_run[0] |= in_run[0] << step;
        }
    }

    [[nodiscard]] unsigned end_of_run(unsigned first) const noexcept {
        unsigned g = first / word_bits;
        word later = starts_[g] & ~word{1} << first % word_bits;
        while (later == 0) {
            later = starts_[++g];
        }
        return g * word_bits + static_cast<unsigned>(std::countr_zero(later));
    }

    template <unsigned Width>
    void tally(unsigned g, word among, leaf_census& found) const noexcept {
        std::array<word, 1U << Width> places;
        places_of_digits<Width>(&words_[4 * g], among, places.data());
        for (unsigned c = 0; c < places.size(); ++c) {
            found.counts[c] += count_ones(places[c]);
        }
    }

    std::array<word, 4 * (most_groups + 1)> words_;
    std::array<word, most_groups> starts_;  // of runs; each place past the end counts as one
    std::array<word, most_groups> fills_;
    group_writer out_{words_.data()};
    std::vector<cut_part> cut_off_;
    size_type all_cut_off_ = 0;
    size_type run_ = 0;  // the digits laid out of the fill that it ends with
    symbol_type run_digit_ = 0;
    unsigned digit_bits_;
    bool cuts_;
};

}  // namespace dynseq::detail
