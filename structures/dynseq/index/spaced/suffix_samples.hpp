// Samples at every so many bytes of each text (Mäkinen and Navarro): from a row to its sample, and
// back. The rows of the inner samples are marked.
#pragma once

#include <dynseq/index/spaced/row_walks.hpp>
#include <dynseq/index/spaced/sample_numbers.hpp>

namespace dynseq::detail {

inline constexpr size_type default_sample_rate = 32;

/// See samples_over and batched_samples. With a String whose erase cannot fail, a call that throws
/// changes nothing.
template <class String>
class suffix_samples : public sample_numbers<number_string_for<String>> {
    using bwt_type = collection_bwt<String>;
    using numbers_type = number_string_for<String>;
    using base = sample_numbers<numbers_type>;
    using base::inner_;
    using base::next_number;
    using base::texts_;
    using base::wholes_;

public:
    using base::numbers_for;
    using base::rate;

    suffix_samples() : suffix_samples(default_sample_rate) {}

    template <class... Options>
    explicit suffix_samples(size_type sample_rate, const Options&... options)
        : base(sample_rate), marks_(2, options...) {}

    template <class Other>
    explicit suffix_samples(const suffix_samples<Other>& other)
        : base(other), marks_(2, other.marks()) {}

    [[nodiscard]] const String& marks() const noexcept { return marks_; }

    [[nodiscard]] size_type size_in_bytes() const noexcept {
        return sizeof(base) - sizeof inner_ - sizeof wholes_ + marks_.size_in_bytes() +
               inner_.size_in_bytes() + wholes_.size_in_bytes() + texts_.allocated_bytes();
    }

    template <class Found>
    void locate(const bwt_type& bwt, size_type first, size_type last, Found found) const {
        locate_rows(bwt, *this, first, last, found);
    }

    /// The nearest sample. Needs offset > 0.
    [[nodiscard]] known_suffix suffix_from(const text_record& text, size_type offset) const {
        const size_type index = (text.length - offset) / rate();
        return {index == 0 ? texts_.rank_of(text.id)
                           : marks_.select(inner_.select(1, text.first_sample + index) + 1, 1),
                text.length - index * rate()};
    }

    auto row_writer(const bwt_type& /*bwt*/, const text_record& text) {
        return [this, first = text.first_sample, number = text.first_sample, gap = rate() + 1](
                   size_type row, ranked_symbol held) mutable {
            if (held.symbol == terminator) {
                add_whole_row(row, held.rank, first);
            } else if (--gap > 0) {
                add_unmarked(marks_, row);
            } else {
                add_marked(marks_, inner_, row, ++number);
                gap = rate();
            }
        };
    }

    /// For rising rows, the first of which has suffix_of(done). `done` rises with each row that is
    /// in. Overwrites the ranks, and returns the number of separate edits of the marks.
    template <class SuffixOf>
    size_type add_rows(sorted_inserts added, std::pair<size_type, size_type> lengths,
                       SuffixOf suffix_of, std::size_t& done) {
        const bool may_be_inner =
            lengths.second / rate() * rate() >= std::max<size_type>(lengths.first, 1);
        const auto is_sampled = [&, first = done](std::size_t q) {
            if (added.symbols[q] == terminator || !may_be_inner) {
                return added.symbols[q] == terminator;
            }
            const size_type length = suffix_of(first + q).length;
            return length > 0 && length % rate() == 0;
        };
        size_type edits = 0;
        for (std::size_t from = 0; from < added.size(); ++from, ++done) {
            std::size_t count = 0;
            while (from + count < added.size() && !is_sampled(from + count)) {
                ++count;
            }
            edits +=
                add_unmarked_rows(added.positions.subspan(from, count), added.ranks.subspan(from));
            done += count;
            if (from += count; from == added.size()) {
                break;
            }
            const auto [first_sample, length] = suffix_of(done);
            added.symbols[from] == terminator
                ? add_whole_row(added.positions[from], added.ranks[from], first_sample)
                : add_marked(marks_, inner_, added.positions[from], first_sample + length / rate());
            ++edits;
        }
        return edits;
    }

    // Rows come and go one at a time, so these two have nothing to do.
    static void keep_texts() noexcept {}
    static void prepare_erase(const bwt_type& /*bwt*/, const text_record& /*text*/) noexcept {}

    /// `held` is what the row held in the BWT.
    void remove_row(size_type row, ranked_symbol held) {
        if (held.symbol == terminator) {
            wholes_.erase(held.rank);
        }
        remove_mark(marks_, inner_, row);
    }

    void remove_text(size_type id) noexcept {
        texts_.erase(id);
        drop_idle_marks();
    }

