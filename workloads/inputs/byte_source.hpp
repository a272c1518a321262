// Bytes from a file or from what unpacks one, and their characters where they are text.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "workloads/inputs/raw_file.hpp"

namespace dynseq::bench {

inline constexpr int end_of_file = -1;

/// Fills the start of its argument, and returns how many bytes that were: 0 only at the end.
using byte_reader = std::function<std::size_t(std::span<std::uint8_t>)>;

/// From the start of a file.
byte_reader reader_of(const raw_file& file);

class byte_source {
public:
    /// `path` is for messages.
    byte_source(std::string path, byte_reader read);

    /// A byte, or end_of_file.
    int peek() { return next_ < filled_ || refill() ? buffer_[next_] : end_of_file; }

    int get() {
        const int byte = peek();
        next_ += byte == end_of_file ? 0 : 1;
        return byte;
    }

    /// The next bytes, which stay next until they are skipped. It is empty only at the end, and at
    /// the start it holds 64 KiB if there are as many.
    std::span<const std::uint8_t> ahead() {
        peek();
        return std::span(buffer_).first(filled_).subspan(next_);
    }

    /// The next bytes as text: at least `least` of them, if as many are left.
    std::string_view text_ahead(std::size_t least = 1) {
        if (filled_ - next_ < least) {
            refill();
        }
        const auto bytes = ahead();
        return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
    }

    /// Skips `count` of the bytes that ahead() has shown.
    void skip(std::size_t count) { next_ += count; }

    void skip_rest();

    /// Skips `prefix` if the file starts with it. Call it before get().
    bool skip_prefix(std::string_view prefix);

    /// The bytes got or skipped so far.
    [[nodiscard]] std::uint64_t position() const { return before_ + next_; }

    [[nodiscard]] const std::string& path() const { return path_; }

    /// Throws user_error, naming the file.
    [[noreturn]] void fail(const std::string& message) const;

    [[noreturn]] void fail_to_unpack(std::string_view packing, std::string_view why) const;

private:
    bool refill();

    std::string path_;
    byte_reader read_;
    std::vector<std::uint8_t> buffer_;
    std::uint64_t before_ = 0;
    std::size_t next_ = 0;
    std::size_t filled_ = 0;
    bool has_ended_ = false;
};

/// Reads text as editors save it: in UTF-8 or, after a byte-order mark, UTF-16, with LF, CRLF or
/// CR. Gives UTF-8 with LF.
class text_source {
public:
    explicit text_source(byte_source& bytes);

    /// A byte, or end_of_file.
    int get();

    /// The line of the last byte given, from 1.
    [[nodiscard]] std::uint64_t line() const { return line_; }

    /// Throws user_error, naming the file and the line.
    [[noreturn]] void fail(const std::string& message) const;

private:
    enum class encoding : std::uint8_t { utf8, utf16_little, utf16_big };

    int get_decoded();
    int get_utf16_unit();

    byte_source& bytes_;
    encoding encoding_ = encoding::utf8;
    std::string pending_;  // the rest of a decoded character, last byte first
    std::uint64_t line_ = 1;
    int previous_ = 0;
};

}  // namespace dynseq::bench
