// The fixed memory area (Appendices E and J): one allocation for the inner nodes of all trees.
#pragma once

#include <cstddef>
#include <cstdlib>
#include <dynseq/basics/bits.hpp>
#include <dynseq/basics/checks.hpp>
#include <memory>
#include <new>

namespace dynseq::detail {

/// The area is never cleared as a whole, which would take linear time.
class fixed_area {
public:
    explicit fixed_area(std::size_t words) : words_(words) {
        if (words > 0) {
            start_.reset(static_cast<word*>(std::malloc(words * sizeof(word))));
            if (!start_) {
                throw std::bad_alloc();
            }
        }
    }

    [[nodiscard]] word* carve(std::size_t words) {
        require(words <= words_ - carved_, "the fixed area holds what was planned");
        carved_ += words;
        return start_.get() + (carved_ - words);
    }

    [[nodiscard]] size_type allocated_bytes() const noexcept { return words_ * sizeof(word); }

    /// Gives back one slice of an area that is no longer used; false once nothing is left. The
    /// paper frees it in one step, but the system takes time for each page that it gets back.
    bool release_step() noexcept {
        if (words_ <= slice_words) {
            start_.reset();
            words_ = 0;
            return false;
        }
        words_ -= slice_words;
        word* const whole = start_.release();
        void* const rest = std::realloc(whole, words_ * sizeof(word));
        start_.reset(rest != nullptr ? static_cast<word*>(rest) : whole);
        return true;
    }

private:
    static constexpr std::size_t slice_words = 8192;  // 64 KiB

    struct freer {
        void operator()(word* start) const noexcept { std::free(start); }
    };

    std::unique_ptr<word, freer> start_;
    std::size_t words_;
    std::size_t carved_ = 0;
};

}  // namespace dynseq::detail
