// The memory of one tuned string.
#pragma once

#include <cstring>
#include <dynseq/tuned/memory/chunk_supply.hpp>

namespace dynseq::detail {

/// Hands out blocks, and counts all other memory.
///
/// Leaves grow and shrink together, so free lists would strand the sizes that they leave behind,
/// and a shrinking string would keep a little of every page. Instead blocks are cut from chunks in
/// order, and a freed one leaves a hole that only the block before it can grow into. Once holes
/// pass 1/32 of the memory, each update moves a few blocks out of the chunk with the most holes,
/// until that can go back to the allocator.
///
/// Blocks move only in tidy() and pack(). While a string is too small to fill chunks, its blocks
/// are allocated singly.
class block_pool : chunk_supply {
public:
    explicit block_pool(unsigned chunk_divisor) noexcept : chunk_supply(chunk_divisor) {}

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
        std::swap(is_in_bulk_, other.is_in_bulk_);
        std::swap(starved_, other.starved_);
    }

    [[nodiscard]] std::size_t bytes() const noexcept { return bytes_; }

    [[nodiscard]] std::size_t bytes_in_use() const noexcept {
        return bytes_ - (state_ ? state_->holes * block::line_bytes : 0);
    }

    /// An uninitialized block, which the caller stores in `slot_array` before the next tidy().
    [[nodiscard, gnu::noinline]] void* allocate(std::size_t bytes, void** slot_array,
                                                block::role kind = block::role::leaf) {
        const auto lines = static_cast<std::uint16_t>(block::lines_for(bytes));
        chunk* home = kind == block::role::node ? node_chunk_with_room(lines) : nullptr;
        if (home == nullptr && kind != block::role::passing) {
            home = chunk_with_room(lines);
        }
        return cut(home, lines, slot_array, kind);
    }

    [[gnu::noinline]] void release(void* data) noexcept {
        if (block::is_immediate(data)) {
            return;
        }
        block::header& freed = block::header_of(data);
        if (freed.place == 0) {
            give_back(&freed, freed.lines * block::line_bytes);
            return;
        }
        freed.kind = block::role::freed;
        recount(chunk::of(freed), freed.lines, 0);
    }

    /// Makes the block in `slot` one for `bytes`, and keeps the first `used` of them. It stays in
    /// place if it shrinks, or if a hole follows it.
    [[gnu::noinline]] void resize(void*& slot, std::size_t used, std::size_t bytes,
                                  block::role kind = block::role::leaf) {
        if (block::header& header = block::header_of(slot); header.place != 0) {
            const unsigned before = header.lines;
            if (chunk& home = chunk::of(header); home.resize(header, block::lines_for(bytes))) {
                recount(home, before, header.lines);
                return;
            }
        }
        void* resized = allocate(bytes, block::header_of(slot).slot_array, kind);
        std::memcpy(resized, slot, used);
        release(std::exchange(slot, resized));
    }

    /// Moves at most so many blocks, if there are too many holes. Call it between operations only.
    void tidy(unsigned blocks) noexcept {
        if (is_untidy_) [[unlikely]] {
            move_some(blocks);
        }
    }

    /// Between the batches of a bulk build. Large blocks can leave much of a chunk unused, so each
    /// chunk is copied into one that just fits. The allocator gives the first out again as the
    /// next.
    void tidy_bulk() {
        tidy(~0U);
        if (state_ && state_->source == nullptr && state_->previous != nullptr &&
            state_->previous->lines - state_->previous->live > state_->previous->lines / 256) {
            refit(state_->previous);
        }
    }

    /// Until pack(), chunks start early and grow fast. Single blocks would settle in what passing
    /// leaves have freed, and leave scraps of heap that nothing fits.
    void expect_bulk() noexcept { is_in_bulk_ = true; }

    /// Closes nearly all holes, and fits the last chunks to what they hold. Takes linear time.
    void pack() {
        tidy_bulk();
        is_in_bulk_ = false;
        while (state_ && (state_->source != nullptr || has_holes_above(512)) && move_one()) {
        }
        if (state_ && state_->open != nullptr) {
            refit(state_->open);
        }
        if (state_ && state_->for_nodes != nullptr) {
            refit(state_->for_nodes);
        }
        drop_spare();
    }

    /// Allocates and counts an object that never moves.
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

    /// Allocates and counts memory that never moves, and starts on a cache line.
    [[nodiscard]] void* take_lines(std::size_t bytes) {
        void* memory = ::operator new(bytes, std::align_val_t{block::line_bytes});
        bytes_ += bytes;
        return memory;
    }

    void give_back_lines(void* memory, std::size_t bytes) noexcept {
        bytes_ -= bytes;
        ::operator delete(memory, std::align_val_t{block::line_bytes});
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
    /// From a chunk with room, or singly if `home` is null.
    void* cut(chunk* home, std::uint16_t lines, void** slot_array, block::role kind) {
        void* memory =
            home != nullptr ? home->block_at(home->used) : take(lines * block::line_bytes);
        std::uint16_t place = 0;
        if (home != nullptr) {
            place = static_cast<std::uint16_t>(home->used + 1);
            home->used += lines;
            home->live += lines;
        }
        return new (memory) block::header{slot_array, lines, place, kind} + 1;
    }

    /// Notes that a block of `home` has gone from one number of lines to another.
    void recount(chunk& home, unsigned before, unsigned after) noexcept {
        home.live = home.live + after - before;
        state_->holes = state_->holes + before - after;
        if (home.live == 0) {
            drop(home);
        } else if (home.rank != chunk::unranked) {
            state_->ranks.file(home);
        }
        is_untidy_ =
            state_ && (state_->source != nullptr || has_holes_above(has_shrunk() ? 128 : 32));
    }

    [[nodiscard]] bool has_holes_above(std::size_t divisor) const noexcept {
        return state_->holes * block::line_bytes * divisor > bytes_;
    }

    /// Moves all blocks of a chunk that is being filled to a new one without room.
    [[gnu::cold, gnu::noinline]] void refit(chunk*& filling) {
        chunk* const fitted = new_chunk(filling->live);
        state_->source = std::exchange(filling, nullptr);
        for (state_->cursor = 0; state_->source != nullptr;) {
            move_one(fitted);
        }
        state_->ranks.file(*fitted);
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
        for (chunk** filling : {&state_->for_nodes, &state_->previous, &state_->open}) {
            const chunk* best = state_->ranks.emptiest();
            const chunk* candidate = *filling;
            if (candidate != nullptr && candidate->live < candidate->used &&
                (best == nullptr || std::size_t{candidate->used - candidate->live} >
                                        2 * std::size_t{best->used - best->live})) {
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

    /// False if no chunk is worth emptying. A `target` must have room.
    [[gnu::noinline]] bool move_one(chunk* target = nullptr) {
        if (state_->source == nullptr && !choose_source()) {
            return false;
        }
        block::header* next = state_->source->block_at(state_->cursor);
        while (next->kind == block::role::freed) {
            next = state_->source->block_at(state_->cursor += next->lines);
        }
        void* copy = target != nullptr
                         ? cut(target, next->lines, next->slot_array, next->kind)
                         : allocate(block::capacity(next + 1), next->slot_array, next->kind);
        std::memcpy(copy, next + 1, block::capacity(copy));
        block::redirect(next + 1, copy);
        release(next + 1);
        return true;
    }

    bool is_untidy_ = false;
    bool starved_ = false;
};

}  // namespace dynseq::detail
