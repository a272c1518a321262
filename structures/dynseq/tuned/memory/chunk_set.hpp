// Chunks that blocks are cut from, one after another, ranked by how much of each has been freed.
//
//     | chunk | header | data ... | header | data ... | freed ... | header | data ... | unused |
//                      ^ cache line boundary
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <dynseq/tuned/memory/block.hpp>
#include <new>
#include <utility>

namespace dynseq::detail {

struct chunk {
    static constexpr unsigned unranked = ~0U;

    void* allocation;
    chunk* previous;  // among those of its rank
    chunk* next;
    unsigned lines;  // room
    unsigned used = 0;
    unsigned live = 0;
    unsigned rank = unranked;

    static constexpr std::size_t bytes_for(std::size_t lines) noexcept {
        return (lines + 2) * block::line_bytes;
    }

    /// Needs a block that is not allocated singly.
    static chunk& of(block::header& member) noexcept {
        return *reinterpret_cast<chunk*>(reinterpret_cast<std::byte*>(&member + 1) -
                                         member.place * block::line_bytes);
    }

    [[nodiscard]] block::header* block_at(unsigned line) noexcept {
        return reinterpret_cast<block::header*>(reinterpret_cast<std::byte*>(this) +
                                                (line + 1) * block::line_bytes) -
               1;
    }

    /// Moves the border between a block and the holes after it. False if they are too short. The
    /// caller sees to `live`.
    bool resize(block::header& member, std::size_t wanted) noexcept {
        const unsigned first = member.place - 1U;
        unsigned end = first + member.lines;
        while (end < first + wanted && end < used && block_at(end)->kind == block::role::freed) {
            end += block_at(end)->lines;
        }
        if (end < first + wanted) {
            return false;
        }
        member.lines = static_cast<std::uint16_t>(wanted);
        if (const unsigned rest = first + member.lines; rest < end) {
            new (block_at(rest)) block::header{nullptr, static_cast<std::uint16_t>(end - rest), 0,
                                               block::role::freed};
        }
        return true;
    }
};

static_assert(sizeof(chunk) + sizeof(block::header) <= block::line_bytes);

/// Holds the chunks that are neither being filled nor being emptied. Each step takes constant time.
class chunk_set {
public:
    /// Files the chunk under its present share of freed lines.
    void file(chunk& member) noexcept {
        // Shares near the threshold of emptying are told apart finely, and large ones coarsely.
        const unsigned share = 256 * (member.used - member.live) / member.used;
        const unsigned rank = std::min(share, 32U) + (std::max(share, 32U) - 32) / 8;
        if (rank != member.rank) {
            remove(member);
            member.rank = rank;
            member.previous = nullptr;
            member.next = std::exchange(firsts_[rank], &member);
            if (member.next != nullptr) {
                member.next->previous = &member;
            }
            occupied_ |= word{1} << rank;
        }
    }

    /// Does nothing to a chunk that is not filed.
    void remove(chunk& member) noexcept {
        if (const unsigned rank = std::exchange(member.rank, chunk::unranked);
            rank != chunk::unranked) {
            (member.previous != nullptr ? member.previous->next : firsts_[rank]) = member.next;
            if (member.next != nullptr) {
                member.next->previous = member.previous;
            }
            occupied_ &= firsts_[rank] != nullptr ? ~word{0} : ~(word{1} << rank);
        }
    }

    /// Null if there is none.
    [[nodiscard]] chunk* emptiest() const noexcept {
        return occupied_ == 0 ? nullptr
                              : firsts_[static_cast<std::size_t>(std::bit_width(occupied_)) - 1];
    }

private:
    std::array<chunk*, 61> firsts_{};  // file() gives ranks up to 32 + (256 - 32) / 8
    word occupied_ = 0;
};

}  // namespace dynseq::detail
