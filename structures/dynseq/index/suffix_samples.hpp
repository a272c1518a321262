// The sampled suffixes of a collection: from a row to its text and offset, and back.
//
// A text is sampled every `rate` bytes from its end, and at its start; its samples have consecutive
// numbers in that order. A bit vector marks the sampled rows, and a dynamic string has their
// numbers in row order. Each number occurs once, so access and select are the two directions of the
// map.
#pragma once

#include <dynseq/index/text_table.hpp>
#include <dynseq/tuned/dynamic_string.hpp>
#include <optional>
#include <vector>

namespace dynseq::detail {

template <class String>
class suffix_samples {
public:
    template <class... Options>
    explicit suffix_samples(size_type rate, const Options&... options)
        : marks_(2, options...), rate_(rate) {}

    [[nodiscard]] size_type rate() const noexcept { return rate_; }
    [[nodiscard]] const text_table& texts() const noexcept { return texts_; }

    [[nodiscard]] size_type size_in_bytes() const noexcept {
        return sizeof *this - sizeof marks_ - sizeof numbers_ + marks_.size_in_bytes() +
               numbers_.size_in_bytes() + texts_.allocated_bytes();
    }

    /// The index, within its text, of the sample at the text's start.
    [[nodiscard]] size_type last_index(size_type length) const noexcept {
        return divide_up(length, rate_);
    }

    [[nodiscard]] size_type offset_of(const text_record& text, size_type index) const noexcept {
        return text.length - std::min(text.length, index * rate_);
    }

    [[nodiscard]] size_type row_of(const text_record& text, size_type index) const {
        return marks_.select(numbers_.select(1, text.first_sample + index) + 1, 1);
    }

    /// The text and the offset of a row, if it is sampled.
    [[nodiscard]] std::optional<std::pair<size_type, size_type>> place_of(size_type row) const {
        const auto [rank, is_marked] = marks_.inverse_select(row);
        if (is_marked == 0) {
            return std::nullopt;
        }
        const size_type number = numbers_[rank];
        const text_record* text = texts_.owner_of(number);
        require(text != nullptr && number - text->first_sample <= last_index(text->length),
                "each sample has a text");
        return std::pair{text->id, offset_of(*text, number - text->first_sample)};
    }

    /// Enters a text, whose rows are still to come.
    text_record add_text(size_type id, size_type length) {
        const size_type needed = last_index(length) + 1;
        if (needed > max_sigma - numbers_.size()) {
            throw std::length_error(
                "dynseq: a collection holds at most 2^32 samples; raise the sample rate");
        }
        if (next_number_ + needed > std::min(16 * (numbers_.size() + needed), max_sigma)) {
            renumber();
        }
        const text_record text{id, next_number_, length};
        texts_.append(text);
        next_number_ += needed;
        return text;
    }

    void remove_text(size_type id) noexcept { texts_.erase(id); }

    /// For the suffix of `text` that is `done` bytes long.
    void add_row(size_type row, const text_record& text, size_type done) {
        const bool is_sampled = done % rate_ == 0 || done == text.length;
        marks_.insert(row, is_sampled ? 1 : 0);
        try {
            if (is_sampled) {
                numbers_.insert(marks_.rank(row, 1), text.first_sample + last_index(done));
            }
        } catch (...) {
            marks_.erase(row);
            throw;
        }
    }

    void remove_row(size_type row) {
        if (marks_.erase(row) == 1) {
            numbers_.erase(marks_.rank(row, 1));
        }
    }

    void write_to(archive_writer& out) const {
        write_string(out, marks_);
        write_string(out, numbers_);
        texts_.for_each([&out](const text_record& text) {
            out.write(std::array{text.id, text.first_sample, text.length});
        });
    }

    void read_from(archive_reader& in, size_type rows, size_type texts, size_type next_id) {
        marks_ = read_string<String>(in, 2);
        numbers_ = read_string<dynamic_string>(in, max_sigma);
        in.expect(marks_.size() == rows && marks_.rank(rows, 1) == numbers_.size(),
                  "the marks do not fit the BWT");
        size_type samples = 0;
        for (size_type least_id = 0; texts > 0; --texts) {
            const auto [id, first_sample, length] = in.read<3>();
            in.expect(id >= least_id && id < next_id && first_sample >= next_number_ &&
                          first_sample < max_sigma && length < rows,
                      "a text's record is impossible");
            texts_.append({id, first_sample, length});
            least_id = id + 1;
            rows -= length + 1;
            samples += last_index(length) + 1;
            next_number_ = first_sample + last_index(length) + 1;
        }
        in.expect(rows == 0 && samples == numbers_.size(), "the texts do not add up");
    }

    void check(size_type rows) const {
        marks_.check_invariants();
        numbers_.check_invariants();
        require(marks_.size() == rows && marks_.rank(rows, 1) == numbers_.size(),
                "each marked row has a number");
    }

private:
    /// Closes the gaps that erased texts have left in the numbers. It takes time in the samples
    /// that are left, and comes only after fifteen times as many have gone.
    void renumber() {
        text_table dense;
        size_type next = 0;
        texts_.for_each([&](const text_record& text) {
            dense.append({text.id, next, text.length});
            next += last_index(text.length) + 1;
        });
        const auto renamed = [&](size_type i) {
            const size_type number = numbers_[i];
            const text_record* owner = texts_.owner_of(number);
            require(owner != nullptr, "each sample has a text");
            return number - owner->first_sample + dense.find(owner->id)->first_sample;
        };
        std::vector<symbol_type> numbers(numbers_.size());
        for (size_type i = 0; i < numbers.size(); ++i) {
            numbers[i] = static_cast<symbol_type>(renamed(i));
        }
        numbers_ = dynamic_string(max_sigma, numbers);
        texts_ = std::move(dense);
        next_number_ = next;
    }

    String marks_;
    dynamic_string numbers_{max_sigma};
    text_table texts_;
    size_type rate_;
    size_type next_number_ = 0;
};

}  // namespace dynseq::detail
