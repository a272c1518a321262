// The chunks of Appendix J: m bits in about sqrt(m / w) allocations of sqrt(m w) bits, all but the
// last of them full. A segment's index is its short pointer: a chunk's number, then a place in it.
#pragma once

#include <algorithm>
#include <dynseq/basics/bit_fields.hpp>
#include <dynseq/basics/checks.hpp>
#include <dynseq/basics/concepts.hpp>
#include <memory>
#include <utility>

namespace dynseq::detail {

/// A stack of segments of one size, with no gaps between them. Every step takes constant time
/// beyond clearing one segment, as the directory is copied a little at a time before it is full.
class chunked_array {
public:
    /// The size of a chunk suits about `usual` segments.
    chunked_array(std::size_t segment_bits, size_type usual)
        : segment_bits_(segment_bits),
          shift_(std::max(bits_for(usual * word_bits / segment_bits + 1) / 2, 1U) - 1),
          chunk_words_((segment_bits << shift_) / word_bits + 2) {}

    chunked_array(const chunked_array&) = delete;
    chunked_array& operator=(const chunked_array&) = delete;
    chunked_array& operator=(chunked_array&&) = delete;

    chunked_array(chunked_array&& other) noexcept
        : segment_bits_(other.segment_bits_),
          shift_(other.shift_),
          directory_(std::move(other.directory_)),
          chunk_words_(other.chunk_words_),
          next_directory_(std::move(other.next_directory_)),
          room_(other.room_),
          chunks_(std::exchange(other.chunks_, 0)),
          size_(other.size_) {}

    ~chunked_array() {
        while (release_step()) {
        }
    }

    [[nodiscard]] size_type size() const noexcept { return size_; }

    [[nodiscard, gnu::always_inline]] bit_address operator[](size_type index) const noexcept {
        return {directory_[index >> shift_], (index & low_mask(shift_)) * segment_bits_};
    }

    /// Needs segments of whole words.
    [[nodiscard, gnu::always_inline]] word* words_of(size_type index) const noexcept {
        return directory_[index >> shift_] +
               (index & low_mask(shift_)) * (segment_bits_ / word_bits);
    }

    [[nodiscard, gnu::always_inline]] word* chunk(size_type number) const noexcept {
        return directory_[number];
    }

    /// Returns the new segment's index. Its content is arbitrary.
    [[gnu::noinline]] size_type push() {
        if (size_ >> shift_ == chunks_) {
            add_chunk();
        }
        const bit_address fresh = (*this)[size_];
        const auto first = divide_up<std::size_t>(fresh.at, word_bits);
        std::memset(fresh.words + first, 0,
                    ((fresh.at + segment_bits_) / word_bits + 2 - first) * sizeof(word));
        return size_++;
    }

    /// A chunk goes once half of the one before it is free too, so that no two updates in a row
    /// call the allocator.
    void pop() noexcept {
        --size_;
        if (size_ + (size_type{3} << shift_) / 2 <= chunks_ << shift_) {
            release_step();
        }
    }

    /// Frees the last chunk, whatever it holds; false if there was none.
    [[gnu::noinline]] bool release_step() noexcept {
        if (chunks_ == 0) {
            return false;
        }
        delete[] directory_[--chunks_];
        return true;
    }

    [[nodiscard]] size_type allocated_bytes() const noexcept {
        return chunks_ * chunk_words_ * sizeof(word) +
               (next_directory_ ? 3 : 1) * room_ * sizeof(word*);
    }

    void check() const {
        require(chunks_ <= (size_ >> shift_) + 2, "all chunks are full but the last and a spare");
    }

private:
    /// Each chunk in the directory's last quarter copies four entries to the next directory.
    void add_chunk() {
        if (chunks_ == room_) {
            directory_ = room_ == 0 ? std::make_unique<word*[]>(4) : std::move(next_directory_);
            room_ = std::max<size_type>(2 * room_, 4);
        }
        const size_type quarter = room_ / 4;
        if (chunks_ >= 3 * quarter && !next_directory_) {
            next_directory_ = std::make_unique_for_overwrite<word*[]>(2 * room_);
        }
        directory_[chunks_] = new word[chunk_words_];
        for (size_type at = chunks_ % quarter; chunks_ >= 3 * quarter && at < room_;
             at += quarter) {
            next_directory_[at] = directory_[at];
        }
        ++chunks_;
    }

    std::size_t segment_bits_;
    unsigned shift_;  // a chunk has 2^shift_ segments
    std::unique_ptr<word*[]> directory_;
    std::size_t chunk_words_;
    std::unique_ptr<word*[]> next_directory_;
    size_type room_ = 0;  // of the directory
    size_type chunks_ = 0;
    size_type size_ = 0;
};

/// Segments that keep their index for life. Free ones are chained through their first bits, so a
/// record must have room for an index. A fresh pool hands out 0, 1, 2, ...
class record_pool {
public:
    record_pool(std::size_t record_bits, size_type most, size_type usual)
        : index_bits_(bits_for(most + 1)),
          most_(most),
          records_(std::max<std::size_t>(record_bits, index_bits_), usual) {}

    [[nodiscard, gnu::always_inline]] bit_address operator[](size_type index) const noexcept {
        return records_[index];
    }
    [[nodiscard, gnu::always_inline]] word* words_of(size_type index) const noexcept {
        return records_.words_of(index);
    }
    [[nodiscard, gnu::always_inline]] word* chunk(size_type number) const noexcept {
        return records_.chunk(number);
    }
    [[nodiscard]] size_type live() const noexcept { return live_; }

    size_type allocate() {
        require(live_ < most_, "no more records are needed than were planned");
        const size_type index = first_free_ == 0 ? records_.push() : first_free_ - 1;
        first_free_ = first_free_ == 0 ? 0 : records_[index].load(0, index_bits_);
        ++live_;
        return index;
    }

    void release(size_type index) noexcept {
        records_[index].store(0, index_bits_, first_free_);
        first_free_ = index + 1;
        --live_;
    }

    bool release_step() noexcept { return records_.release_step(); }
    [[nodiscard]] size_type allocated_bytes() const noexcept { return records_.allocated_bytes(); }

private:
    unsigned index_bits_;
    size_type most_;
    chunked_array records_;
    size_type first_free_ = 0;  // plus one; 0 for none
    size_type live_ = 0;
};

}  // namespace dynseq::detail
