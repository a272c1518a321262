// The reference that every structure's answers are checked against. It shares no code with any.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace dynseq::bench {

/// A string as about sqrt(n) plain arrays, so that an operation takes O(sqrt n) time at any sigma.
/// Arguments must be valid.
class string_oracle {
public:
    /// `longest` is about the greatest length that the string will reach.
    string_oracle(std::span<const std::uint32_t> text, std::uint64_t longest);

    [[nodiscard]] std::uint64_t size() const { return starts_.back(); }
    [[nodiscard]] std::uint32_t access(std::uint64_t i) const;
    std::uint64_t rank(std::uint64_t i, std::uint32_t c);
    std::uint64_t select(std::uint64_t k, std::uint32_t c);
    void insert(std::uint64_t i, std::uint32_t c);
    std::uint32_t erase(std::uint64_t i);
    [[nodiscard]] std::vector<std::uint32_t> content() const;

private:
    struct chunk {
        std::uint32_t id;  // stays the same when chunks before it split
        std::vector<std::uint32_t> symbols;
    };

    /// How often a symbol occurs in one chunk.
    struct tally {
        std::uint32_t chunk_id;
        std::uint32_t symbol;
        std::uint32_t count;
    };

    [[nodiscard]] std::size_t chunk_at(std::uint64_t i) const;
    std::vector<tally>& tallies_of(std::uint32_t c);
    void count(const chunk& where, std::uint32_t c, int change);
    void count_if_needed();
    void split(std::size_t index);

    std::size_t chunk_length_;
    std::vector<chunk> chunks_;             // never removed, even when empty
    std::vector<std::uint64_t> starts_;     // of each chunk, then the length
    std::vector<std::uint32_t> index_of_;   // by chunk id
    std::vector<std::vector<tally>> bins_;  // by symbol modulo their number; in chunk order
};

}  // namespace dynseq::bench
