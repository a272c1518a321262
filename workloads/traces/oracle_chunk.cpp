#include "workloads/traces/oracle_chunk.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace dynseq::bench {
namespace {

constexpr std::uint64_t low_bits(std::uint64_t count) { return (std::uint64_t{1} << count) - 1; }

std::uint64_t count_ones(symbol_view bits) {
    const auto words = bits.as<std::uint64_t>();
    std::uint64_t ones = 0;
    for (const std::uint64_t word : words.first(bits.size() / 64)) {
        ones += static_cast<std::uint64_t>(std::popcount(word));
    }
    const std::uint64_t last = bits.size() % 64 == 0 ? 0 : words.back();
    return ones + static_cast<std::uint64_t>(std::popcount(last & low_bits(bits.size() % 64)));
}

/// Counts the symbols equal to c. A stretch of 192 cannot overflow a counter of one byte, so the
/// counter is a T, and the compiler can vectorize at the symbols' own width.
template <class T>
std::uint64_t count_equal(std::span<const T> symbols, T c) {
    std::uint64_t total = 0;
    while (!symbols.empty()) {
        const auto stretch = symbols.first(std::min<std::size_t>(symbols.size(), 192));
        T count = 0;
        for (const T symbol : stretch) {
            count = static_cast<T>(count + (symbol == c ? 1 : 0));
        }
        total += count;
        symbols = symbols.subspan(stretch.size());
    }
    return total;
}

std::uint64_t occurrences(symbol_view symbols, std::uint32_t c) {
    if (symbols.width() == 1) {
        return c == 1 ? count_ones(symbols) : symbols.size() - count_ones(symbols);
    }
    return symbols.width() == 8
               ? count_equal(symbols.as<std::uint8_t>(), static_cast<std::uint8_t>(c))
               : count_equal(symbols.as<std::uint32_t>(), c);
}

/// Adds the bits [from, end) of `words` to the zeros of `out` from `to` on. `out` has a spare word.
void copy_bits(std::span<const std::uint64_t> words, std::uint64_t from, std::uint64_t end,
               std::span<std::uint64_t> out, std::uint64_t to) {
    while (from < end) {
        const std::uint64_t count = std::min(64 - from % 64, end - from);
        const std::uint64_t bits =
            words[from / 64] >> (from % 64) & ~std::uint64_t{0} >> (64 - count);
        out[to / 64] |= bits << (to % 64);
        out[to / 64 + 1] |= bits >> 1 >> (63 - to % 64);
        from += count;
        to += count;
    }
}

}  // namespace

std::uint64_t oracle_chunk::rank(std::uint64_t end, std::uint32_t c) const {
    return occurrences(symbols_.slice(0, end), c);
}

std::uint64_t oracle_chunk::select(std::uint64_t k, std::uint32_t c) const {
    constexpr std::uint64_t stride = 192;
    std::uint64_t i = 0;
    for (; i + stride <= symbols_.size(); i += stride) {
        const std::uint64_t here = occurrences(symbols_.slice(i, stride), c);
        if (here >= k) {
            break;
        }
        k -= here;
    }
    for (; k > 0; ++i) {
        k -= symbols_[i] == c ? 1U : 0U;
    }
    return i - 1;
}

void oracle_chunk::insert(std::uint64_t i, std::uint32_t c) {
    resize(symbols_.size() + 1);
    if (symbols_.width() == 1) {
        auto* words = reinterpret_cast<std::uint64_t*>(storage_.data());
        for (std::uint64_t at = (symbols_.size() - 1) / 64; at > i / 64; --at) {
            words[at] = words[at] << 1 | words[at - 1] >> 63;
        }
        const std::uint64_t below = low_bits(i % 64);
        std::uint64_t& word = words[i / 64];
        word = (word & below) | std::uint64_t{c} << (i % 64) | (word & ~below) << 1;
        return;
    }
    const std::size_t bytes = symbols_.width() / 8;
    std::byte* place = storage_.data() + i * bytes;
    std::memmove(place + bytes, place, (symbols_.size() - 1 - i) * bytes);
    if (bytes == 1) {
        *place = static_cast<std::byte>(c);
    } else {
        std::memcpy(place, &c, sizeof c);
    }
}

void oracle_chunk::erase(std::uint64_t i) {
    resize(symbols_.size());
    if (symbols_.width() == 1) {
        auto* words = reinterpret_cast<std::uint64_t*>(storage_.data());
        const std::uint64_t below = low_bits(i % 64);
        const std::uint64_t kept = words[i / 64] & below;
        const std::uint64_t last = (symbols_.size() - 1) / 64;
        for (std::uint64_t at = i / 64; at < last; ++at) {
            words[at] = words[at] >> 1 | words[at + 1] << 63;
        }
        words[last] >>= 1;
        words[i / 64] = kept | (words[i / 64] & ~below);
    } else {
        const std::size_t bytes = symbols_.width() / 8;
        std::byte* place = storage_.data() + i * bytes;
        std::memmove(place, place + bytes, (symbols_.size() - 1 - i) * bytes);
    }
    resize(symbols_.size() - 1);
}

void oracle_chunk::splice(std::uint64_t i, std::uint64_t length,
                          std::span<const std::uint32_t> symbols) {
    const std::uint64_t before = symbols_.size();
    const std::uint64_t after = before - length + symbols.size();
    if (symbols_.width() == 1) {
        std::vector<std::uint64_t> words(after / 64 + 2);
        copy_bits(symbols_.as<std::uint64_t>(), 0, i, words, 0);
        copy_bits(symbols_.as<std::uint64_t>(), i + length, before, words, i + symbols.size());
        for (const std::uint64_t c : symbols) {
            words[i / 64] |= c << (i % 64);
            ++i;
        }
        resize(after);
        std::ranges::copy(symbol_view(words.data(), after, 1).as<std::byte>(), storage_.begin());
        return;
    }
    const std::size_t bytes = symbols_.width() / 8;
    resize(std::max(before, after));
    std::byte* place = storage_.data() + i * bytes;
    std::memmove(place + symbols.size() * bytes, place + length * bytes,
                 (before - i - length) * bytes);
    if (bytes == 1) {
        std::ranges::transform(symbols, place,
                               [](std::uint32_t c) { return static_cast<std::byte>(c); });
    } else {
        std::ranges::copy(std::as_bytes(symbols), place);
    }
    resize(after);
}

oracle_chunk oracle_chunk::split(std::uint64_t length) {
    oracle_chunk right(symbols_.slice(length, symbols_.size() - length));
    right.resize(right.symbols_.size());
    resize(length);
    return right;
}

void oracle_chunk::resize(std::uint64_t length) {
    if (const std::uint64_t bytes = symbol_view::bytes_for(length, symbols_.width());
        bytes > storage_.size()) {
        // The slack spares most inserts a new allocation.
        std::vector<std::byte> larger(bytes + bytes / 16 + 64);
        std::ranges::copy(symbols_.slice(0, std::min(length, symbols_.size())).as<std::byte>(),
                          larger.begin());
        storage_ = std::move(larger);
    }
    symbols_ = {storage_.data(), length, symbols_.width()};
}

}  // namespace dynseq::bench
