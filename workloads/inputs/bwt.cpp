#include "workloads/inputs/bwt.hpp"

#include <divsufsort.h>
#include <divsufsort64.h>

#include <limits>
#include <new>

namespace dynseq::bench {
namespace {

/// libdivsufsort sorts bytes. Wider symbols are written big-endian, which keeps their order, and
/// the suffixes that start inside a symbol are skipped.
template <class Index>
std::vector<std::uint32_t> transform(std::span<const std::uint32_t> text, std::size_t width,
                                     saint_t (*sort)(const sauchar_t*, Index*, Index)) {
    std::vector<sauchar_t> bytes;
    bytes.reserve(text.size() * width);
    for (const std::uint32_t symbol : text) {
        for (std::size_t byte = width; byte-- > 0;) {
            bytes.push_back(static_cast<sauchar_t>(symbol >> (8 * byte)));
        }
    }
    std::vector<Index> suffixes(bytes.size());
    if (sort(bytes.data(), suffixes.data(), static_cast<Index>(bytes.size())) != 0) {
        throw std::bad_alloc();
    }
    std::vector<std::uint32_t> result{text.back()};
    result.reserve(text.size());
    for (const Index suffix : suffixes) {
        if (const auto start = static_cast<std::size_t>(suffix); start > 0 && start % width == 0) {
            result.push_back(text[start / width - 1]);
        }
    }
    return result;
}

}  // namespace

std::vector<std::uint32_t> burrows_wheeler(std::span<const std::uint32_t> text,
                                           std::uint64_t sigma) {
    if (text.empty()) {
        return {};
    }
    std::size_t width = 1;
    while ((sigma - 1) >> (8 * width) != 0) {
        ++width;
    }
    return text.size() * width < std::numeric_limits<saidx_t>::max()
               ? transform(text, width, divsufsort)
               : transform(text, width, divsufsort64);
}

}  // namespace dynseq::bench
