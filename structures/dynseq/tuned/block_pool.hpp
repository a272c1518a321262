// The memory of one tuned string.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <dynseq/basics/bits.hpp>
#include <dynseq/basics/checks.hpp>
#include <memory>
#include <new>
#include <utility>

namespace dynseq::detail {

/// Hands out blocks for leaves, in size classes of whole cache lines, and counts all other memory.
///
/// Leaves grow and shrink together, so free lists would strand the classes that they leave behind.
/// Instead each class is a stack of slabs with no holes: releasing a block moves the class's last
/// block into its place, and an emptied slab goes back to the allocator.
///
///     slab:   | below, capacity, used | header | data ... | header | data ... | free ... |
///                                              ^ 64-byte boundary  ^
///
/// Blocks therefore move. Each is referred to by exactly one pointer, its *slot*, and its header
/// names the array that holds the slot. Any other pointer into a block dies at the next release.
///
/// While a string is too small to fill slabs, its blocks are *loose*: allocated singly.
class block_pool {
public:
    explicit block_pool(unsigned slab_divisor) noexcept : slab_divisor_(slab_divisor) {}

    block_pool(const block_pool&) = delete;
    block_pool& operator=(const block_pool&) = delete;
    block_pool(block_pool&&) = delete;
    block_pool& operator=(block_pool&&) = delete;

    ~block_pool() {
        if (!classes_) {
            return;
        }
        for (slab* top : classes_->tops) {
            while (top != nullptr) {
                ::operator delete(std::exchange(top, top->below));
            }
        }
    }

    void swap(block_pool& other) noexcept {
        std::swap(classes_, other.classes_);
        std::swap(bytes_, other.bytes_);
        std::swap(starved_, other.starved_);
    }

    [[nodiscard]] std::size_t bytes() const noexcept { return bytes_; }

    /// The data bytes of the smallest block that holds `bytes`.
    static constexpr std::size_t rounded(std::size_t bytes) noexcept {
        return lines_for(bytes) * line_bytes - sizeof(header);
    }

    static std::size_t capacity(const void* block) noexcept {
        return header_of(block).lines * line_bytes - sizeof(header);
    }

    /// Records that the block's slot is now in the array that starts at `slots`.
    static void adopt(void** slots, void* block) noexcept { header_of(block).slots = slots; }

    static bool is_adopted(void* const* slots, const void* block) noexcept {
        return header_of(block).slots == slots;
    }

    /// An uninitialized block, which the caller stores in `slots` before the next release.
    [[nodiscard]] void* allocate(std::size_t bytes, void** slots) {
        const auto lines = static_cast<std::uint32_t>(lines_for(bytes));
        void* place = place_in_slab(lines);
        const bool loose = place == nullptr;
        if (loose) {
            place = take(lines * line_bytes);
        }
        return new (place) header{slots, lines, loose} + 1;
    }

    void release(void* block) noexcept {
        header& freed = header_of(block);
        if (freed.loose) {
            give_back(&freed, freed.lines * line_bytes);
        } else if (!closing_) {
            fill_hole(freed);
        }
    }

    /// Moves the first `used` bytes of the block in `slot` to a block for `bytes`.
    void resize(void*& slot, std::size_t used, std::size_t bytes) {
        void* resized = allocate(bytes, header_of(slot).slots);
        std::memcpy(resized, slot, used);
        release(std::exchange(slot, resized));
    }

    /// Objects that never move: the nodes.
    template <class T>
    [[nodiscard]] T* create() {
        T* object = new T();
        bytes_ += sizeof(T);
        return object;
    }

    template <class T>
    void destroy(T* object) noexcept {
        bytes_ -= sizeof(T);
        delete object;
    }

    /// Announces that everything is about to be released, so that no block need move.
    void close() noexcept { closing_ = true; }

    /// Runs a step that only saves space and has no effect if it throws. Without memory for it the
    /// string stays correct, but from then on may be less dense than its invariants promise.
    template <class Step>
    void if_memory_allows(const Step& step) noexcept {
        try {
            step();
        } catch (const std::bad_alloc&) {
            starved_ = true;
        }
    }

    [[nodiscard]] bool was_starved() const noexcept { return starved_; }
    void inherit_starvation(const block_pool& original) noexcept { starved_ = original.starved_; }

private:
    static constexpr std::size_t line_bytes = 64;
    static constexpr std::size_t max_pooled_lines = 65;  // 4 KiB and a header
    static constexpr std::size_t max_slab_bytes = std::size_t{32} << 10;

