// Where the B-tree's nodes of one height lie, as equal segments that are given out by number.
#pragma once

#include <dynseq/paper/memory/chunked_array.hpp>
#include <dynseq/paper/memory/fixed_area.hpp>

namespace dynseq::detail {

/// In the fixed area (Appendix E), which has room for the most nodes that there can ever be, or
/// else in chunks that come as they are needed.
class node_memory {
public:
    node_memory(unsigned node_words, size_type most, size_type usual, fixed_area* area)
        : reserved_(area != nullptr ? area->carve(most * node_words) : nullptr),
          pool_(std::size_t{node_words} * word_bits, most, usual),
          node_words_(node_words),
          most_(most) {}

    [[nodiscard, gnu::always_inline]] word* operator[](size_type id) const noexcept {
        return reserved_ != nullptr ? reserved_ + id * node_words_ : pool_.words_of(id);
    }

    /// Needs nodes outside the fixed area, with a chunk for each.
    [[nodiscard, gnu::always_inline]] word* alone(size_type id) const noexcept {
        return pool_.chunk(id);
    }

    [[nodiscard]] size_type live() const noexcept { return in_area_ + pool_.live(); }

    size_type allocate() {
        require(live() < most_, "no more nodes are needed than were planned");
        return reserved_ != nullptr ? in_area_++ : pool_.allocate();
    }

    /// Needs a node outside the fixed area.
    void release(size_type id) noexcept { pool_.release(id); }

    [[nodiscard]] size_type bytes_in_area() const noexcept {
        return in_area_ * node_words_ * sizeof(word);
    }

    [[nodiscard]] size_type allocated_bytes() const noexcept { return pool_.allocated_bytes(); }
    bool release_step() noexcept { return pool_.release_step(); }

private:
    word* reserved_;
    record_pool pool_;
    unsigned node_words_;
    size_type most_;
    size_type in_area_ = 0;
};

}  // namespace dynseq::detail
