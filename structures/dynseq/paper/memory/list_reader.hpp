#pragma once

#include <array>
#include <dynseq/basics/bit_fields.hpp>
#include <dynseq/basics/concepts.hpp>
#include <dynseq/basics/work.hpp>

namespace dynseq::detail {

/// Reads a list of blocks from left to right. Any change to the store makes it invalid.
template <class Store, class Meter>
class list_reader {
public:
    /// `head` is the first block plus one, or 0 for an empty list.
    [[gnu::always_inline]] list_reader(const Store& store, size_type head) noexcept
        : store_(&store) {
        if (head != 0) {
            enter(head - 1);
        }
    }

    /// Needs width <= 64.
    [[gnu::always_inline]] word read(unsigned width) noexcept {
        Meter::count(work::words);
        word value = 0;
        unsigned done = 0;
        while (width - done > left_) [[unlikely]] {
            value |= rest(left_) << done;
            done += left_;
            next_block();
        }
        value |= rest(width - done) << done;
        left_ -= width - done;
        return value;
    }

    /// What read() would give after skip(ahead).
    [[nodiscard, gnu::always_inline]] word peek(unsigned ahead, unsigned width) const noexcept {
        if (ahead + width > left_) [[unlikely]] {
            list_reader later = *this;
            later.skip(ahead);
            return later.read(width);
        }
        Meter::count(work::words);
        return load_bits(words_, end_ - left_ + ahead, width);
    }

    [[gnu::always_inline]] void skip(size_type bits) noexcept {
        for (; bits > left_; next_block()) {
            bits -= left_;
        }
        left_ -= static_cast<unsigned>(bits);
    }

    /// Calls take(words, at, count) on the next bits, as they lie in the blocks.
    template <class Take>
    void read_pieces(size_type bits, Take take) {
        Meter::count(work::words, bits / word_bits + 1);
        for (; bits > left_; next_block()) {
            take(words_, end_ - left_, left_);
            bits -= left_;
        }
        take(words_, end_ - left_, bits);
        left_ -= static_cast<unsigned>(bits);
    }

    void copy(size_type bits, bit_buffer& out) {
        read_pieces(bits, [&out](const word* words, std::size_t at, std::size_t count) {
            out.append(words, at, count);
        });
    }

private:
    [[nodiscard, gnu::always_inline]] word rest(unsigned width) const noexcept {
        return load_bits(words_, end_ - left_, width);
    }

    [[gnu::always_inline]] void next_block() noexcept { enter(store_->block_after(block_)); }

    [[gnu::always_inline]] void enter(size_type block) noexcept {
        const bit_address start = store_->start_of(block);
        block_ = block;
        words_ = start.words;
        left_ = store_->block_bits();
        end_ = start.at + left_;
    }

    static constexpr std::array<word, 2> nothing{};

    const Store* store_;
    const word* words_ = nothing.data();
    size_type block_ = 0;
    std::size_t end_ = 0;  // of the block
    unsigned left_ = 0;    // its unread bits
};

}  // namespace dynseq::detail