    struct alignas(16) header {
        void** slots;
        std::uint32_t lines;
        bool loose;
    };

    struct alignas(16) slab {
        slab* below;
        std::uint32_t capacity;
        std::uint32_t used;
    };

    struct class_table {
        std::array<slab*, max_pooled_lines + 1> tops{};
        std::size_t slabs = 0;
    };

    static constexpr std::size_t lines_for(std::size_t bytes) noexcept {
        return divide_up(bytes + sizeof(header), line_bytes);
    }

    static constexpr std::size_t slab_bytes(std::size_t blocks, std::size_t lines) noexcept {
        return sizeof(slab) + line_bytes + blocks * lines * line_bytes;
    }

    static header& header_of(void* block) noexcept { return static_cast<header*>(block)[-1]; }
    static const header& header_of(const void* block) noexcept {
        return static_cast<const header*>(block)[-1];
    }

    static void* place_of(slab& home, std::size_t index, std::size_t lines) noexcept {
        auto* start = reinterpret_cast<std::byte*>(&home + 1);
        const auto data = reinterpret_cast<std::uintptr_t>(start) + sizeof(header);
        return start + (line_bytes - data % line_bytes) % line_bytes + index * lines * line_bytes;
    }

    void* take(std::size_t bytes) {
        void* memory = ::operator new(bytes);
        bytes_ += bytes;
        return memory;
    }

    void give_back(void* memory, std::size_t bytes) noexcept {
        bytes_ -= bytes;
        ::operator delete(memory);
    }

    /// Null if the block is better off loose.
    void* place_in_slab(std::size_t lines) {
        const std::size_t blocks =
            std::min(bytes_ / slab_divisor_, max_slab_bytes) / (lines * line_bytes);
        if (blocks < 2 || lines > max_pooled_lines) {
            return nullptr;
        }
        if (!classes_) {
            classes_.reset(create<class_table>());
        }
        slab*& top = classes_->tops[lines];
        if (top == nullptr || top->used == top->capacity) {
            top = new (take(slab_bytes(blocks, lines)))
                slab{top, static_cast<std::uint32_t>(blocks), 0};
            ++classes_->slabs;
        } else if (top->capacity > 4 * blocks) {
            return nullptr;  // a slab from when the string was larger: let it drain
        }
        return place_of(*top, top->used++, lines);
    }

    void fill_hole(header& hole) noexcept {
        const std::size_t lines = hole.lines;
        slab*& top = classes_->tops[lines];
        auto* last = static_cast<header*>(place_of(*top, --top->used, lines));
        if (last != &hole) {
            std::memcpy(&hole, last, lines * line_bytes);
            void** slot = hole.slots;
            while (*slot != last + 1) {
                ++slot;
            }
            *slot = &hole + 1;
        }
        if (top->used == 0) {
            slab* emptied = std::exchange(top, top->below);
            give_back(emptied, slab_bytes(emptied->capacity, lines));
            if (--classes_->slabs == 0) {
                destroy(classes_.release());
            }
        }
    }

    std::unique_ptr<class_table> classes_;
    std::size_t bytes_ = 0;
    unsigned slab_divisor_;
    bool closing_ = false;
    bool starved_ = false;
};

/// The slot of a block that is on its way into a tree or out of it. Releases what it still holds.
class held_block {
public:
    explicit held_block(block_pool& pool) noexcept : pool_(pool) {}
    held_block(const held_block&) = delete;
    held_block& operator=(const held_block&) = delete;
    held_block(held_block&&) = delete;
    held_block& operator=(held_block&&) = delete;

    ~held_block() {
        if (block_ != nullptr) {
            pool_.release(block_);
        }
    }

    /// Needs the slot empty.
    void* allocate(std::size_t bytes) { return block_ = pool_.allocate(bytes, &block_); }

    /// Trades blocks with slots[index]. Either may be null.
    void swap(void** slots, std::size_t index) noexcept {
        std::swap(block_, slots[index]);
        if (block_ != nullptr) {
            block_pool::adopt(&block_, block_);
        }
        if (slots[index] != nullptr) {
            block_pool::adopt(slots, slots[index]);
        }
    }

private:
    block_pool& pool_;
    void* block_ = nullptr;
};

}  // namespace dynseq::detail
