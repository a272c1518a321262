// Reads a wavelet tree run by run.
#pragma once

#include <dynseq/tuned/wavelet/wavelet_bulk.hpp>
#include <vector>

namespace dynseq::detail {

/// A long run of one digit costs a descent into that digit's child. The short runs between two long
/// ones are extracted together, which takes less than a descent for each.
template <class Tuning, class Take>
class wavelet_runs {
    using forms = wavelet_forms<Tuning>;

public:
    wavelet_runs(Take& take, size_type most_extracted) noexcept
        : take_(take), most_extracted_(most_extracted) {}

    /// Reads [i, j) in windows that grow fourfold. If the runs in one average less than 8 symbols,
    /// it extracts all of the next.
    void read(const wavelet_node& root, size_type i, size_type j) {
        bool has_short_runs = j - i <= 1024;  // too few to be worth finding out
        for (size_type length = 0; i < j; i += length) {
            length = std::min(j - i,
                              has_short_runs
                                  ? most_extracted_
                                  : std::max<size_type>(4 * std::min(length, max_length / 4), 128));
            runs_ = 0;
            has_short_runs ? extract(root, i, i + length, 0) : read(root, i, i + length, 0);
            has_short_runs = 8 * runs_ > length;
        }
    }

private:
    /// Hands on [i, j) of a node, with the bits of `prefix` added to each symbol.
    void read(const wavelet_node& node, size_type i, size_type j, symbol_type prefix) {
        if (!forms::is_bucket(node)) {
            size_type next = i;
            for_each_digit_run(node, i, j, [&](symbol_type digit, size_type length) {
                auto at = forms::template cursor<const wavelet_node>::in(node, next);
                next += length;
                if (at.is_branch() && length < long_run) {
                    return;
                }
                extract(node, std::exchange(i, next), at.i, prefix);
                const symbol_type known = prefix | at.value_of(digit);
                if (at.goes_on(digit)) {
                    const size_type start = at.rank(digit);
                    read(forms::child(node, digit), start, start + length, known);
                } else {
                    ++runs_;
                    take_(known, length);
                }
            });
        }
        extract(node, i, j, prefix);
    }

    static constexpr size_type long_run = 128;

    template <class Visit>
    static void for_each_digit_run(const wavelet_node& node, size_type i, size_type j,
                                   Visit visit) {
        forms::with_tree(node.width, [&](auto tree) {
            tree.for_each_run(node.sequence, i, j - i, run_sink(visit));
        });
    }

    void extract(const wavelet_node& node, size_type i, size_type j, symbol_type prefix) {
        for (; i < j; i += symbols_.size()) {
            symbols_.resize(std::min(j - i, most_extracted_));
            wavelet_bulk<Tuning>::extract(node, i, symbols_);
            runs_ += count_runs(symbols_);
            for (const symbol_type c : symbols_) {
                take_(prefix | c, size_type{1});
            }
        }
    }

    Take& take_;
    size_type most_extracted_;
    size_type runs_ = 0;  // in the window
    std::vector<symbol_type> symbols_;
};

}  // namespace dynseq::detail