    void drop_texts_from(size_type id) noexcept {
        texts_.drop_from(id);
        drop_idle_marks();
    }

    void write_to(archive_writer& out) const {
        write_string(out, marks_);
        write_string(out, inner_);
        write_string(out, wholes_);
        texts_.write_to(out);
    }

    void read_from(archive_reader& in, const bwt_type& bwt, size_type next_id) {
        marks_ = read_string<String>(in, 2);
        inner_ = read_string<numbers_type>(in, in.version() == 1 ? max_sigma : 0);
        in.expect(marks_.size() <= bwt.rows() && marks_fit(), "the marks do not fit the BWT");
        if (in.version() >= 2) {
            wholes_ = read_string<numbers_type>(in, inner_.sigma());
        }
        texts_ = read_texts(in, bwt, next_id, 0, inner_.sigma(),
                            [this](size_type length) { return numbers_for(length); });
        if (in.version() == 1) {
            unmark_ends(in);
        }
        in.expect(numbers_fit(), "the texts do not add up");
    }

    void check() const {
        marks_.check_invariants();
        inner_.check_invariants();
        wholes_.check_invariants();
        require(marks_fit(), "each marked row has a number");
        require(numbers_fit(), "each text has its samples");
    }

    /// A step in coded leaves is much slower than one in plain leaves. So unless the index is
    /// highly compressed, the walks go through a plain copy of it.
    void check_walks(const bwt_type& bwt) const {
        require(marks_.size() <= bwt.rows(), "each mark has a row");
        if constexpr (coded_string<String>) {
            if (bwt.column().plain_bits(bwt.counts()) / 8 <= 4 * bwt.size_in_bytes()) {
                using plain = plain_string_for<String>;
                suffix_samples<plain>(*this).check_walks(collection_bwt<plain>(bwt));
                return;
            }
        }
        walk_checker<bwt_type, suffix_samples>::check(bwt, *this);
    }

private:
    void add_whole_row(size_type row, size_type rank, size_type number) {
        wholes_.insert(rank, number);
        or_undo([&] { add_unmarked(marks_, row); }, [&] { wholes_.erase(rank); });
    }

    /// For rising rows. `spare` is at least as long.
    size_type add_unmarked_rows(std::span<const size_type> rows, std::span<size_type> spare) {
        static constexpr std::array<symbol_type, most_inserts> zeros{};
        std::size_t count = 0;
        while (count < rows.size() && rows[count] < marks_.size() + count) {
            ++count;
        }
        return insert_sorted(
            marks_, {rows.first(count), std::span(zeros).first(count), spare.first(count)});
    }

    void drop_idle_marks() noexcept {
        if constexpr (tuned_string<String>) {
            if (inner_.empty()) {
                marks_ = String(2);
            }
        }
    }

    [[nodiscard]] bool marks_fit() const { return marks_.rank(marks_.size(), 1) == inner_.size(); }

    [[nodiscard]] bool numbers_fit() const {
        size_type numbers = 0;
        texts_.for_each([&](const text_record& text) { numbers += numbers_for(text.length); });
        return wholes_.size() == texts_.size() && numbers == wholes_.size() + inner_.size() &&
               next_number() <= inner_.sigma();
    }

    /// Version 1 marks both ends of each text too. Its first number is the empty suffix's, and the
    /// whole text's comes after the inner ones.
    void unmark_ends(archive_reader& in) {
        std::vector<symbol_type> inner;
        std::vector<symbol_type> wholes;
        for (const symbol_type number : inner_) {
            const text_record text = texts_.owner_of(number).value_or(text_record{0, max_sigma, 0});
            const size_type last = divide_up(text.length, rate());
            const size_type index = number - text.first_sample;
            in.expect(number >= text.first_sample && index <= last, "a sample has no text");
            if (index == last) {
                wholes.push_back(static_cast<symbol_type>(text.first_sample));
            }
            if (index > 0 && index < last) {
                inner.push_back(number);
            } else {
                const size_type row = marks_.select(inner.size() + 1, 1);
                marks_.erase(row);
                add_unmarked(marks_, row);
            }
        }
        const size_type sigma = std::min(std::bit_ceil(next_number()), max_sigma);
        inner_ = numbers_type(sigma, inner);
        wholes_ = numbers_type(sigma, wholes);
        drop_idle_marks();
    }

    String marks_;
};

}  // namespace dynseq::detail

namespace dynseq {

/// A sample for every so many bytes of each text.
struct spaced_sampling {
    template <class String>
    using samples = detail::suffix_samples<String>;

    static constexpr auto kind = detail::archive_kind::text_collection;
};

}  // namespace dynseq
