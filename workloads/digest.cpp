#include "workloads/digest.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <array>

namespace dynseq::bench {
namespace {

template <class T>
std::uint32_t digest_of(std::span<const T> values, std::uint32_t so_far) {
    std::array<Bytef, 16384> bytes{};
    while (!values.empty()) {
        const auto batch = values.first(std::min(values.size(), bytes.size() / sizeof(T)));
        Bytef* out = bytes.data();
        for (const T value : batch) {
            for (std::size_t byte = 0; byte < sizeof(T); ++byte) {
                *out++ = static_cast<Bytef>(value >> (8 * byte));
            }
        }
        so_far = static_cast<std::uint32_t>(crc32_z(so_far, bytes.data(), batch.size_bytes()));
        values = values.subspan(batch.size());
    }
    return so_far;
}

}  // namespace

std::uint32_t digest(std::span<const std::uint32_t> values, std::uint32_t so_far) {
    return digest_of(values, so_far);
}

std::uint32_t digest(std::span<const std::uint64_t> values, std::uint32_t so_far) {
    return digest_of(values, so_far);
}

std::string format_digest(std::uint32_t value) { return fmt::format("crc32:{:08x}", value); }

}  // namespace dynseq::bench
