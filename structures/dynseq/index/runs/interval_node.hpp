// A node of an interval_list: a few intervals with two values each, in one allocation.
//
//     | header | end 0, end 1, … | values of 0, values of 1, … | a spare word |
//
// An end counts from the node's start, and takes 2, 4 or 8 bytes. A value takes as many bytes as
// the greatest of its kind in the node. Above the leaves, an interval's first value is a child.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <dynseq/basics/concepts.hpp>
#include <dynseq/storage/archive.hpp>
#include <memory>
#include <span>

namespace dynseq::detail {

using interval_values = std::array<size_type, 2>;

struct interval {
    size_type length;
    interval_values values;
};

/// What a change may add to a node.
struct interval_growth {
    size_type length = 0;  // modulo 2^64
    unsigned intervals = 0;
    interval_values values{};  // each is the OR of all new values of its kind
};

/// Arguments must be valid, and a change needs has_room_for() it. A node is searched only while it
/// has at most `Most` intervals.
template <unsigned Most>
class interval_node {
public:
    struct release {
        void operator()(interval_node* node) const noexcept { ::operator delete(node); }
    };
    using owner = std::unique_ptr<interval_node, release>;

    /// Needs at least one interval.
    [[gnu::noinline]] static owner make(std::span<const interval> content, interval_growth room,
                                        unsigned height, size_type epoch) {
        size_type total = 0;
        for (const auto& [length, values] : content) {
            total += length;
            room.values = {room.values[0] | values[0], room.values[1] | values[1]};
        }
        interval_node header;
        header.epoch_ = epoch;
        header.height_ = static_cast<std::uint8_t>(height);
        header.size_ = static_cast<std::uint16_t>(content.size());
        header.capacity_ = static_cast<std::uint16_t>(
            divide_up(header.size_ + room.intervals, capacity_step) * capacity_step);
        header.end_bytes_ =
            std::bit_ceil(std::max(bytes_for(total | (total + room.length)), std::uint8_t{2}));
        header.value_bytes_ = {bytes_for(height > 0 ? ~word{0} : room.values[0]),
                               bytes_for(room.values[1])};
        owner node = allocate(header);
        std::memset(node->ends(), 0, header.bytes() - sizeof header);
        node->write(0, 0, content);
        return node;
    }

    /// A shallow copy, which shares this node's children.
    [[nodiscard]] owner copy(size_type epoch) const {
        owner node = allocate(*this);
        node->epoch_ = epoch;
        std::memcpy(node->ends(), ends(), bytes() - sizeof(*this));
        return node;
    }

    [[nodiscard]] size_type epoch() const noexcept { return epoch_; }
    [[nodiscard]] unsigned height() const noexcept { return height_; }
    [[nodiscard]] unsigned size() const noexcept { return size_; }
    [[nodiscard]] size_type total() const noexcept { return end(size_ - 1U); }

    [[nodiscard]] std::size_t bytes() const noexcept {
        return sizeof(*this) + std::max(capacity_ * (end_bytes_ + stride()) + sizeof(word),
                                        std::size_t{Most} * end_bytes_);
    }

    [[nodiscard]] size_type start(unsigned j) const noexcept { return j == 0 ? 0 : end(j - 1); }

    [[nodiscard]] size_type end(unsigned j) const noexcept {
        return load(ends() + std::size_t{j} * end_bytes_, end_bytes_);
    }

    [[nodiscard]] interval_values values(unsigned j) const noexcept {
        return {load(record(j), value_bytes_[0]),
                load(record(j) + value_bytes_[0], value_bytes_[1])};
    }

    [[nodiscard]] interval operator[](unsigned j) const noexcept {
        return {end(j) - start(j), values(j)};
    }

    [[nodiscard]] interval_node* child(unsigned j) const noexcept {
        // NOLINTNEXTLINE(performance-no-int-to-ptr): so one kind of node serves all levels.
        return reinterpret_cast<interval_node*>(word_from(record(0) + j * sizeof(word)));
    }

    /// What stands for this node in its parent.
    [[nodiscard]] interval as_child() const noexcept {
        return {total(), {reinterpret_cast<std::uintptr_t>(this), 0}};
    }

    /// The interval that holds x < total(), and its start.
    [[nodiscard]] std::pair<unsigned, size_type> search(size_type x) const noexcept {
        return end_bytes_ == 2   ? search_as<std::uint16_t>(x)
               : end_bytes_ == 4 ? search_as<std::uint32_t>(x)
                                 : search_as<word>(x);
    }

    /// Whether the change fits. It is also false if the node has much room to spare, so that the
    /// node is made anew and smaller.
    [[nodiscard]] bool has_room_for(const interval_growth& more) const noexcept {
        return capacity_ - size_ - more.intervals <= capacity_step + capacity_step / 2 &&
               total() + more.length <= masks[end_bytes_] &&
               more.values[0] <= masks[value_bytes_[0]] && more.values[1] <= masks[value_bytes_[1]];
    }

