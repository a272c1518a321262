// The paper's two kinds of superblock, as leaves of a counted_string.
#pragma once

#include <dynseq/paper/leaves/compressed_leaf.hpp>

namespace dynseq::prior {

/// Bounds that a kind of leaf gives its bit vector. A load is a leaf's size in coded bits.
struct leaf_bounds {
    unsigned limit;       // the greatest load between two updates
    unsigned least_load;  // of any leaf, unless it is the only one
    size_type least_length;
    size_type most_length;
    size_type most_bits;  // also within an update
};

template <class Meter, class Store = detail::superblock_store<Meter>>
struct plain_bit_leaf : detail::uncoded_leaf<Meter, Store> {
    plain_bit_leaf(unsigned /*width*/, size_type /*most_length*/, const detail::paper_sizes& sizes)
        : detail::uncoded_leaf<Meter, Store>(1, sizes) {}

    /// To divide two leaves in planes anew, the left one takes both for a moment.
    void widen(detail::store_limits& limits) const noexcept {
        detail::uncoded_leaf<Meter, Store>::widen(limits);
        if (limits.shortcut > 0) {
            limits.bits *= 2;
            limits.length *= 2;
        }
    }

    [[nodiscard]] static leaf_bounds bounds(unsigned wanted) noexcept {
        const unsigned limit = std::max(wanted, 8U);
        return {limit, limit / 4, limit / 4, limit + 1, limit + 1};
    }

    [[nodiscard]] static size_type length(const auto& store, detail::superblock_id id) noexcept {
        return store.length(id);
    }
};

template <class Meter>
struct compressed_digit_leaf : detail::compressed_leaf<Meter> {
    compressed_digit_leaf(unsigned width, size_type /*most_length*/,
                          const detail::paper_sizes& sizes)
        : detail::compressed_leaf<Meter>(width, sizes), width_(width) {}

    /// Leaves are divided between chunks, so they must be several chunks long.
    [[nodiscard]] leaf_bounds bounds(unsigned wanted) const noexcept {
        const auto limit =
            std::max(wanted, 8 * (this->chunk_length() * width_ + this->most_overhead()));
        const size_type most_per_chunk =
            this->most_overhead() + (this->chunk_length() / 3 + 2) * std::bit_ceil(width_);
        return {limit, limit / 4, limit / 4 * ((this->chunk_length() + 2) / 3) / most_per_chunk,
                this->most_symbols(2 * size_type{limit}), 2 * size_type{limit}};
    }

    [[nodiscard]] static size_type length(const auto& store, detail::superblock_id id) noexcept {
        return store.length(id);
    }

private:
    unsigned width_;
};

}  // namespace dynseq::prior
