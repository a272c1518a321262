// The bytes of a file, plain or gzipped, and its characters where it is text.
#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>
#include <vector>

namespace dynseq::bench {

inline constexpr int end_of_file = -1;

/// Throws user_error for a file that cannot be read, or that ends inside a gzip stream.
class byte_source {
public:
    enum class compression : std::uint8_t { none, gzip, detect };

    byte_source(std::string path, compression mode);
    byte_source(const byte_source&) = delete;
    byte_source& operator=(const byte_source&) = delete;
    byte_source(byte_source&&) = delete;
    byte_source& operator=(byte_source&&) = delete;
    ~byte_source();

    /// A byte, or end_of_file.
    int peek() { return next_ < filled_ || refill() ? buffer_[next_] : end_of_file; }

    int get() {
        const int byte = peek();
        next_ += byte == end_of_file ? 0 : 1;
        return byte;
    }

    /// Skips `prefix` if the file starts with it. Call it before get().
    bool skip_prefix(const std::vector<unsigned char>& prefix);

    [[nodiscard]] const std::string& path() const { return path_; }

private:
    struct inflater;

    bool refill();
    std::size_t read_plain(std::vector<unsigned char>& into);
    std::size_t read_gzip();

    std::string path_;
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
    std::unique_ptr<inflater> gzip_;  // null for a plain file
    std::vector<unsigned char> buffer_;
    std::size_t next_ = 0;
    std::size_t filled_ = 0;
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
