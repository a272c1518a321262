#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace dynseq::bench {

/// The Burrows-Wheeler transform of the text followed by a terminator that sorts first. The
/// terminator is left out of the result, which thus has the text's length and alphabet.
std::vector<std::uint32_t> burrows_wheeler(std::span<const std::uint32_t> text,
                                           std::uint64_t sigma);

}  // namespace dynseq::bench
