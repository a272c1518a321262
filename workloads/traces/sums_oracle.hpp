// The reference for partial sums. It shares no code with any structure.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace dynseq::bench {

/// The positions in about sqrt(n) plain arrays, each with its sums. Arguments must be valid.
class sums_oracle {
public:
    /// Position i of sequence j is values[i * d + j]. `longest` is about the greatest length.
    sums_oracle(std::span<const std::uint32_t> values, std::size_t d, std::uint64_t longest);

    [[nodiscard]] std::uint64_t size() const { return size_; }
    [[nodiscard]] std::uint32_t access(std::size_t j, std::uint64_t i) const;
    [[nodiscard]] std::uint64_t sum(std::size_t j, std::uint64_t i) const;

    /// The first position at which the sum reaches x.
    [[nodiscard]] std::uint64_t search(std::size_t j, std::uint64_t x) const;

    /// The first position from i on, and then from 0, that is 0 in every sequence.
    [[nodiscard]] std::optional<std::uint64_t> next_zeros(std::uint64_t i) const;

    void set(std::size_t j, std::uint64_t i, std::uint32_t value);
    void insert(std::uint64_t i);
    void erase(std::uint64_t i);
    [[nodiscard]] std::vector<std::uint32_t> content() const;

private:
    struct chunk {
        std::vector<std::uint32_t> values;
        std::vector<std::uint64_t> sums;
        std::uint64_t length = 0;
        std::uint64_t zeros = 0;  // positions that are 0 in every sequence
    };

    [[nodiscard]] chunk make_chunk(std::span<const std::uint32_t> values) const;
    [[nodiscard]] bool is_zero(const chunk& where, std::uint64_t i) const;

    /// The index of the chunk that holds position i, which becomes the offset in it.
    std::size_t locate(std::uint64_t& i) const;

    std::size_t d_;
    std::size_t chunk_length_;
    std::uint64_t size_;
    std::vector<chunk> chunks_;
};

}  // namespace dynseq::bench
