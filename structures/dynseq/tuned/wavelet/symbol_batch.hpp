// Many symbols on their way down the wavelet tree, with the room to sort them by digit.
#pragma once

#include <dynseq/tuned/wavelet/wavelet_node.hpp>
#include <memory>

namespace dynseq::detail {

/// Where each digit starts once symbols are sorted by digit, and where the last ends.
using digit_starts = std::array<std::size_t, branch_shape::most_digits + 1>;

inline digit_starts sorted_starts(std::span<const symbol_type> digits) noexcept {
    digit_starts first{};
    digit_starts odd{};  // with one set of counters, each would more often wait for its last step
    for (std::size_t i = 0; i + 1 < digits.size(); i += 2) {
        ++first[digits[i] + 1];
        ++odd[digits[i + 1] + 1];
    }
    if (digits.size() % 2 == 1) {
        ++first[digits.back() + 1];
    }
    for (unsigned d = 0; d + 1 < first.size(); ++d) {
        first[d + 1] += first[d] + odd[d + 1];
    }
    return first;
}

/// `symbols` and `spare` take turns from one level to the next, and all levels share `digits`.
struct symbol_batch {
    std::span<symbol_type> symbols;
    symbol_type* spare;
    symbol_type* digits;

    /// Returns values whose low bits are what the node stores of each symbol.
    template <class Kernels>
    [[nodiscard, gnu::noinline]] std::span<const symbol_type> parts_for(
        const wavelet_node& node) const noexcept {
        if (node.shape == nullptr) {
            return symbols;
        }
        const branch_shape shape = *node.shape;
        const auto mask = static_cast<symbol_type>(low_mask(node.bits));
        for (std::size_t i = 0; i < symbols.size(); ++i) {
            digits[i] = shape.digit_of<Kernels>(symbols[i] & mask);
        }
        return {digits, symbols.size()};
    }

    /// Sorts the symbols into `spare` by the digits that parts_for() has found. It is a stable
    /// counting sort, which works from both ends at once, as each store waits for its cursor.
    [[nodiscard, gnu::noinline]] digit_starts sort() const noexcept {
        const digit_starts first = sorted_starts({digits, symbols.size()});
        digit_starts front = first;
        digit_starts back = first;
        for (std::size_t i = 0; i < (symbols.size() + 1) / 2; ++i) {
            const std::size_t late = symbols.size() - 1 - i;
            const std::size_t early_place = front[digits[i]]++;
            const std::size_t late_place = --back[digits[late] + 1];
            spare[early_place] = symbols[i];
            spare[late_place] = symbols[late];
        }
        return first;
    }

    /// The symbols that have digit d. Needs sort() first.
    [[nodiscard]] symbol_batch with_digit(const digit_starts& first, unsigned d) const noexcept {
        return {{spare + first[d], first[d + 1] - first[d]}, symbols.data() + first[d], digits};
    }
};

/// Owns the room of a batch, if its node can be a branch.
class batch_room {
public:
    batch_room(std::span<symbol_type> symbols, bool is_needed)
        : room_(is_needed ? new symbol_type[2 * symbols.size()] : nullptr),
          batch_{symbols, room_.get(), is_needed ? room_.get() + symbols.size() : nullptr} {}

    [[nodiscard]] symbol_batch batch() const noexcept { return batch_; }

private:
    std::unique_ptr<symbol_type[]> room_;
    symbol_batch batch_;
};

}  // namespace dynseq::detail
