// The two parts of a collection's index, and the changes that keep them in step.
#pragma once

#include <dynseq/index/sampling.hpp>
#include <string_view>

namespace dynseq::detail {

/// Returns a function that gives the bytes of a text in memory, from its end.
inline auto backwards(std::string_view text) noexcept {
    return [end = text.end()]() mutable { return static_cast<unsigned char>(*--end); };
}

/// Arguments must be valid. With a String whose erase cannot fail, a call that throws leaves the
/// rows as they were, and forget_from() needs no memory.
template <class String, sampling_for<String> Sampling>
struct sampled_bwt {
    using samples_type = typename Sampling::template samples<String>;

    sampled_bwt() = default;

    template <class... Options>
    explicit sampled_bwt(size_type setting, const Options&... options)
        : bwt(options...), samples(setting, options...) {}

    template <class... Options>
    explicit sampled_bwt(size_type setting, const expected_bytes& expected,
                         const Options&... options)
        : bwt(expected, options...), samples(setting, options...) {}

    /// Copies an index that is held in strings of another kind.
    template <class Other>
    explicit sampled_bwt(const sampled_bwt<Other, Sampling>& other)
        : bwt(other.bwt), samples(other.samples) {}

    /// next_byte() reads the text backwards. A copy of it must do so too. After the last of some
    /// inserts comes samples.keep_texts(), or else forget_from().
    template <class NextByte>
    void insert(size_type id, size_type length, NextByte& next_byte,
                size_type spare_bytes = ~size_type{0}) {
        bwt.expect(
            length + 1, [&](symbol_counts& counts) { count_symbols(length, next_byte, counts); },
            spare_bytes);
        auto add_to_samples = samples.row_writer(bwt, samples.add_text(id, length));
        size_type row = bwt.open(1);
        const auto fill_rows = [&] {
            for (size_type left = length;; --left) {
                const unsigned c = left > 0 ? next_byte() : terminator;
                // Read first, or the next step would wait for fill() to count the row.
                const size_type start = left > 0 ? bwt.row_after({0, c}) : 0;
                const ranked_symbol held{bwt.fill(row, c), c};
                or_undo([&] { add_to_samples(row, held); }, [&] { bwt.remove(row); });
                if (left == 0) {
                    return;
                }
                row = start + held.rank;
            }
        };
        or_undo(fill_rows, [&] {
            while (!bwt.is_opening(row)) {
                remove(row = bwt.previous(row));
            }
            bwt.close(1);
        });
    }

    void erase(const text_record& text) {
        samples.prepare_erase(bwt, text);
        remove_rows(samples.texts().rank_of(text.id));
        samples.remove_text(text.id);
        bwt.release_if_empty();
    }

    /// After inserts that failed: takes out the texts from that id on. The table may have more of
    /// them than the BWT.
    [[gnu::cold, gnu::noinline]] void forget_from(size_type id) {
        while (bwt.texts() > 0 && samples.texts().at_rank(bwt.texts() - 1).id >= id) {
            remove_rows(bwt.texts() - 1);
        }
        samples.drop_texts_from(id);
        bwt.release_if_empty();
    }

    [[gnu::noinline]] ranked_symbol remove(size_type row) {
        const ranked_symbol held = bwt.remove(row);
        samples.remove_row(row, held);
        return held;
    }

    collection_bwt<String> bwt;
    samples_type samples;

private:
    /// Removes the rows of the text that has `rank` texts before it, in the order of their
    /// insertion.
    void remove_rows(size_type rank) {
        bwt.close(1);
        for (ranked_symbol held = remove(rank); held.symbol != terminator;) {
            held = remove(bwt.row_after(held));
        }
    }
};

}  // namespace dynseq::detail
