// Argument checks, which stay on in release builds, and the error of check_invariants().
#pragma once

#include <concepts>
#include <dynseq/basics/concepts.hpp>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

namespace dynseq {

/// Thrown by check_invariants(). It means a bug in the library, or memory overwritten from outside.
class invariant_error : public std::logic_error {
public:
    using std::logic_error::logic_error;
};

/// Thrown by one of the paper's structures after an update of it has run out of memory.
class lost_content_error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

namespace detail {

/// Returns the text with each "{}" replaced by the next value, a word or a number.
[[gnu::cold]] inline std::string message(std::string_view text,
                                         std::initializer_list<std::string> values) {
    std::string all = "dynseq: ";
    for (const std::string& value : values) {
        const std::size_t at = text.find("{}");
        all.append(text.substr(0, at)).append(value);
        text.remove_prefix(at + 2);
    }
    return all.append(text);
}

inline std::string spelled(const char* name) { return name; }
[[gnu::cold, gnu::noinline]] std::string spelled(std::integral auto number) {
    return std::to_string(number);
}

/// Throws an Error. It is a separate function so that a check inlines to a compare and a branch.
template <class Error>
[[noreturn, gnu::cold, gnu::noinline]] void refuse(const char* text, auto... values) {
    throw Error(message(text, {spelled(values)...}));
}

inline void require(bool holds, const char* invariant) {
    if (!holds) [[unlikely]] {
        refuse<invariant_error>("broken invariant: {}", invariant);
    }
}

[[noreturn]] inline void throw_lost_content() {
    refuse<lost_content_error>(
        "an earlier update ran out of memory, and left the structure unusable; assign it anew");
}

/// Calls step(), and if that throws, undo() before the exception goes on.
template <class Step, class Undo>
decltype(auto) or_undo(Step step, Undo undo) {
    try {
        return step();
    } catch (...) {
        try {
            undo();
        } catch (const lost_content_error&) {  // NOLINT(bugprone-empty-catch)
            // The step's own exception names the cause.
        }
        throw;
    }
}

[[noreturn]] inline void throw_bad_position(const char* operation, size_type i, size_type size) {
    refuse<std::out_of_range>("{}: position {} is out of range for length {}", operation, i, size);
}

[[noreturn]] inline void throw_bad_occurrence(size_type k, size_type symbol, size_type count) {
    refuse<std::out_of_range>(
        "select: no occurrence {} of symbol {}, which occurs {} times (k counts from 1)", k, symbol,
        count);
}

/// i must name a symbol: i < size.
inline void check_position(const char* operation, size_type i, size_type size) {
    if (i >= size) [[unlikely]] {
        throw_bad_position(operation, i, size);
    }
}

/// i must name a gap between symbols or an end: i <= size.
inline void check_boundary(const char* operation, size_type i, size_type size) {
    if (i > size) [[unlikely]] {
        throw_bad_position(operation, i, size);
    }
}

inline void check_run(const char* operation, size_type i, size_type length, size_type size) {
    if (i > size || length > size - i) [[unlikely]] {
        refuse<std::out_of_range>("{}: {} symbols from position {} are out of range for length {}",
                                  operation, length, i, size);
    }
}

inline void check_range(const char* operation, size_type i, size_type j, size_type size) {
    if (i > j || j > size) [[unlikely]] {
        refuse<std::out_of_range>("{}: [{}, {}) is no range of positions for length {}", operation,
                                  i, j, size);
    }
}

inline void check_growth(const char* operation, size_type size, size_type added) {
    if (added > max_length - size) [[unlikely]] {
        refuse<std::length_error>("{}: a string holds at most 2^63 - 1 symbols", operation);
    }
}

inline void check_batch(const char* operation, size_type first, size_type second, size_type out) {
    if (first != out || second != out) [[unlikely]] {
        refuse<std::invalid_argument>("{}: the spans of a batch differ in length", operation);
    }
}

inline size_type checked_sigma(size_type sigma) {
    if (sigma == 0 || sigma > max_sigma) [[unlikely]] {
        refuse<std::invalid_argument>("sigma must be between 1 and 2^32, not {}", sigma);
    }
    return sigma;
}

}  // namespace detail
}  // namespace dynseq
