// The numbers of a collection's samples, and the text and offset that each stands for.
//
// A text's samples have consecutive numbers. The first stands for the whole text, whose row holds a
// terminator. Number k after it stands for the suffix of k * rate bytes, an *inner* sample. The
// empty suffix needs none, as those rows are in the order of the texts. A dynamic string has the
// numbers of each kind in row order. Each occurs once, so access and select are inverses.
#pragma once

#include <dynseq/index/row_marks.hpp>
#include <dynseq/index/sampling.hpp>

namespace dynseq::detail {

/// A text, and an offset into it.
struct text_place {
    text_record text;
    size_type offset;
};

/// The numbers take a large alphabet, which only the tuned strings hold well. Sharing the BWT's
/// string spares a program the code of a second one.
template <class String>
using number_string_for = std::conditional_t<tuned_string<String>, String, dynamic_string>;

/// Arguments must be valid.
template <class Numbers>
class sample_numbers {
public:
    explicit sample_numbers(size_type rate) : rate_(checked_rate(rate)) {}

    /// Copies samples that are held in strings of another kind.
    template <class Other>
    explicit sample_numbers(const sample_numbers<Other>& other)
        : inner_(other.inner_numbers().sigma(), other.inner_numbers()),
          wholes_(other.whole_numbers().sigma(), other.whole_numbers()),
          texts_(other.texts()),
          rate_(other.rate()) {}

    [[nodiscard]] size_type rate() const noexcept { return rate_; }
    [[nodiscard]] const text_table& texts() const noexcept { return texts_; }

    [[nodiscard]] size_type numbers_for(size_type length) const noexcept {
        return std::max<size_type>(divide_up(length, rate_), 1);
    }

    /// The text whose terminator has so many before it.
    [[nodiscard]] text_record whole_text(size_type rank) const {
        const text_place place = place_of(wholes_[rank]);
        require(place.offset == place.text.length, "a terminator has its text's first number");
        return place.text;
    }

    /// The inner sample that has so many before it.
    [[nodiscard]] text_place inner_sample(size_type rank) const { return place_of(inner_[rank]); }

    [[nodiscard]] const Numbers& inner_numbers() const noexcept { return inner_; }
    [[nodiscard]] const Numbers& whole_numbers() const noexcept { return wholes_; }

    /// The text and offset of a sample. A text's first number gives the end of that text.
    [[nodiscard, gnu::noinline]] text_place place_of(size_type number) const {
        const auto text = texts_.owner_of(number);
        if (!text || number - text->first_sample >= numbers_for(text->length)) {
            refuse<invariant_error>("broken invariant: each sample has a text");
        }
        return {*text, text->length - (number - text->first_sample) * rate_};
    }

    text_record add_text(size_type id, size_type length) {
        reserve(numbers_for(length));
        const text_record text{id, next_number(), length};
        texts_.append(text);
        return text;
    }

    /// Adds the texts, and returns the bits that their samples would take uncompressed.
    size_type add_texts(size_type first_id, std::span<batch_text> texts) {
        size_type numbers = 0;
        for (const batch_text& text : texts) {
            numbers += numbers_for(text.bytes.size());
        }
        reserve(numbers);  // so that the numbers given below hold
        for (batch_text& text : texts) {
            text.first_sample = add_text(first_id++, text.bytes.size()).first_sample;
        }
        return 32 * numbers;
    }

    [[nodiscard]] word setting() const noexcept { return rate_; }

    void read_setting(const archive_reader& in, word rate) {
        in.expect(rate >= 1 && rate <= max_sigma, "a setting is impossible");
        rate_ = rate;
    }

protected:
    [[nodiscard]] size_type next_number() const noexcept {
        const auto last = texts_.last();
        return last ? last->first_sample + numbers_for(last->length) : 0;
    }

    // NOLINTBEGIN(misc-non-private-member-variables-in-classes): the two classes are one part.
    Numbers inner_{1};
    Numbers wholes_{1};  // the first numbers, in the order of the terminators
    text_table texts_;
    // NOLINTEND(misc-non-private-member-variables-in-classes)

private:
    void reserve(size_type needed) {
        if (needed > inner_.sigma() - next_number()) {
            renumber(needed);
        }
    }

    /// Closes the gaps that erased texts have left in the numbers, and leaves room for as many
    /// again as are in use. The strings so have as few levels as they can.
    [[gnu::cold, gnu::noinline]] void renumber(size_type needed) {
        text_table dense;
        size_type next = 0;
        texts_.for_each([&](const text_record& text) {
            dense.append({text.id, next, text.length});
            next += numbers_for(text.length);
        });
        if (needed > max_sigma - next) {
            throw std::length_error(
                "dynseq: a collection holds at most 2^32 samples; raise the sample rate");
        }
        const auto renamed =
            std::views::transform([&, has_gaps = next != next_number()](size_type number) {
                if (!has_gaps) {
                    return number;
                }
                const text_record owner = place_of(number).text;
                return number - owner.first_sample + dense.find(owner.id).value().first_sample;
            });
        const size_type sigma = std::min(std::bit_ceil(2 * next + needed), max_sigma);
        // The view is over iterators, as the code of a view of the string itself would be shared
        // between instruction sets.
        const auto renumbered = [&](const Numbers& old) {
            return Numbers(sigma, std::ranges::subrange(old.begin(), old.end()) | renamed);
        };
        Numbers inner = renumbered(inner_);
        wholes_ = renumbered(wholes_);
        inner_ = std::move(inner);
        texts_ = std::move(dense);
    }

    size_type rate_;
};

}  // namespace dynseq::detail
