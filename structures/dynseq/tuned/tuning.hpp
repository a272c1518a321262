// The sizes and the kernels of the tuned structures.
#pragma once

#include <algorithm>
#include <bit>
#include <dynseq/kernels/metered.hpp>
#include <dynseq/kernels/native.hpp>
#include <dynseq/tuned/leaves/adaptive_leaf.hpp>
#include <dynseq/tuned/leaves/uniform_leaf.hpp>

namespace dynseq {

/// To change a value, derive from this and hide the member.
///
/// The kernels are part of the type, so that source files compiled for different instruction sets
/// get different classes and the linker cannot mix their code.
template <class Kernels = kernels::native>
struct default_tuning {
    using kernels = Kernels;

    template <unsigned Width, unsigned MaxLength>
    using leaf = detail::uniform_or_plain_leaf<Kernels, Width, MaxLength>;

    /// The wavelet tree has arity 2^digit_bits. From 1 to 4.
    static constexpr unsigned digit_bits = 4;

    /// The most digits of `width` bits in one leaf: up to 2 KiB.
    DYNSEQ_TAGGED static constexpr unsigned leaf_digits(unsigned width) {
        return 16384 / std::bit_ceil(width);
    }

    /// The most children of a node just above the leaves. Its counts take 16 bits where
    /// leaf_digits times this fits them, and 32 otherwise.
    DYNSEQ_TAGGED static constexpr unsigned bottom_children(unsigned width) {
        return width <= 2 ? 31 : 15;
    }

    /// The most children of any higher node. At most 63.
    DYNSEQ_TAGGED static constexpr unsigned upper_children(unsigned width) {
        return width <= 2 ? 63 : 31;
    }

    /// Higher nodes count in 32 bits up to this height, and in 64 above it.
    static constexpr unsigned middle_height = 3;

    /// A wavelet subtree of at most this many symbols, `bits` wide, is stored flat.
    DYNSEQ_TAGGED static constexpr unsigned bucket_symbols(unsigned bits) {
        return std::min(64 * bits, 1024U);
    }

    /// A smaller string is taken to lie in the caches, and does not prefetch a leaf for an update.
    /// Prefetching across levels starts at a third of this, and batched queries at a sixteenth.
    static constexpr std::size_t cached_bytes = 12 << 20;

    /// A chunk of blocks takes at most this fraction of the string's memory.
    static constexpr unsigned chunk_divisor = 36;
};

/// Leaves may have any length, so nodes count in 64 bits.
template <class Kernels = kernels::native>
struct compressed_tuning : default_tuning<Kernels> {
    template <unsigned Width, unsigned MaxLength>
    using leaf = detail::adaptive_leaf<Kernels, Width, MaxLength>;

    /// The weight of a full leaf, which is about as many sparse bits, or 2/5 as many 4-bit digits
    /// that do not compress. It counts as at least 512, and at most this.
    DYNSEQ_TAGGED static constexpr unsigned leaf_digits(unsigned /*width*/) { return 64512; }

    DYNSEQ_TAGGED static constexpr unsigned bottom_children(unsigned /*width*/) { return 15; }
    DYNSEQ_TAGGED static constexpr unsigned upper_children(unsigned /*width*/) { return 15; }

    /// A bucket is not compressed, but a branch costs more than it saves on fewer symbols.
    DYNSEQ_TAGGED static constexpr unsigned bucket_symbols(unsigned bits) {
        return std::min(256 * bits, 4096U);
    }
};

}  // namespace dynseq
