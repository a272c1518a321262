// The sizes and the kernels of the tuned structures.
#pragma once

#include <algorithm>
#include <dynseq/tuned/kernels/native.hpp>

namespace dynseq {

/// To change a value, derive from this and hide the member.
///
/// The kernels are part of the type, so that source files compiled for different instruction sets
/// get different classes and the linker cannot mix their code.
template <class Kernels = kernels::native>
struct default_tuning {
    using kernels = Kernels;

    /// The wavelet tree has arity 2^digit_bits. From 1 to 4.
    static constexpr unsigned digit_bits = 4;

    /// The most digits of `width` bits in one leaf.
    static constexpr unsigned leaf_digits(unsigned width) { return width == 1 ? 8192 : 4096; }

    /// The most children of a node just above the leaves. Its counts take 16 bits where
    /// leaf_digits times this fits them, and 32 otherwise.
    static constexpr unsigned bottom_children(unsigned width) { return width <= 2 ? 31 : 15; }

    /// The most children of any higher node. Its counts take 64 bits. At most 63.
    static constexpr unsigned upper_children(unsigned /*width*/) { return 31; }

    /// A wavelet subtree of at most this many symbols, `bits` wide, is stored flat.
    static constexpr unsigned bucket_symbols(unsigned bits) { return std::min(64 * bits, 1024U); }

    /// A slab of leaves takes at most this fraction of the string's memory.
    static constexpr unsigned slab_divisor = 256;
};

}  // namespace dynseq
