#include "workloads/inputs/byte_source.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

[[noreturn]] void fail_to_read(const std::string& path) {
    throw user_error(fmt::format("cannot read {}: {}. Check the path and its permissions.", path,
                                 std::generic_category().message(errno)));
}

}  // namespace

/// zlib's gzread would take a file cut just inside a later member for a shorter, whole one.
struct byte_source::inflater {
    inflater() {
        if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) {  // 16 asks for the gzip wrapper
            throw std::bad_alloc();
        }
    }

    inflater(const inflater&) = delete;
    inflater& operator=(const inflater&) = delete;
    inflater(inflater&&) = delete;
    inflater& operator=(inflater&&) = delete;
    ~inflater() { inflateEnd(&stream); }

    z_stream stream{};
    std::vector<unsigned char> compressed;
    bool in_member = true;
};

byte_source::byte_source(std::string path, compression mode)
    : path_(std::move(path)),
      file_(std::fopen(path_.c_str(), "rb"), std::fclose),
      buffer_(1 << 16) {
    if (!file_) {
        fail_to_read(path_);
    }
    refill();
    const bool looks_gzipped = filled_ >= 2 && buffer_[0] == 0x1f && buffer_[1] == 0x8b;
    if (mode == compression::gzip && !looks_gzipped) {
        throw user_error(fmt::format(
            R"({} is not gzip data. Add "compression": "none" to read it as it is.)", path_));
    }
    if (mode != compression::none && looks_gzipped) {
        gzip_ = std::make_unique<inflater>();
        gzip_->compressed = buffer_;
        gzip_->stream.next_in = gzip_->compressed.data();
        gzip_->stream.avail_in = static_cast<unsigned>(filled_);
        refill();
    }
}

byte_source::~byte_source() = default;

bool byte_source::refill() {
    next_ = 0;
    filled_ = gzip_ ? read_gzip() : read_plain(buffer_);
    return filled_ > 0;
}

std::size_t byte_source::read_plain(std::vector<unsigned char>& into) {
    const std::size_t count = std::fread(into.data(), 1, into.size(), file_.get());
    if (std::ferror(file_.get()) != 0) {
        fail_to_read(path_);
    }
    return count;
}

std::size_t byte_source::read_gzip() {
    z_stream& stream = gzip_->stream;
    stream.next_out = buffer_.data();
    stream.avail_out = static_cast<unsigned>(buffer_.size());
    while (stream.avail_out > 0) {
        if (stream.avail_in == 0) {
            stream.next_in = gzip_->compressed.data();
            stream.avail_in = static_cast<unsigned>(read_plain(gzip_->compressed));
        }
        if (!gzip_->in_member && stream.avail_in == 0) {
            break;
        }
        if (!gzip_->in_member && *stream.next_in == 0) {  // padding, as tar and tapes leave
            ++stream.next_in;
            --stream.avail_in;
            continue;
        }
        const int status = inflate(&stream, Z_NO_FLUSH);
        gzip_->in_member = status != Z_STREAM_END;
        if (status == Z_STREAM_END) {
            inflateReset(&stream);
        } else if (status != Z_OK) {
            throw user_error(
                fmt::format("{}: the gzip data is {}. Fetch or compress the file again.", path_,
                            status == Z_BUF_ERROR ? "truncated" : "damaged"));
        }
    }
    return buffer_.size() - stream.avail_out;
}

bool byte_source::skip_prefix(const std::vector<unsigned char>& prefix) {
    const bool found =
        filled_ >= prefix.size() && std::equal(prefix.begin(), prefix.end(), buffer_.begin());
    next_ += found ? prefix.size() : 0;
    return found;
}

text_source::text_source(byte_source& bytes) : bytes_(bytes) {
    if (bytes.skip_prefix({0xff, 0xfe})) {
        encoding_ = encoding::utf16_little;
    } else if (bytes.skip_prefix({0xfe, 0xff})) {
        encoding_ = encoding::utf16_big;
    } else {
        bytes.skip_prefix({0xef, 0xbb, 0xbf});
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
