// A block of a tuned string's memory: a leaf, or a node just above the leaves.
//
//     | header | data ... |        together a whole number of cache lines
//
// Blocks move. Each is referred to by exactly one pointer, its *slot*, and its header names the
// array that holds the slot.
#pragma once

#include <cstddef>
#include <cstdint>
#include <dynseq/basics/bits.hpp>

namespace dynseq::detail::block {

inline constexpr std::size_t line_bytes = 64;

/// A passing leaf ends a tree that is being appended to. It is allocated singly, so that a bulk
/// build leaves no holes.
enum class role : std::uint8_t { leaf, passing, node, freed };

struct alignas(16) header {
    void** slot_array;
    std::uint16_t lines;
    std::uint16_t place;  // its first line within its chunk, counted from 1; 0 if allocated singly
    role kind;
};

/// A node's data starts with its degree, in 32 bits, and from its second word on has the slots of
/// its children. So they can be told when it moves.
inline void** children_of(void* node) noexcept {
    return reinterpret_cast<void**>(static_cast<word*>(node) + 1);
}

inline header& header_of(void* data) noexcept { return static_cast<header*>(data)[-1]; }
inline const header& header_of(const void* data) noexcept {
    return static_cast<const header*>(data)[-1];
}

constexpr std::size_t lines_for(std::size_t bytes) noexcept {
    return divide_up(bytes + sizeof(header), line_bytes);
}

/// The data bytes of the smallest block that holds `bytes`.
constexpr std::size_t rounded(std::size_t bytes) noexcept {
    return lines_for(bytes) * line_bytes - sizeof(header);
}

inline std::size_t capacity(const void* data) noexcept {
    return header_of(data).lines * line_bytes - sizeof(header);
}

/// A slot may hold a small number instead of a block. adopt() and releasing pass over it.
inline void* immediate(unsigned value) noexcept {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): it is never followed.
    return reinterpret_cast<void*>(2 * std::uintptr_t{value} + 1);
}

inline bool is_immediate(const void* data) noexcept {
    return reinterpret_cast<std::uintptr_t>(data) % 2 == 1;
}

inline unsigned value_of(const void* data) noexcept {
    return static_cast<unsigned>(reinterpret_cast<std::uintptr_t>(data) / 2);
}

/// Records that the block's slot is now in the array that starts at `slot_array`.
inline void adopt(void** slot_array, void* data) noexcept {
    if (!is_immediate(data)) {
        header_of(data).slot_array = slot_array;
    }
}

inline bool is_adopted(void* const* slot_array, const void* data) noexcept {
    return header_of(data).slot_array == slot_array;
}

/// Points the slot, and a node's children, at a copy of the block.
inline void redirect(void* original, void* copy) noexcept {
    void** slot = header_of(copy).slot_array;
    while (*slot != original) {
        ++slot;
    }
    *slot = copy;
    if (header_of(copy).kind == role::node) {
        void** const children = children_of(copy);
        for (std::size_t j = 0; j < *static_cast<std::uint32_t*>(copy); ++j) {
            adopt(children, children[j]);
        }
    }
}

}  // namespace dynseq::detail::block
