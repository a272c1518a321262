// Brings a structure into a state like that after long use, with the input itself as its content.
//
// It is built from a part of the input, and gets the rest by inserts in random order. If it grew
// evenly, all its leaves would split and merge together. So each stretch grows by another factor
// between 1 and 2, which leaves as many leaves about to split as have just done so.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "workloads/inputs/input.hpp"
#include "workloads/traces/operation.hpp"

namespace dynseq::bench {

/// The part of a string that a trace keeps to, in shares of the length. It is aged so that every
/// growth factor occurs within it.
struct focus {
    double from = 0;
    double to = 1;

    friend auto operator<=>(const focus&, const focus&) = default;
};

struct young_input {
    input kept;                          // what is built in bulk
    std::vector<std::uint64_t> is_kept;  // a bit for each element of the whole
};

/// Partial sums can insert only zeros, so only those are held back there.
young_input hold_back(const input& text, problem task, focus where, std::uint64_t seed);

/// The inserts that complete a young input. They are made as they are needed, as a list of them
/// would take forty times the memory of a string of bits.
class ageing_inserts {
public:
    /// The words of working memory that the constructor needs.
    static std::size_t room_for(std::span<const std::uint64_t> is_kept);

    /// `text` has `sequences` symbols for each element. Nothing here uses the heap.
    ageing_inserts(symbol_view text, std::uint64_t sequences,
                   std::span<const std::uint64_t> is_kept, std::span<std::uint64_t> room);

    /// Gives the start of `out` that it has filled, which is empty at the end.
    std::span<operation> next(std::span<operation> out);

private:
    [[nodiscard]] std::uint64_t present_before(std::uint64_t element) const;
    void add_to_sums(std::size_t word, std::uint64_t count);

    symbol_view text_;
    std::uint64_t sequences_;
    std::uint64_t elements_;
    std::span<std::uint64_t> present_;  // a bit for each element
    std::span<std::uint64_t> sums_;     // a Fenwick tree over the ones of its words
    unsigned order_bits_;
    std::uint64_t step_ = 0;
};

}  // namespace dynseq::bench
