// Follows many rows through their texts at once, so that their cache misses overlap.
#pragma once

#include <dynseq/index/spaced/sample_numbers.hpp>

namespace dynseq::detail {

/// Calls found(id, offset) for each of rows [first, last), in no particular order.
template <class Bwt, class Samples, class Found>
void locate_rows(const Bwt& bwt, const Samples& samples, size_type first, size_type last,
                 Found found) {
    for (; first < last && bwt.is_opening(first); ++first) {
        const text_record text = samples.texts().at_rank(first);
        found(text.id, text.length);
    }
    std::array<size_type, most_walks> rows;
    std::array<ranked_symbol, most_walks> held;
    while (first < last) {
        std::size_t count = std::min<size_type>(most_walks, last - first);
        std::iota(rows.begin(), rows.begin() + count, std::exchange(first, first + count));
        for (size_type steps = 0; count > 0; ++steps) {
            require(steps < std::min(samples.rate(), bwt.rows()) + 1, "a sample is near each row");
            const auto unmarked =
                std::partition(rows.begin(), rows.begin() + count,
                               [end = samples.marks().size()](size_type row) { return row < end; });
            const auto may_be = static_cast<std::size_t>(unmarked - rows.begin());
            inverse_select_all(samples.marks(), std::span(rows).first(may_be),
                               std::span(held).first(may_be));
            for (std::size_t q = may_be; q-- > 0;) {
                if (held[q].symbol == 1) {
                    const text_place place = samples.inner_sample(held[q].rank);
                    found(place.text.id, place.offset + steps);
                    rows[q] = rows[--count];
                }
            }
            bwt.column().inverse_select(std::span(rows).first(count), std::span(held).first(count));
            for (const ranked_symbol each : std::span(held).first(std::exchange(count, 0))) {
                if (each.symbol == terminator) {
                    found(samples.whole_text(each.rank).id, steps);
                } else {
                    rows[count++] = bwt.row_after(each);
                }
            }
        }
    }
}

/// Checks that the rows make the texts that the samples describe.
///
/// From the end of each text and from each inner sample, it walks to the next sample. No two rows
/// have the same row after them, so the walks of a text join up and meet no other's. Given that the
/// rows and the samples add up, none is then left over.
template <class Bwt, class Samples>
class walk_checker {
public:
    static void check(const Bwt& bwt, const Samples& samples) {
        walk_checker checker(bwt, samples);
        size_type row = 0;
        samples.texts().for_each([&](const text_record& text) {
            checker.start(row++, text.first_sample, {text, text.length});
        });
        size_type rank = 0;
        for (const symbol_type number : samples.inner_numbers()) {
            checker.start(samples.marks().select(++rank, 1), number, samples.place_of(number));
        }
        while (checker.count_ > 0) {
            checker.advance();
        }
    }

private:
    struct walk {
        size_type steps;   // that are left
        size_type number;  // of the sample at its end
        bool is_to_start;  // whether the walk ends at the start of the text
    };

    walk_checker(const Bwt& bwt, const Samples& samples) : bwt_(bwt), samples_(samples) {}

    void start(size_type row, size_type number, const text_place& from) {
        while (count_ == most_walks) {
            advance();
        }
        const bool is_to_start = from.offset <= samples_.rate();
        rows_[count_] = row;
        walks_[count_++] = {is_to_start ? from.offset : samples_.rate(),
                            is_to_start ? from.text.first_sample : number + 1, is_to_start};
    }

    void advance() {
        std::array<ranked_symbol, most_walks> held;
        bwt_.column().inverse_select(std::span(rows_).first(count_), std::span(held).first(count_));
        for (std::size_t q = count_; q-- > 0;) {
            walk& walker = walks_[q];
            require((held[q].symbol == terminator) == (walker.steps == 0),
                    "a text is as long as its record says");
            if (walker.steps == 0) {
                require(samples_.whole_numbers()[held[q].rank] == walker.number,
                        "a terminator names its text");
            } else if (rows_[q] = bwt_.row_after(held[q]);
                       --walker.steps > 0 || walker.is_to_start) {
                continue;
            } else {
                require(number_at(rows_[q]) == walker.number,
                        "the samples give each text's offsets");
            }
            rows_[q] = rows_[--count_];
            walker = walks_[count_];
        }
    }

    [[nodiscard]] size_type number_at(size_type row) const {
        if (row >= samples_.marks().size()) {
            return not_found;
        }
        const auto [rank, is_marked] = samples_.marks().inverse_select(row);
        return is_marked == 1 ? samples_.inner_numbers()[rank] : not_found;
    }

    const Bwt& bwt_;
    const Samples& samples_;
    std::array<size_type, most_walks> rows_{};
    std::array<walk, most_walks> walks_{};
    std::size_t count_ = 0;
};

}  // namespace dynseq::detail
