// The part of a block_pool that takes chunks from the allocator, and gives them back.
#pragma once

#include <algorithm>
#include <dynseq/tuned/memory/chunk_set.hpp>
#include <memory>
#include <utility>

namespace dynseq::detail {

class chunk_supply {
    friend class block_pool;

    explicit chunk_supply(unsigned chunk_divisor) noexcept : chunk_divisor_(chunk_divisor) {}

    /// 124 KiB, just below the size from which glibc maps memory afresh, at a fault per page.
    static constexpr std::size_t max_chunk_lines = 1984;

    /// Exists while there are chunks.
    struct state {
        chunk_set ranks;
        chunk* open = nullptr;      // new blocks come from here
        chunk* previous = nullptr;  // or from here, if they fit what the last open chunk has left
        chunk* for_nodes = nullptr;
        chunk* source = nullptr;  // being emptied
        chunk* spare = nullptr;   // empty, and the next to be opened
        unsigned cursor = 0;      // in the source
        std::size_t holes = 0;    // in lines
        std::size_t chunks = 0;
        std::size_t most_bytes = 0;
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

    /// Whether the string is below half its greatest size. Each chunk and each single block then
    /// lies alone in the heap, and keeps a page of its freed neighbours in use. The pool makes up
    /// for that by allowing fewer holes and fewer single blocks.
    [[nodiscard]] bool has_shrunk() const noexcept {
        return state_ && 2 * bytes_ < state_->most_bytes;
    }

    /// The size of a new chunk that takes 1 / divisor of the memory, or 0 if too much of it would
    /// be left over after the last block of so many lines. With room for 16 such blocks, the rest
    /// is below 1/16 of the chunk. The largest chunks, and those of a shrunk string, may lose 1/8.
    [[nodiscard]] std::size_t chunk_lines(std::size_t divisor, std::size_t lines) const noexcept {
        const std::size_t share = bytes_ / divisor / block::line_bytes;
        const bool is_worth = share >= std::max((has_shrunk() ? 8 : 16) * lines, divisor) &&
                              8 * lines <= max_chunk_lines;
        return is_worth ? std::min(share, max_chunk_lines) : 0;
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
        // A bulk operation has no latency to keep low, so it takes fewer and larger chunks.
        const unsigned divisor = is_in_bulk_ ? std::min(chunk_divisor_, 6U) : chunk_divisor_;
        const std::size_t wanted = chunk_lines(divisor, lines);
        if (wanted == 0) {
            return nullptr;
        }
        open_chunk(wanted);
        return state_->open;
    }

    /// A large string keeps its nodes together, where they take few entries of the TLB and seldom
    /// have to move. Null for a smaller one.
    chunk* node_chunk_with_room(unsigned lines) {
        chunk* const current = state_ ? state_->for_nodes : nullptr;
        if (current != nullptr && current->lines - current->used >= lines) {
            return current;
        }
        // Nodes are a small share of the memory, so their chunks are smaller too.
        const std::size_t wanted = chunk_lines(std::size_t{12} * chunk_divisor_, lines);
        if (wanted == 0) {
            return nullptr;
        }
        chunk* const fresh = new_chunk(wanted);
        retire(state_->for_nodes);
        return state_->for_nodes = fresh;
    }

    void open_chunk(std::size_t lines) {
        if (state_ && state_->spare != nullptr && 2 * std::size_t{state_->spare->lines} < lines) {
            drop_spare();  // the string has outgrown it
        }
        chunk* const fresh = state_ && state_->spare != nullptr ? take_spare() : new_chunk(lines);
        retire(state_->previous);
        state_->previous = std::exchange(state_->open, fresh);
    }

    chunk* new_chunk(std::size_t lines) {
        std::unique_ptr<state> fresh(state_ ? nullptr : new state());
        void* memory = take(chunk::bytes_for(lines));
        if (fresh) {
            state_ = std::move(fresh);
            bytes_ += sizeof(state);
        }
        ++state_->chunks;
        state_->most_bytes = std::max(state_->most_bytes, bytes_);
        const std::size_t padding =
            (0 - reinterpret_cast<std::uintptr_t>(memory)) % block::line_bytes;
        return new (static_cast<std::byte*>(memory) + padding)
            chunk{memory, nullptr, nullptr, static_cast<unsigned>(lines)};
    }

    void retire(chunk*& filling) noexcept {
        if (filling != nullptr) {
            state_->ranks.file(*std::exchange(filling, nullptr));
        }
    }

    void drop(chunk& empty) noexcept {
        for (chunk** role :
             {&state_->open, &state_->previous, &state_->for_nodes, &state_->source}) {
            *role = *role == &empty ? nullptr : *role;
        }
        state_->ranks.remove(empty);
        state_->holes -= empty.used;
        --state_->chunks;
        drop_spare();
        state_->spare = &empty;
        if (!is_worth_keeping(empty)) {
            drop_spare();
        }
        if (state_->chunks == 0) {
            state_.reset();
            bytes_ -= sizeof(state);
        }
    }

    /// A growing string soon needs another chunk. Were this one freed, the allocator might return
    /// its pages to the system and fetch them again, which makes the slowest inserts. A string
    /// counts as growing while it is within 1/8 of its greatest size.
    [[nodiscard]] bool is_worth_keeping(const chunk& empty) const noexcept {
        return state_->chunks > 0 && !is_in_bulk_ && 8 * bytes_ >= 7 * state_->most_bytes &&
               2 * std::size_t{empty.lines} >=
                   std::min(bytes_ / chunk_divisor_ / block::line_bytes, max_chunk_lines);
    }

    void drop_spare() noexcept {
        if (const chunk* spare = state_ ? std::exchange(state_->spare, nullptr) : nullptr) {
            give_back(spare->allocation, chunk::bytes_for(spare->lines));
        }
    }

    chunk* take_spare() noexcept {
        chunk* const spare = std::exchange(state_->spare, nullptr);
        ++state_->chunks;
        return new (spare) chunk{spare->allocation, nullptr, nullptr, spare->lines};
    }

    std::unique_ptr<state> state_;
    std::size_t bytes_ = 0;
    unsigned chunk_divisor_;
    bool is_in_bulk_ = false;
};

}  // namespace dynseq::detail
