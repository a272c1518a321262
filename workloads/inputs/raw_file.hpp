// A file's bytes, which can be read any number of times even if they come through a pipe.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

namespace dynseq::bench {

/// Stands for standard input.
inline constexpr const char* standard_input_name = "-";

/// Whether it is a pipe, a FIFO or a device, and so can be read only once.
bool is_stream(const std::string& path);

/// Whether it is a stream or a regular file.
bool is_readable(const std::string& path);

/// What has been read of a stream is kept in a temporary file for as long as the process lives.
/// Throws user_error.
class raw_file {
public:
    explicit raw_file(const std::string& path);

    /// Gives 0 only at the end.
    [[nodiscard]] std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> into) const;

    /// The size in bytes. To know it, a stream is read to its end.
    [[nodiscard]] std::uint64_t size() const;

    /// For a library that reads and seeks by itself. It stands at the start of the whole content,
    /// and is not to be closed.
    [[nodiscard]] int descriptor() const;

private:
    struct state;

    std::shared_ptr<state> state_;
};

}  // namespace dynseq::bench
