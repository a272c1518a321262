// One plain array of the string oracle, at the width of the input.
#pragma once

#include <cstdint>
#include <vector>

#include "workloads/inputs/symbol_view.hpp"

namespace dynseq::bench {

/// It reads the input's own memory until its first edit, so queries alone copy nothing.
class oracle_chunk {
public:
    explicit oracle_chunk(symbol_view symbols) : symbols_(symbols) {}

    oracle_chunk(const oracle_chunk&) = delete;
    oracle_chunk& operator=(const oracle_chunk&) = delete;
    oracle_chunk(oracle_chunk&&) = default;
    oracle_chunk& operator=(oracle_chunk&&) = default;
    ~oracle_chunk() = default;

    [[nodiscard]] symbol_view symbols() const { return symbols_; }

    /// Occurrences of c in [0, end).
    [[nodiscard]] std::uint64_t rank(std::uint64_t end, std::uint32_t c) const;

    /// The position of the k-th c, which must exist.
    [[nodiscard]] std::uint64_t select(std::uint64_t k, std::uint32_t c) const;

    void insert(std::uint64_t i, std::uint32_t c);
    void erase(std::uint64_t i);

    /// Puts `symbols` in the place of [i, i + length).
    void splice(std::uint64_t i, std::uint64_t length, std::span<const std::uint32_t> symbols);

    /// Keeps the first `length` symbols, a multiple of 64, and returns the rest.
    oracle_chunk split(std::uint64_t length);

private:
    /// Makes the memory its own, and gives it the new length.
    void resize(std::uint64_t length);

    symbol_view symbols_;
    std::vector<std::byte> storage_;
};

}  // namespace dynseq::bench
