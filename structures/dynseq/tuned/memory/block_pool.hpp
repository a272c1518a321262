// The memory of one tuned string.
#pragma once

#include <cstring>
#include <dynseq/tuned/memory/chunk_set.hpp>
#include <memory>

namespace dynseq::detail {

/// Hands out blocks, and counts all other memory.
///
/// Leaves grow and shrink together, so free lists would strand the sizes that they leave behind,
/// and a shrinking string would keep a little of every page. Instead blocks are cut from chunks in
/// order, and a freed one just leaves a hole. Once holes pass 1/32 of the memory, each update moves
/// a few blocks out of the chunk with the most holes, until that can go back to the allocator.
///
/// Blocks move only in tidy() and pack(). While a string is too small to fill chunks, its blocks
/// are allocated singly.
class block_pool {
public:
    explicit block_pool(unsigned chunk_divisor) noexcept : chunk_divisor_(chunk_divisor) {}

    block_pool(const block_pool&) = delete;
    block_pool& operator=(const block_pool&) = delete;
    block_pool(block_pool&&) = delete;
    block_pool& operator=(block_pool&&) = delete;

    /// Needs all blocks released.
    ~block_pool() = default;

    void swap(block_pool& other) noexcept {
        std::swap(state_, other.state_);
        std::swap(bytes_, other.bytes_);
        std::swap(is_untidy_, other.is_untidy_);
        std::swap(starved_, other.starved_);
    }

    [[nodiscard]] std::size_t bytes() const noexcept { return bytes_; }

    /// An uninitialized block, which the caller stores in `slots` before the next tidy().
    [[nodiscard]] void* allocate(std::size_t bytes, void** slots,
                                 block::role kind = block::role::leaf) {
        const auto lines = static_cast<std::uint16_t>(block::lines_for(bytes));
        chunk* home = kind == block::role::passing ? nullptr : chunk_with_room(lines);
        void* memory =
            home != nullptr ? home->block_at(home->used) : take(lines * block::line_bytes);
        std::uint16_t place = 0;
        if (home != nullptr) {
            place = static_cast<std::uint16_t>(home->used + 1);
            home->used += lines;
            home->live += lines;
        }
        return new (memory) block::header{slots, lines, place, 0, kind} + 1;
    }

    void release(void* data) noexcept {
        if (block::is_immediate(data)) {
            return;
        }
        block::header& freed = block::header_of(data);
        if (freed.place == 0) {
            give_back(&freed, freed.lines * block::line_bytes);
            return;
        }
        chunk& home = chunk::of(freed);
        freed.kind = block::role::freed;
        home.live -= freed.lines;
        state_->holes += freed.lines;
        if (home.live == 0) {
            drop(home);
        } else if (home.rank != chunk::unranked) {
            state_->ranks.file(home);
        }
        is_untidy_ = state_ && (state_->source != nullptr || has_holes_above(32));
    }

    /// Moves the first `used` bytes of the block in `slot` to a block for `bytes`.
    void resize(void*& slot, std::size_t used, std::size_t bytes,
                block::role kind = block::role::leaf) {
        void* resized = allocate(bytes, block::header_of(slot).slots, kind);
        std::memcpy(resized, slot, used);
        block::note(resized) = block::note(slot);
        release(std::exchange(slot, resized));
    }

    /// Moves at most so many blocks, if there are too many holes. Call it between operations only.
    void tidy(unsigned blocks) noexcept {
        if (is_untidy_) [[unlikely]] {
            move_some(blocks);
        }
    }

    /// Closes nearly all holes, and fits the last chunk to what it holds. Takes linear time.
    void pack() {
        while (state_ && (state_->source != nullptr || has_holes_above(512)) && move_one()) {
        }
        if (state_ && state_->open != nullptr) {
            chunk* const last = state_->open;
            open_chunk(last->live);
            state_->previous = nullptr;
            for (state_->source = last, state_->cursor = 0; state_ && state_->source != nullptr;) {
                move_one();
            }
        }
    }

    /// Objects that never move.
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
    /// Below the size from which glibc maps memory afresh, which would cost a page fault per page.
    static constexpr std::size_t max_chunk_lines = 1984;

    /// Exists while there are chunks.
    struct state {
        chunk_set ranks;
        chunk* open = nullptr;      // new blocks come from here
        chunk* previous = nullptr;  // or from here, if they fit what the last open chunk has left
        chunk* source = nullptr;    // being emptied
        unsigned cursor = 0;        // in the source
        std::size_t holes = 0;      // in lines
        std::size_t chunks = 0;
    };

