// How a caller's integers, characters and literals become symbols.
#pragma once

#include <array>
#include <dynseq/basics/checks.hpp>
#include <ranges>
#include <span>
#include <vector>

namespace dynseq {

template <class R>
concept integer_range = std::ranges::input_range<R> && std::integral<std::ranges::range_value_t<R>>;

namespace detail {

/// A symbol as a call takes it. A plain char is a byte, whether or not the platform's is signed.
/// Any other negative value is refused: it may be such a byte, or a bound below the alphabet.
struct symbol_argument {
    template <std::convertible_to<size_type> T>
    // NOLINTNEXTLINE(google-explicit-constructor): callers pass the integer itself.
    [[gnu::always_inline]] symbol_argument(const T& c) {
        if constexpr (std::same_as<T, char>) {
            value = static_cast<unsigned char>(c);
        } else {
            if constexpr (std::is_signed_v<T>) {
                if (c < 0) [[unlikely]] {
                    refuse<std::invalid_argument>(
                        "symbol {} is negative; pass a byte as a char or an unsigned char",
                        static_cast<std::int64_t>(c));
                }
            }
            value = static_cast<size_type>(c);  // NOLINT(bugprone-signed-char-misuse)
        }
    }

    size_type value;
};

/// Checks a symbol that is to be stored, which must be below sigma.
[[gnu::always_inline]] inline symbol_type checked_symbol(symbol_argument c, size_type sigma) {
    if (c.value >= sigma) [[unlikely]] {
        refuse<std::invalid_argument>("symbol {} is outside the alphabet [0, {})", c.value, sigma);
    }
    return static_cast<symbol_type>(c.value);
}

template <class T>
concept character = std::same_as<T, char> || std::same_as<T, wchar_t> || std::same_as<T, char8_t> ||
                    std::same_as<T, char16_t> || std::same_as<T, char32_t>;

/// The range itself, or the letters of a literal. An array that is not const may be a text or
/// numbers, so it is refused if it ends in a zero.
template <class R>
decltype(auto) without_closing_zero(R& symbols) {
    using element = std::remove_extent_t<R>;
    if constexpr (character<std::remove_const_t<element>>) {
        const std::span<element> all(symbols);
        if (all.back() == 0 && !std::is_const_v<element>) {
            refuse<std::invalid_argument>(
                "an array of characters ends in a zero; pass a std::string_view for its text, or a "
                "std::span for all of it");
        }
        return all.first(all.size() - (all.back() == 0 ? 1 : 0));
    } else {
        return symbols;
    }
}

/// A range's symbols, for a call that needs all of them at once.
template <integer_range R>
std::vector<symbol_type> checked_symbols(R& given, size_type sigma) {
    auto&& symbols = without_closing_zero(given);
    std::vector<symbol_type> all;
    if constexpr (std::ranges::sized_range<R>) {
        all.reserve(static_cast<std::size_t>(std::ranges::size(symbols)));
    }
    for (const std::ranges::range_value_t<R> c : symbols) {
        all.push_back(checked_symbol(c, sigma));
    }
    return all;
}

/// Calls use(the range's checked symbols). A short range needs no allocation.
template <integer_range R, class Use>
void with_checked_symbols(R& given, size_type sigma, Use use) {
    if constexpr (std::ranges::sized_range<R>) {
        if (std::array<symbol_type, 32> few;
            static_cast<size_type>(std::ranges::size(given)) <= few.size()) {
            std::size_t count = 0;
            for (const std::ranges::range_value_t<R> c : without_closing_zero(given)) {
                few[count++] = checked_symbol(c, sigma);
            }
            use(std::span(few.data(), count));
            return;
        }
    }
    std::vector<symbol_type> all = checked_symbols(given, sigma);
    use(std::span(all));
}

}  // namespace detail
}  // namespace dynseq
