// Leaves of O(lg n) bits, each in one record of a fixed size. They need no list of blocks.
//
//     | bits in use | data, with room for the largest leaf |
#pragma once

#include <dynseq/paper/memory/superblock_store.hpp>

namespace dynseq::prior {

/// It has the interface of superblock_store, for leaves whose length is their bits or follows from
/// their code.
template <class Meter>
class slot_store {
    using id_type = detail::superblock_id;

public:
    class reader {
    public:
        explicit reader(detail::bit_address start) noexcept : next_(start) {}

        /// Needs width <= 64, and at least one bit of the slot to be left.
        [[nodiscard]] detail::word peek(unsigned width) const noexcept {
            return next_.load(0, width);
        }

        detail::word read(unsigned width) noexcept {
            Meter::count(work::words);
            next_.at += width;
            return detail::load_bits(next_.words, next_.at - width, width);
        }

        void skip(size_type bits) noexcept { next_.at += bits; }

        void copy(size_type bits, detail::bit_buffer& out) {
            Meter::count(work::words, bits / detail::word_bits + 1);
            out.append(next_.words, next_.at, bits);
            skip(bits);
        }

    private:
        detail::bit_address next_;
    };

    slot_store(const detail::store_limits& limits, unsigned /*block_bits*/, unsigned surplus_bits)
        : room_(limits.bits),
          size_bits_(detail::bits_for(room_ + 1)),
          slots_(size_bits_ + room_, limits.superblocks, limits.superblocks >> surplus_bits) {}

    id_type create() {
        const id_type id = slots_.allocate();
        slots_[id].store(0, size_bits_, 0);
        return id;
    }

    void destroy(id_type id) noexcept { slots_.release(id); }

    [[nodiscard]] size_type bits(id_type id) const noexcept {
        return slots_[id].load(0, size_bits_);
    }
    [[nodiscard]] size_type length(id_type id) const noexcept { return bits(id); }
    static void set_length(id_type /*id*/, size_type /*value*/) noexcept {}

    [[nodiscard]] reader read(id_type id, size_type at = 0) const noexcept {
        const detail::bit_address slot = slots_[id];
        return reader({slot.words, slot.at + size_bits_ + at});
    }

    template <class Produce>
    void splice(id_type id, size_type at, size_type removed, Produce produce) {
        buffer_.clear();
        produce(buffer_);
        const size_type before = bits(id);
        read(id, at + removed).copy(before - at - removed, buffer_);
        const size_type after = at + buffer_.size();
        detail::require(after <= room_, "a leaf fits its slot");
        const detail::bit_address slot = slots_[id];
        slot.store(0, size_bits_, after);
        if (buffer_.size() > 0) {
            Meter::count(work::words, buffer_.size() / detail::word_bits + 1);
            detail::copy_bits(slot.words, slot.at + size_bits_ + at, buffer_.data(), 0,
                              buffer_.size());
        }
        payload_bits_ += after - before;
    }

    bool release_step() noexcept { return slots_.release_step(); }
    [[nodiscard]] size_type payload_bytes() const noexcept { return payload_bits_ / 8; }

    [[nodiscard]] size_type allocated_bytes() const noexcept {
        return slots_.allocated_bytes() + buffer_.allocated_bytes();
    }

    struct census {
        size_type leaves = 0;
        size_type bits = 0;
    };

    void check(id_type id, census& seen) const { seen = {seen.leaves + 1, seen.bits + bits(id)}; }

    void check(const census& seen) const {
        detail::require(seen.leaves == slots_.live() && seen.bits == payload_bits_,
                        "every leaf is in a tree");
    }

private:
    size_type room_;
    unsigned size_bits_;
    detail::record_pool slots_;
    detail::bit_buffer buffer_;
    size_type payload_bits_ = 0;
};

}  // namespace dynseq::prior
