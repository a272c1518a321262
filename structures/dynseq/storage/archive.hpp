// The framing of a saved structure. docs/library.md has the format.
//
// A file is a signature and then records: little-endian 64-bit words, each record followed by the
// CRC-32 of all that came before. A reader knows each record's length before it reads it, and uses
// nothing of a record until its checksum has passed.
#pragma once

#include <array>
#include <cstdint>
#include <dynseq/basics/bits.hpp>
#include <istream>
#include <ostream>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace dynseq {

/// A file that cannot be read or written, or does not hold what was asked for.
class storage_error : public std::runtime_error {
public:
    explicit storage_error(const std::string& reason)
        : std::runtime_error("dynseq: " + reason), reason_(reason) {}

    [[nodiscard]] std::string reason() const { return reason_.what(); }

private:
    std::runtime_error reason_;  // unlike a string, it is copied without throwing
};

namespace detail {

inline constexpr word archive_signature = 0x0a0d'5145'534e'5944;  // "DYNSEQ\r\n"
inline constexpr word archive_version = 1;

enum class archive_kind : std::uint8_t { string = 1, text_collection = 2 };

/// CRC-32 as in zlib.
class running_crc {
public:
    void add(std::span<const char> bytes) noexcept {
        for (const char byte : bytes) {
            state_ = table[(state_ ^ static_cast<unsigned char>(byte)) & 255] ^ state_ >> 8;
        }
    }

    [[nodiscard]] word value() const noexcept { return ~state_; }

private:
    static constexpr auto table = [] {
        std::array<std::uint32_t, 256> entries{};
        for (std::uint32_t byte = 0; byte < entries.size(); ++byte) {
            entries[byte] = byte;
            for (int bit = 0; bit < 8; ++bit) {
                entries[byte] = entries[byte] >> 1 ^ (entries[byte] % 2 == 1 ? 0xedb88320 : 0);
            }
        }
        return entries;
    }();

    std::uint32_t state_ = ~std::uint32_t{0};
};

class archive_writer {
public:
    archive_writer(std::ostream& out, archive_kind kind) : out_(out) {
        put(std::array{archive_signature});
        write(std::array{archive_version, static_cast<word>(kind)});
    }

    void write(std::span<const word> record) {
        put(record);
        put(std::array{crc_.value()});
    }

    void finish() {
        if (!out_.flush()) {
            throw storage_error("writing failed; the disk may be full");
        }
    }

private:
    void put(std::span<const word> words) {
        bytes_.resize(words.size_bytes());
        for (std::size_t at = 0; at < bytes_.size(); ++at) {
            bytes_[at] = static_cast<char>(words[at / 8] >> (at % 8 * 8));
        }
        crc_.add(bytes_);
        out_.write(bytes_.data(), static_cast<std::streamsize>(bytes_.size()));
    }

    std::ostream& out_;
    running_crc crc_;
    std::vector<char> bytes_;
};

class archive_reader {
public:
    archive_reader(std::istream& in, archive_kind kind) : in_(in) {
        std::array<word, 1> signature{};
        if (!get(signature) || signature[0] != archive_signature) {
            throw storage_error("this is not a saved dynseq structure, or it was copied as text");
        }
        const auto [version, found] = read<2>();
        if (version != archive_version) {
            throw storage_error("it has format version " + std::to_string(version) +
                                ", which needs a newer dynseq");
        }
        if (found != static_cast<word>(kind)) {
            throw storage_error(kind == archive_kind::string
                                    ? "it does not hold a string"
                                    : "it does not hold a text collection");
        }
    }

    void read(std::span<word> record) {
        const bool is_whole = get(record);
        const word expected = crc_.value();
        std::array<word, 1> stored{};
        if (!is_whole || !get(stored)) {
            throw storage_error("it is truncated, after " + std::to_string(offset_) + " bytes");
        }
        expect(stored[0] == expected, "a checksum is wrong");
    }

    template <std::size_t Words>
    std::array<word, Words> read() {
        std::array<word, Words> record{};
        read(record);
        return record;
    }

    void expect(bool holds, const char* otherwise) const {
        if (!holds) {
            throw storage_error("it is damaged before byte " + std::to_string(offset_) + ": " +
                                otherwise);
        }
    }

private:
    bool get(std::span<word> words) {
        bytes_.resize(words.size_bytes());
        in_.read(bytes_.data(), static_cast<std::streamsize>(bytes_.size()));
        offset_ += static_cast<std::uint64_t>(in_.gcount());
        crc_.add(bytes_);
        for (std::size_t at = 0; at < bytes_.size(); ++at) {
            words[at / 8] = (at % 8 == 0 ? 0 : words[at / 8]) |
                            word{static_cast<unsigned char>(bytes_[at])} << (at % 8 * 8);
        }
        return static_cast<std::size_t>(in_.gcount()) == bytes_.size();
    }

    std::istream& in_;
    running_crc crc_;
    std::vector<char> bytes_;
    std::uint64_t offset_ = 0;
};

}  // namespace detail
}  // namespace dynseq
