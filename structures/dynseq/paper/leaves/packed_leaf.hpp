// Uncoded symbols as Section 4 prints them: side by side, lg q bits each, and counted by the table
// A2 (Lemma 7). Without the table, a population count takes a word of them at a time.
#pragma once

#include <cstdint>
#include <dynseq/paper/leaves/digit_run.hpp>
#include <dynseq/paper/leaves/lookup_table.hpp>
#include <dynseq/paper/leaves/table_scan.hpp>
#include <dynseq/paper/memory/superblock_store.hpp>

namespace dynseq::detail {

/// Of the first `count` symbols in a word, the lowest bit of each that is c. Needs width <= 4.
inline word places_of(symbol_type c, word symbols, unsigned width, unsigned count) noexcept {
    static constexpr std::array<word, 5> lowest_bits{0, ~word{0}, 0x5555'5555'5555'5555,
                                                     0x9249'2492'4924'9249, 0x1111'1111'1111'1111};
    word differing = symbols ^ (c * lowest_bits[width]);
    differing |= differing >> (width / 2);
    differing |= differing >> ((width - 1) / 2);
    return ~differing & lowest_bits[width] & low_mask_inclusive(count * width);
}

/// It has the calls of plane_leaf, and works in any store with the interface of superblock_store.
template <class Meter>
class packed_leaf {
public:
    /// With no lookup bits it has no table.
    packed_leaf(unsigned width, unsigned lookup_bits)
        : width_(width),
          scan_{width, (lookup_bits > 0 ? lookup_bits : word_bits) / width},
          table_(lookup_bits > 0 ? std::size_t{1} << ((scan_.per_lookup + 1) * width) : 0) {}

    [[nodiscard]] size_type bits_of(size_type length) const noexcept { return length * width_; }
    [[nodiscard]] size_type length_in(size_type bits) const noexcept { return bits / width_; }
    [[nodiscard]] size_type table_bytes() const noexcept { return table_.allocated_bytes(); }
    [[nodiscard]] size_type missing_entries() const noexcept { return table_.missing(); }

    /// An index is a full lookup's symbols, and below them the symbol to count.
    bool fill_entry() {
        return table_.fill_next([this](std::size_t index) {
            const auto c = static_cast<symbol_type>(index & low_mask(width_));
            return static_cast<std::uint8_t>(count_in(index >> width_, scan_.per_lookup, c));
        });
    }

    [[nodiscard, gnu::noinline]] symbol_type access(const auto& store, auto id,
                                                    size_type i) const noexcept {
        return static_cast<symbol_type>(store.read(id, i * width_).read(width_));
    }

    [[nodiscard, gnu::noinline]] size_type count(const auto& store, auto id, size_type from,
                                                 size_type end, symbol_type c) const noexcept {
        auto in = store.read(id, from * width_);
        return scan_.sum(in, end - from, counter_of(c));
    }

    [[nodiscard, gnu::noinline]] size_type select(const auto& store, auto id, size_type k,
                                                  symbol_type c) const noexcept {
        auto in = store.read(id);
        return scan_.search(in, store.length(id), k, counter_of(c));
    }

    [[nodiscard]] digit_batch read(const auto& store, auto id, size_type i,
                                   unsigned count) const noexcept {
        digit_batch found;
        for (auto in = store.read(id, i * width_); found.size < count;) {
            found.append(digit_batch::of(static_cast<symbol_type>(in.read(width_))));
        }
        return found;
    }

    void put(auto& store, auto id, size_type i, const digit_batch& added) const {
        splice(store, id, i, 0, added, added.size);
    }

    void remove(auto& store, auto id, size_type i, size_type count) const {
        splice(store, id, i, count, digit_batch(), 0);
    }

    void replace(auto& store, auto id, size_type i, size_type removed,
                 const digit_run& added) const {
        splice(store, id, i, removed, added, added.size());
    }

    size_type insert(auto& store, auto id, size_type i, symbol_type c) const {
        put(store, id, i, digit_batch::of(c));
        return count(store, id, 0, i, c);
    }

    ranked_symbol erase(auto& store, auto id, size_type i) const {
        const symbol_type c = access(store, id, i);
        remove(store, id, i, 1);
        return {count(store, id, 0, i, c), c};
    }

private:
    [[gnu::noinline]] void splice(auto& store, auto id, size_type i, size_type removed,
                                  const auto& added, unsigned count) const {
        store.splice(id, i * width_, removed * width_, [&](bit_buffer& out) {
            for (unsigned at = 0; at < count; ++at) {
                out.append(added[at], width_);
            }
        });
        store.set_length(id, store.bits(id) / width_);
    }

    [[nodiscard]] unsigned count_in(word bits, unsigned count, symbol_type c) const noexcept {
        return count_ones(places_of(c, bits, width_, count));
    }

    /// Counts c in a piece. The table takes the zeros above a short piece for symbol 0, so these
    /// are subtracted again.
    [[nodiscard]] auto counter_of(symbol_type c) const noexcept {
        return [this, c](word bits, unsigned count) -> size_type {
            return table_bytes() == 0
                       ? count_in(bits, count, c)
                       : table_[bits << width_ | c] - (c == 0 ? scan_.per_lookup - count : 0);
        };
    }

    unsigned width_;
    table_scan scan_;
    lookup_table<std::uint8_t, Meter> table_;  // A2
};

}  // namespace dynseq::detail
