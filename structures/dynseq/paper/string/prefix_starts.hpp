// Where the symbols with each prefix start, some levels down a wavelet matrix. A wavelet tree with
// pointers knows this from its nodes. Without it, rank would descend every level twice.
#pragma once

#include <dynseq/basics/bit_fields.hpp>
#include <dynseq/basics/concepts.hpp>
#include <dynseq/basics/work.hpp>
#include <dynseq/paper/memory/fixed_area.hpp>
#include <span>

namespace dynseq::detail {

/// A Fenwick tree over the counts of the keys, so each call takes O(key bits) time. It is unusable
/// until fill_entry() has cleared it, a word at a time.
template <class Meter>
class prefix_starts {
public:
    /// With no key bits it holds nothing.
    prefix_starts(unsigned key_bits, size_type most_symbols)
        : keys_(size_type{1} << key_bits),
          count_bits_(bits_for(most_symbols + 1)),
          missing_(key_bits == 0 ? 0 : keys_ * count_bits_ / word_bits + 2),
          area_(missing_),
          counts_{area_.carve(missing_), 0} {}

    [[nodiscard]] size_type keys() const noexcept { return keys_; }
    [[nodiscard]] size_type missing_entries() const noexcept { return missing_; }

    bool fill_entry() noexcept {
        if (missing_ == 0) {
            return false;
        }
        Meter::count(work::words);
        counts_.words[--missing_] = 0;
        return true;
    }

    /// Builds the tree from each key's number of occurrences.
    void assign(std::span<size_type> counts) noexcept {
        for (size_type end = 1; end < keys_; ++end) {
            counts_.store(end * count_bits_, count_bits_, counts[end - 1]);
            counts[end + (end & -end) - 1] += counts[end - 1];
        }
    }

    /// How many symbols have a smaller key.
    [[nodiscard]] size_type before(size_type key) const noexcept {
        size_type sum = 0;
        for (; key > 0; key &= key - 1) {
            sum += entry(key);
        }
        return sum;
    }

    /// Adds to a key's count. The sum is modulo 2^64, so a negated amount subtracts.
    void add(size_type key, size_type amount) noexcept {
        for (size_type end = key + 1; end < keys_; end += end & -end) {
            counts_.store(end * count_bits_, count_bits_, entry(end) + amount);
        }
    }

    bool release_step() noexcept { return area_.release_step(); }
    [[nodiscard]] size_type allocated_bytes() const noexcept { return area_.allocated_bytes(); }

private:
    [[nodiscard]] size_type entry(size_type end) const noexcept {
        Meter::count(work::words);
        return counts_.load(end * count_bits_, count_bits_);
    }

    size_type keys_;
    unsigned count_bits_;
    size_type missing_;
    fixed_area area_;
    bit_address counts_;
};

}  // namespace dynseq::detail
