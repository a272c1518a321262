#pragma once

#include <dynseq/tuned/memory/block_pool.hpp>

namespace dynseq::detail {

/// The one pointer to a leaf, and the array that it is in.
struct leaf_slot {
    void*& block;
    void** array;
    detail::block::role while_appended = detail::block::role::leaf;
};

/// A block on its way into a tree or out of it. Releases what it still holds.
class held_block {
public:
    explicit held_block(block_pool& pool, block::role kind = block::role::leaf) noexcept
        : pool_(pool), kind_(kind) {}
    held_block(const held_block&) = delete;
    held_block& operator=(const held_block&) = delete;
    held_block(held_block&&) = delete;
    held_block& operator=(held_block&&) = delete;

    ~held_block() {
        if (block_ != nullptr) {
            pool_.release(block_);
        }
    }

    /// These two need it empty.
    void* allocate(std::size_t bytes) { return block_ = pool_.allocate(bytes, nullptr, kind_); }
    void hold(void* block) noexcept { block_ = block; }

    /// Trades blocks with slots[index]. Either may be null.
    void swap(void** slot_array, std::size_t index) noexcept {
        std::swap(block_, slot_array[index]);
        if (slot_array[index] != nullptr) {
            block::adopt(slot_array, slot_array[index]);
        }
    }

    void swap(leaf_slot slot) noexcept {
        swap(slot.array, static_cast<std::size_t>(&slot.block - slot.array));
    }

private:
    block_pool& pool_;
    block::role kind_;
    void* block_ = nullptr;
};

}  // namespace dynseq::detail
