#include "workloads/inputs/gzip.hpp"

#include <zlib.h>

#include <algorithm>
#include <memory>
#include <new>

namespace dynseq::bench {
namespace {

/// BGZF, which bgzip writes, is gzip with a subfield BC in each member's header.
bool starts_bgzf_block(std::string_view start) {
    const auto number_at = [start](std::size_t at) {
        return static_cast<std::uint8_t>(start[at]) +
               std::size_t{256} * static_cast<std::uint8_t>(start[at + 1]);
    };
    // Flag 4 announces extra subfields. Their length is at byte 10, and they start at byte 12.
    if (start.size() < 12 || !start.starts_with("\x1f\x8b\x08") || (start[3] & 4) == 0) {
        return false;
    }
    const std::size_t end = std::min(start.size(), 12 + number_at(10));
    for (std::size_t at = 12; at + 4 <= end; at += 4 + number_at(at + 2)) {
        if (start.substr(at, 2) == "BC" && number_at(at + 2) == 2) {
            return true;
        }
    }
    return false;
}

class gzip_reader {
public:
    explicit gzip_reader(byte_source& packed) : packed_(packed) {
        constexpr int with_gzip_wrapper = 16 + MAX_WBITS;
        if (inflateInit2(&stream_, with_gzip_wrapper) != Z_OK) {
            throw std::bad_alloc();
        }
    }

    std::size_t read(std::span<std::uint8_t> into) {
        stream_.next_out = into.data();
        stream_.avail_out = static_cast<unsigned>(into.size());
        while (stream_.avail_out == into.size() && (state_ == Z_OK || start_member())) {
            const auto in = packed_.ahead();
            stream_.next_in = const_cast<std::uint8_t*>(in.data());
            stream_.avail_in = static_cast<unsigned>(in.size());
            state_ = inflate(&stream_, Z_NO_FLUSH);
            packed_.skip(in.size() - stream_.avail_in);
            if (state_ != Z_OK && state_ != Z_STREAM_END) {
                packed_.fail_to_unpack("gzip",
                                       stream_.msg != nullptr ? stream_.msg : "it ends too soon");
            }
        }
        return into.size() - stream_.avail_out;
    }

private:
    bool start_member() {
        while (packed_.peek() == 0) {  // tar pads its output
            packed_.get();
        }
        const bool needs_bgzf = is_bgzf_ && stream_.total_out > 0;
        is_bgzf_ = starts_bgzf_block(packed_.text_ahead(512));
        if (needs_bgzf && !is_bgzf_) {
            packed_.fail(
                "the BGZF data is truncated, as its empty closing block is missing. Fetch the file "
                "again. If an old program wrote it so, unpack it with gzip first.");
        }
        return packed_.peek() != end_of_file && inflateReset(&stream_) == Z_OK;
    }

    byte_source& packed_;
    z_stream stream_{};
    std::unique_ptr<z_stream, int (*)(z_stream*)> closer_{&stream_, inflateEnd};
    int state_ = Z_STREAM_END;
    bool is_bgzf_ = false;
};

}  // namespace

byte_reader gunzipped(byte_source& packed) {
    return std::bind_front(&gzip_reader::read, std::make_shared<gzip_reader>(packed));
}

}  // namespace dynseq::bench
