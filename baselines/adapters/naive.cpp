// A plain array of the narrowest integers that fit, to show where cleverness starts to pay.
#include <algorithm>
#include <cstdint>
#include <vector>

#include "experiments/plugin.hpp"

namespace dynseq::bench {
namespace {

template <class T>
class plain_array {
public:
    explicit plain_array(symbol_view text) : symbols_(text.copy<T>()) {}

    [[nodiscard]] size_type size() const { return symbols_.size(); }
    [[nodiscard]] size_type size_in_bytes() const { return symbols_.capacity() * sizeof(T); }
    [[nodiscard]] symbol_type access(size_type i) const { return symbols_[i]; }

    [[nodiscard]] size_type rank(size_type i, symbol_type c) const {
        size_type total = 0;
        size_type at = 0;
        for (; at + block <= i; at += block) {
            total += count_block(at, c);
        }
        for (; at < i; ++at) {
            total += symbols_[at] == c ? 1U : 0U;
        }
        return total;
    }

    [[nodiscard]] size_type select(size_type k, symbol_type c) const {
        size_type at = 0;
        for (; at + block <= size() && count_block(at, c) < k; at += block) {
            k -= count_block(at, c);
        }
        for (; k > 0; ++at) {
            k -= symbols_[at] == c ? 1U : 0U;
        }
        return at - 1;
    }

    void insert(size_type i, symbol_type c) { symbols_.insert(room_at(i, 1), static_cast<T>(c)); }
    void erase(size_type i) { symbols_.erase(place(i)); }
    void replace(size_type i, symbol_type c) { symbols_[i] = static_cast<T>(c); }
    void erase_range(size_type i, size_type length) { symbols_.erase(place(i), place(i + length)); }
    void insert_run(size_type i, symbol_type c, size_type count) {
        symbols_.insert(room_at(i, count), count, static_cast<T>(c));
    }
    void insert_range(size_type i, std::span<const std::uint32_t> symbols) {
        symbols_.insert(room_at(i, symbols.size()), symbols.begin(), symbols.end());
    }
    void extract(size_type i, size_type length, std::uint32_t* out) const {
        std::ranges::copy(std::span(symbols_).subspan(i, length), out);
    }

private:
    /// A block's count fits a T, so the compiler can count in vector lanes as narrow as a symbol.
    static constexpr size_type block = 192;

    [[nodiscard]] T count_block(size_type first, symbol_type c) const {
        T count = 0;
        for (const T symbol : std::span(symbols_).subspan(first).template first<block>()) {
            count = static_cast<T>(count + (symbol == static_cast<T>(c) ? 1 : 0));
        }
        return count;
    }

    auto place(size_type i) { return symbols_.begin() + static_cast<std::ptrdiff_t>(i); }

    /// Makes room at i. The array grows by a sixteenth and not twofold, so its space hardly depends
    /// on earlier updates.
    auto room_at(size_type i, size_type count) {
        if (size() + count > symbols_.capacity()) {
            symbols_.reserve(size() + std::max(count, size() / 16));
        }
        return place(i);
    }

    std::vector<T> symbols_;
};

const registration naive({.name = "naive",
                          .description = "a plain array: all but access takes linear time",
                          .reads_packed = true,
                          .is_ageless = true},
                         [](const source& from) {
                             if (from.sigma <= 1 << 8) {
                                 return make_string<plain_array<std::uint8_t>>(from.packed_symbols);
                             }
                             return from.sigma <= 1 << 16 ? make_string<plain_array<std::uint16_t>>(
                                                                from.packed_symbols)
                                                          : make_string<plain_array<std::uint32_t>>(
                                                                from.packed_symbols);
                         });

}  // namespace
}  // namespace dynseq::bench
