// The rows of a few positions, from which extract() starts. The samples at the runs lead only from
// rows to positions, so without these it would walk from the end of the text.
#pragma once

#include <dynseq/index/row_marks.hpp>
#include <dynseq/index/sampling.hpp>

namespace dynseq::detail {

template <class String>
class position_rows {
public:
    [[nodiscard]] size_type allocated_bytes() const noexcept {
        return marks_.size_in_bytes() + numbers_.size_in_bytes() - sizeof(*this);
    }

    /// The first suffix from that offset on whose row is known. That of the empty one always is.
    [[nodiscard]] known_suffix suffix_from(const text_record& text, size_type offset,
                                           size_type empty_row) const {
        const size_type number = divide_up(text.first_sample + offset, rate);
        if (!is_sampled(text, number * rate)) {
            return {empty_row, text.length};
        }
        return {marks_.select(numbers_.select(1, number) + 1, 1),
                number * rate - text.first_sample};
    }

    /// Adds the row or, if it throws, nothing.
    void add(size_type row, const text_record& text, size_type position) {
        is_sampled(text, position) ? add_marked(marks_, numbers_, row, position / rate)
                                   : add_unmarked(marks_, row);
    }

    void remove(size_type row) {
        remove_mark(marks_, numbers_, row);
        if (numbers_.empty() && !marks_.empty()) {
            marks_ = String(2);
        }
    }

    /// for_each_row(visit) calls visit(row, text, position) on all rows, in any order.
    template <class Rows>
    [[nodiscard]] static position_rows of(Rows for_each_row) {
        std::vector<std::pair<size_type, size_type>> sampled;
        for_each_row([&](size_type row, const text_record& text, size_type position) {
            if (is_sampled(text, position)) {
                sampled.emplace_back(row, position / rate);
            }
        });
        std::ranges::sort(sampled);
        position_rows all;
        for (const auto& [row, number] : sampled) {
            add_marked(all.marks_, all.numbers_, row, number);
        }
        return all;
    }

    /// Compares the sampled rows. The two bit vectors may differ in their trailing zeros.
    [[nodiscard]] bool agrees_with(const position_rows& other) const {
        bool agrees = numbers_ == other.numbers_;
        for (size_type k = 1; agrees && k <= numbers_.size(); ++k) {
            agrees = marks_.select(k, 1) == other.marks_.select(k, 1);
        }
        return agrees;
    }

    void write_to(archive_writer& out) const {
        write_string(out, marks_);
        write_string(out, numbers_);
    }

    void read_from(archive_reader& in, size_type rows) {
        marks_ = read_string<String>(in, 2);
        numbers_ = read_string<String>(in, max_sigma);
        in.expect(marks_.size() <= rows && marks_.rank(marks_.size(), 1) == numbers_.size(),
                  "the marks do not fit the BWT");
    }

private:
    /// A sample takes about 40 bits, so this adds a 25th of a bit per byte.
    static constexpr size_type rate = 1024;

    /// A position near the end of its text needs no sample, so short texts cost nothing.
    static bool is_sampled(const text_record& text, size_type position) noexcept {
        return position % rate == 0 && position + rate / 2 <= text.first_sample + text.length &&
               position / rate < max_sigma;
    }

    String marks_{2};
    String numbers_{max_sigma};
};

}  // namespace dynseq::detail
