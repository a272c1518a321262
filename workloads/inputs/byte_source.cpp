#include "workloads/inputs/byte_source.hpp"

#include <fmt/format.h>

#include <cstring>
#include <utility>

#include "workloads/user_error.hpp"

namespace dynseq::bench {

byte_reader reader_of(const raw_file& file) {
    return [file, offset = std::uint64_t{0}](std::span<std::uint8_t> into) mutable {
        const std::size_t count = file.read_at(offset, into);
        offset += count;
        return count;
    };
}

byte_source::byte_source(std::string path, byte_reader read)
    : path_(std::move(path)), read_(std::move(read)), buffer_(1 << 16) {}

bool byte_source::refill() {
    std::memmove(buffer_.data(), buffer_.data() + next_, filled_ - next_);
    filled_ -= next_;
    before_ += std::exchange(next_, 0);
    while (!has_ended_ && filled_ < buffer_.size()) {
        const std::size_t count = read_(std::span(buffer_).subspan(filled_));
        filled_ += count;
        has_ended_ = count == 0;
    }
    return filled_ > 0;
}

void byte_source::skip_rest() {
    while (!ahead().empty()) {
        skip(ahead().size());
    }
}

bool byte_source::skip_prefix(std::string_view prefix) {
    const bool found = text_ahead().starts_with(prefix);
    skip(found ? prefix.size() : 0);
    return found;
}

void byte_source::fail(const std::string& message) const {
    throw user_error(fmt::format("{}: {}", path_, message));
}

void byte_source::fail_to_unpack(std::string_view packing, std::string_view why) const {
    fail(
        fmt::format("the {} data is truncated or damaged, or other bytes follow it ({}). Fetch or "
                    "pack the file again.",
                    packing, why));
}

text_source::text_source(byte_source& bytes) : bytes_(bytes) {
    if (bytes.skip_prefix("\xff\xfe")) {
        encoding_ = encoding::utf16_little;
    } else if (bytes.skip_prefix("\xfe\xff")) {
        encoding_ = encoding::utf16_big;
    } else {
        bytes.skip_prefix("\xef\xbb\xbf");
    }
}

int text_source::get() {
    int byte = get_decoded();
    if (previous_ == '\r' && byte == '\n') {
        byte = get_decoded();
    }
    line_ += previous_ == '\r' || previous_ == '\n' ? 1 : 0;
    previous_ = byte;
    if (byte == 0) {
        fail(
            "a zero byte: this is a binary file, or UTF-16 without a byte-order mark. Save it as "
            "UTF-8.");
    }
    return byte == '\r' ? '\n' : byte;
}

void text_source::fail(const std::string& message) const {
    throw user_error(fmt::format("{}:{}: {}", bytes_.path(), line_, message));
}

int text_source::get_decoded() {
    if (encoding_ == encoding::utf8) {
        return bytes_.get();
    }
    if (!pending_.empty()) {
        const auto byte = static_cast<unsigned char>(pending_.back());
        pending_.pop_back();
        return byte;
    }
    int point = get_utf16_unit();
    if (point >= 0xd800 && point < 0xe000) {
        const int low = get_utf16_unit();
        if (point >= 0xdc00 || low < 0xdc00 || low >= 0xe000) {
            fail("half of a UTF-16 surrogate pair. Save the file as UTF-8.");
        }
        point = 0x10000 + ((point - 0xd800) << 10) + (low - 0xdc00);
    }
    if (point < 0x80) {
        return point;
    }
    int lead_room = 0x40;  // each continuation byte costs the leading byte one bit
    for (; point >= lead_room; point >>= 6, lead_room >>= 1) {
        pending_.push_back(static_cast<char>(0x80 | (point & 0x3f)));
    }
    return (0x100 - 2 * lead_room) | point;
}

int text_source::get_utf16_unit() {
    const int first = bytes_.get();
    if (first == end_of_file) {
        return end_of_file;
    }
    const int second = bytes_.get();
    if (second == end_of_file) {
        fail("the file ends inside a UTF-16 character. Save it again.");
    }
    return encoding_ == encoding::utf16_little ? first | second << 8 : first << 8 | second;
}

}  // namespace dynseq::bench
