// The framing of a saved structure. docs/formats.md has the format.
//
// A file is a signature and then records: little-endian 64-bit words, each record followed by the
// CRC-32 of all that came before. A reader knows each record's length before it reads it, and uses
// nothing of a record until its checksum has passed.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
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
    [[gnu::always_inline]] explicit storage_error(const std::string& reason)
        : std::runtime_error("dynseq: " + reason), reason_(reason) {}

    [[nodiscard, gnu::always_inline]] std::string reason() const { return reason_.what(); }

private:
    std::runtime_error reason_;  // unlike a string, it is copied without throwing
};

namespace detail {

inline constexpr word archive_signature = 0x0a0d'5145'534e'5944;  // "DYNSEQ\r\n"
inline constexpr word newest_archive_version = 4;

enum class archive_kind : std::uint8_t {
    string = 1,
    text_collection = 2,
    repetitive_collection = 3
};

inline const char* name_of_kind(word kind) noexcept {
    constexpr std::array names{"something unknown", "a string", "a text collection",
                               "a repetitive text collection"};
    return names[kind < names.size() ? kind : 0];
}

/// From its little-endian bytes.
template <class Word = word>
Word word_from(const char* bytes) noexcept {
    Word value = 0;
    if constexpr (std::endian::native == std::endian::little) {
        std::memcpy(&value, bytes, sizeof value);
    } else {
        for (unsigned at = 0; at < sizeof value; ++at) {
            value |= static_cast<Word>(word{static_cast<unsigned char>(bytes[at])} << (8 * at));
        }
    }
    return value;
}

/// The inverse of word_from().
inline void put_word(char* bytes, word value) noexcept {
    if constexpr (std::endian::native == std::endian::little) {
        std::memcpy(bytes, &value, sizeof value);
    } else {
        for (unsigned at = 0; at < sizeof value; ++at) {
            bytes[at] = static_cast<char>(value >> (8 * at));
        }
    }
}

/// CRC-32 as in zlib, eight bytes at a time.
class running_crc {
public:
    void add(std::span<const char> bytes) noexcept {
        for (; bytes.size() >= 8; bytes = bytes.subspan(8)) {
            const word mixed = word_from(bytes.data()) ^ state_;
            state_ = 0;
            for (unsigned at = 0; at < 8; ++at) {
                state_ ^= tables[7 - at][mixed >> (8 * at) & 255];
            }
        }
        for (const char byte : bytes) {
            state_ = tables[0][(state_ ^ static_cast<unsigned char>(byte)) & 255] ^ state_ >> 8;
        }
    }

    [[nodiscard]] word value() const noexcept { return ~state_; }

private:
    /// [k][byte]: the effect of a byte that has k more after it.
    static constexpr auto tables = [] {
        std::array<std::array<std::uint32_t, 256>, 8> entries{};
        for (std::uint32_t byte = 0; byte < 256; ++byte) {
            std::uint32_t state = byte;
            for (auto& table : entries) {
                for (int bit = 0; bit < 8; ++bit) {
                    state = state >> 1 ^ (state % 2 == 1 ? 0xedb88320 : 0);
                }
                table[byte] = state;
            }
        }
        return entries;
    }();

    std::uint32_t state_ = ~std::uint32_t{0};
};

class archive_writer {
public:
    archive_writer(std::ostream& out, archive_kind kind) : out_(out) {
        if (!out) {
            throw storage_error(
                "the stream had failed before anything was written; was it opened?");
        }
        put(std::array{archive_signature});
        write(std::array{newest_archive_version, static_cast<word>(kind)});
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
        for (std::size_t at = 0; at < words.size(); ++at) {
            put_word(&bytes_[8 * at], words[at]);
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
        if (!in) {
            throw storage_error("the stream had failed before anything was read; was it opened?");
        }
        std::array<word, 1> signature{};
        if (!get(signature) || signature[0] != archive_signature) {
            throw storage_error("this is not a saved dynseq structure, or it was copied as text");
        }
        const auto [version, found] = read<2>();
        version_ = version;
        if (version < 1 || version > newest_archive_version) {
            throw storage_error("it has format version " + std::to_string(version) +
                                ", which needs a newer dynseq");
        }
        if (found != static_cast<word>(kind)) {
            throw storage_error(std::string("it does not hold ") +
                                name_of_kind(static_cast<word>(kind)) + ", but " +
                                name_of_kind(found));
        }
    }

    [[nodiscard]] word version() const noexcept { return version_; }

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
        for (std::size_t at = 0; at < words.size(); ++at) {
            words[at] = word_from(&bytes_[8 * at]);
        }
        return static_cast<std::size_t>(in_.gcount()) == bytes_.size();
    }

    std::istream& in_;
    word version_ = 0;
    running_crc crc_;
    std::vector<char> bytes_;
    std::uint64_t offset_ = 0;
};

}  // namespace detail
}  // namespace dynseq
