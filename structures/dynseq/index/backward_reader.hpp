// Reads a stream from its end, a block at a time, so that its text is never in memory.
#pragma once

#include <algorithm>
#include <dynseq/basics/concepts.hpp>
#include <dynseq/storage/archive.hpp>
#include <istream>
#include <vector>

namespace dynseq::detail {

/// The text is what lies between the stream's position and its end. Throws storage_error.
class backward_reader {
public:
    explicit backward_reader(std::istream& in) : in_(in), start_(in.tellg()) {
        const std::streamoff end = in.seekg(0, std::ios::end).tellg();
        if (start_ < 0 || end < start_) {
            throw storage_error(
                "a text is read backwards, so it must be an open file or another stream that can "
                "seek");
        }
        length_ = unread_ = static_cast<size_type>(end - start_);
        refill();  // a path that opens but cannot be read, such as a folder, fails here
    }

    [[nodiscard]] size_type length() const noexcept { return length_; }

    /// The next byte towards the start.
    unsigned char operator()() {
        if (left_ == 0) {
            refill();
        }
        return static_cast<unsigned char>(block_[--left_]);
    }

private:
    void refill() {
        left_ = static_cast<std::size_t>(std::min<size_type>(unread_, 1 << 16));
        unread_ -= left_;
        block_.resize(left_);
        if (!in_.seekg(start_ + static_cast<std::streamoff>(unread_))
                 .read(block_.data(), static_cast<std::streamsize>(left_))) {
            throw storage_error("reading the text failed near byte " + std::to_string(unread_));
        }
    }

    std::istream& in_;
    std::streamoff start_;
    size_type length_ = 0;
    size_type unread_ = 0;
    std::vector<char> block_;
    std::size_t left_ = 0;
};

}  // namespace dynseq::detail
