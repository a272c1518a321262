// Cuts a range of texts into batches that fit a bound on memory, and runs each one's rounds.
#pragma once

#include <deque>
#include <dynseq/index/batch_rounds.hpp>
#include <string>

namespace dynseq::detail {

/// Whether the bytes of a range's texts are sure to stay where they are when its iterator moves on.
/// A view may give each text from one buffer.
template <class R>
concept lasting_texts =
    std::ranges::contiguous_range<R> ||
    (std::ranges::forward_range<R> && !std::ranges::view<std::remove_cvref_t<R>> &&
     std::is_lvalue_reference_v<std::ranges::range_reference_t<R>>);

/// Needs batched_samples. If a call throws, the texts whose rows are all in are still in the index.
template <class String, class Sampling>
class batch_insertion {
public:
    batch_insertion(sampled_bwt<String, Sampling>& index, size_type first_id,
                    size_type working_bytes)
        : index_(index), next_id_(first_id), limit_(working_bytes) {}

    /// Unless it lasts until finish(), the text is copied.
    [[gnu::noinline]] void add(std::string_view text, bool lasts) {
        // A growing vector has room for up to three times its elements while it moves them.
        const size_type bytes = batch_rounds::bytes_for_text(text.size()) + sizeof(batch_text) +
                                (lasts ? 0 : text.size() + 2 * sizeof(std::string));
        if (held_ + bytes > limit_ / 2 || texts_.size() == ~std::uint32_t{0}) {
            finish();
        }
        if (bytes > limit_ / 2) {
            insert_alone(text);
            return;
        }
        texts_.push_back({lasts ? text : std::string_view(copies_.emplace_back(text)), 0});
        held_ += bytes;
    }

    [[gnu::noinline]] void finish() {
        // For a few texts, rounds pay only in a compressed index, by working on a plain copy.
        if (texts_.size() < (coded_string<String> ? 1 : 8)) {
            std::ranges::for_each(texts_,
                                  [this](const batch_text& text) { insert_alone(text.bytes); });
        } else {
            texts_.shrink_to_fit();
            const size_type plain_bytes = enter_texts();
            batch_rounds rounds(texts_);
            batch_rounds::next_round next(rounds);
            rounds.begin(index_);
            or_undo([&] { run(rounds, next, plain_bytes); }, [&] { rounds.undo(index_); });
        }
        texts_.clear();
        copies_.clear();
        held_ = 0;
    }

private:
    void insert_alone(std::string_view text) {
        auto next_byte = backwards(text);
        index_.insert(next_id_++, text.size(), next_byte, limit_ - held_);
    }

    /// Enters the texts in the table. Returns the bytes that the index would take in plain strings.
    size_type enter_texts() {
        new_rows_ = 0;
        symbol_counts added{};
        for (const batch_text& text : texts_) {
            new_rows_ += text.bytes.size() + 1;
            for (const char byte : text.bytes) {
                ++added[static_cast<unsigned char>(byte)];
            }
        }
        added[terminator] = texts_.size();
        const auto add_counts = [&added](symbol_counts& counts) {
            std::ranges::transform(counts, added, counts.begin(), std::plus());
        };
        index_.bwt.expect(new_rows_, add_counts, limit_ - held_);
        const size_type sample_bits =
            index_.samples.add_texts(std::exchange(next_id_, next_id_ + texts_.size()), texts_);
        symbol_counts all = index_.bwt.counts();
        add_counts(all);
        final_rows_ = index_.bwt.rows() + new_rows_;
        const size_type bits = index_.bwt.column().plain_bits(all) + final_rows_ + sample_bits;
        return bits / 6 + index_.samples.size_in_bytes();  // bits / 8, plus a third for slack
    }

    /// Scattered inserts into coded leaves are slow, while a plain leaf takes many in one pass. So
    /// the rounds move to a plain copy of the index, if that fits and will save more than the
    /// copying costs. The copy is compressed at the end, and until then the index can be put back.
    void run(batch_rounds& rounds, batch_rounds::next_round& next, size_type plain_bytes) {
        constexpr double rows_copied_in_an_edit = 8;
        // The first rounds see only the texts' ends, which may mislead. So the choice waits for one
        // edit per this many new rows.
        constexpr size_type rows_to_an_edit_of_trial = 128;
        bool may_copy = coded_string<String>;
        const auto is_time_to_copy = [&] {
            const double edits_per_row =
                static_cast<double>(rounds.edits()) / static_cast<double>(rounds.filled());
            if (!may_copy || rounds.edits() < new_rows_ / rows_to_an_edit_of_trial ||
                edits_per_row * static_cast<double>(new_rows_) * rows_copied_in_an_edit <
                    static_cast<double>(final_rows_)) {
                return false;
            }
            return may_copy =
                       plain_bytes + index_.bwt.size_in_bytes() + index_.samples.size_in_bytes() <=
                       limit_ - held_;
        };
        while (!rounds.is_done() && !is_time_to_copy()) {
            rounds.step(index_, next);
        }
        if constexpr (coded_string<String>) {
            if (!rounds.is_done()) {
                sampled_bwt<plain_string_for<String>, Sampling> plain(index_);
                for (batch_rounds rest = rounds; !rest.is_done();) {
                    rest.step(plain, next);
                }
                index_ = sampled_bwt<String, Sampling>(plain);
            }
        }
    }

    sampled_bwt<String, Sampling>& index_;
    size_type next_id_;
    size_type limit_;
    std::vector<batch_text> texts_;
    std::deque<std::string> copies_;
    size_type held_ = 0;
    size_type new_rows_ = 0;
    size_type final_rows_ = 0;
};

}  // namespace dynseq::detail