    /// Adds to the length of interval j, modulo 2^64, with one addition for each word of ends.
    void lengthen(unsigned j, size_type change) noexcept {
        const word each = change * lowest_bits[end_bytes_];
        const std::size_t first = std::size_t{j} * end_bytes_;
        char* at = ends() + first / sizeof(word) * sizeof(word);
        char* const last = ends() + std::size_t{size_} * end_bytes_;
        put_word(at, word_from(at) + (each << first % sizeof(word) * 8));
        while ((at += sizeof(word)) < last) {
            put_word(at, word_from(at) + each);
        }
    }

    void set_values(unsigned j, const interval_values& values) noexcept {
        store(record(j), value_bytes_[0], values[0]);
        store(record(j) + value_bytes_[0], value_bytes_[1], values[1]);
    }

    /// Puts `others` in the place of intervals [j, j + count).
    void replace(unsigned j, unsigned count, std::span<const interval> others) noexcept {
        const auto after = static_cast<unsigned>(j + others.size());
        const std::size_t moved = size_ - j - count;
        const size_type old_end = end(j + count - 1);
        std::memmove(ends() + std::size_t{after} * end_bytes_,
                     ends() + std::size_t{j + count} * end_bytes_, moved * end_bytes_);
        std::memmove(record(after), record(j + count), moved * stride());
        size_ = static_cast<std::uint16_t>(after + moved);
        if (const size_type new_end = write(j, start(j), others); moved > 0 && new_end != old_end) {
            lengthen(after, new_end - old_end);
        }
    }

private:
    static_assert(Most >= 8 && Most <= 256);

    /// A multiple of 8, so that the ends fill whole words.
    static constexpr unsigned capacity_step = 8;

    // By the bytes of a field: its bits, and the lowest bit of each such field in a word.
    static constexpr std::array<word, 9> masks{0,
                                               low_mask(8),
                                               low_mask(16),
                                               low_mask(24),
                                               low_mask(32),
                                               low_mask(40),
                                               low_mask(48),
                                               low_mask(56),
                                               ~word{0}};
    static constexpr std::array<word, 9> lowest_bits{
        0, 0, masks[8] / masks[2], 0, masks[8] / masks[4], 0, 0, 0, 1};

    static std::uint8_t bytes_for(word value) noexcept {
        return static_cast<std::uint8_t>((std::bit_width(value) + 7) / 8);
    }

    static owner allocate(const interval_node& header) {
        return owner(::new (::operator new(header.bytes())) interval_node(header));
    }

    static word load(const char* at, unsigned bytes) noexcept {
        return word_from(at) & masks[bytes];
    }

    static void store(char* at, unsigned bytes, word value) noexcept {
        put_word(at, (word_from(at) & ~masks[bytes]) | value);
    }

    /// It reads Most ends whatever the size, so that it compiles to vector code with no branch.
    template <class End>
    [[nodiscard]] std::pair<unsigned, size_type> search_as(size_type x) const noexcept {
        End count = 0;
        for (End j = 0; j < Most; ++j) {
            const End interval_end = word_from<End>(ends() + j * sizeof(End));
            count += End{j < End{size_}} & End{interval_end <= static_cast<End>(x)};
        }
        const word before =
            word_from<End>(ends() + count * sizeof(End) - sizeof(End));  // or the header
        return {static_cast<unsigned>(count), before & (0 - word{count > 0})};
    }

    [[nodiscard]] std::size_t stride() const noexcept {
        return std::size_t{value_bytes_[0]} + value_bytes_[1];
    }

    [[nodiscard]] char* ends() const noexcept {
        return reinterpret_cast<char*>(const_cast<interval_node*>(this) + 1);
    }

    [[nodiscard]] char* record(unsigned j) const noexcept {
        return ends() + std::size_t{capacity_} * end_bytes_ + j * stride();
    }

    /// Overwrites the intervals from j on, which starts at `position`, and returns their end.
    size_type write(unsigned j, size_type position, std::span<const interval> content) noexcept {
        for (const auto& [length, values] : content) {
            store(ends() + std::size_t{j} * end_bytes_, end_bytes_, position += length);
            set_values(j++, values);
        }
        return position;
    }

    size_type epoch_ = 0;  // see interval_list
    std::uint16_t size_ = 0;
    std::uint16_t capacity_ = 0;
    std::uint8_t height_ = 0;
    std::uint8_t end_bytes_ = 0;
    std::array<std::uint8_t, 2> value_bytes_{};
};

}  // namespace dynseq::detail