    void* take(std::size_t bytes) {
        void* memory = ::operator new(bytes);
        bytes_ += bytes;
        return memory;
    }

    void give_back(void* memory, std::size_t bytes) noexcept {
        bytes_ -= bytes;
        ::operator delete(memory);
    }

    [[nodiscard]] bool has_holes_above(std::size_t divisor) const noexcept {
        return state_->holes * block::line_bytes * divisor > bytes_;
    }

    /// Null if the block is better off on its own.
    chunk* chunk_with_room(unsigned lines) {
        if (state_) {
            for (chunk* each : {state_->previous, state_->open}) {
                if (each != nullptr && each->lines - each->used >= lines) {
                    return each;
                }
            }
        }
        const std::size_t wanted =
            std::min(bytes_ / chunk_divisor_ / block::line_bytes, max_chunk_lines);
        if (wanted < std::max(8 * std::size_t{lines}, std::size_t{chunk_divisor_})) {
            return nullptr;
        }
        open_chunk(wanted);
        return state_->open;
    }

    void open_chunk(std::size_t lines) {
        std::unique_ptr<state> fresh(state_ ? nullptr : new state());
        void* memory = take(chunk::bytes_for(lines));
        if (fresh) {
            state_ = std::move(fresh);
            bytes_ += sizeof(state);
        }
        const std::size_t padding =
            (0 - reinterpret_cast<std::uintptr_t>(memory)) % block::line_bytes;
        retire(state_->previous);
        state_->previous = std::exchange(
            state_->open, new (static_cast<std::byte*>(memory) + padding)
                              chunk{memory, nullptr, nullptr, static_cast<unsigned>(lines)});
        ++state_->chunks;
    }

    void retire(chunk*& filling) noexcept {
        if (filling != nullptr) {
            state_->ranks.file(*std::exchange(filling, nullptr));
        }
    }

    void drop(chunk& empty) noexcept {
        for (chunk** role : {&state_->open, &state_->previous, &state_->source}) {
            *role = *role == &empty ? nullptr : *role;
        }
        state_->ranks.remove(empty);
        state_->holes -= empty.used;
        give_back(empty.allocation, chunk::bytes_for(empty.lines));
        if (--state_->chunks == 0) {
            destroy(state_.release());
        }
    }

    void move_some(unsigned blocks) noexcept {
        try {
            for (; blocks > 0 && is_untidy_; --blocks) {
                is_untidy_ = move_one() && is_untidy_;
            }
        } catch (const std::bad_alloc&) {
            is_untidy_ = false;  // the holes stay until the next release
        }
    }

    /// The chunks being filled become candidates only if no other has many holes.
    bool choose_source() noexcept {
        for (chunk** filling : {&state_->previous, &state_->open}) {
            const chunk* best = state_->ranks.emptiest();
            const chunk* own = *filling;
            if (own != nullptr && own->live < own->used &&
                (best == nullptr ||
                 std::size_t{own->used - own->live} > 2 * std::size_t{best->used - best->live})) {
                retire(*filling);
            }
        }
        chunk* best = state_->ranks.emptiest();
        if (best == nullptr || best->rank == 0) {
            return false;
        }
        state_->ranks.remove(*best);
        state_->source = best;
        state_->cursor = 0;
        return true;
    }

    /// False if no chunk is worth emptying.
    bool move_one() {
        if (state_->source == nullptr && !choose_source()) {
            return false;
        }
        block::header* next = state_->source->block_at(state_->cursor);
        while (next->kind == block::role::freed) {
            next = state_->source->block_at(state_->cursor += next->lines);
        }
        void* copy = allocate(block::capacity(next + 1), next->slots, next->kind);
        std::memcpy(copy, next + 1, block::capacity(copy));
        block::note(copy) = next->note;
        block::redirect(next + 1, copy);
        release(next + 1);
        return true;
    }

    std::unique_ptr<state> state_;
    std::size_t bytes_ = 0;
    unsigned chunk_divisor_;
    bool is_untidy_ = false;
    bool starved_ = false;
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
    void hold(void* immediate) noexcept { block_ = immediate; }

    /// Trades blocks with slots[index]. Either may be null.
    void swap(void** slots, std::size_t index) noexcept {
        std::swap(block_, slots[index]);
        if (slots[index] != nullptr) {
            block::adopt(slots, slots[index]);
        }
    }

private:
    block_pool& pool_;
    block::role kind_;
    void* block_ = nullptr;
};

}  // namespace dynseq::detail
