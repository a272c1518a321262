#pragma once

#include <cmath>
#include <dynseq/basics/bits.hpp>
#include <memory>
#include <utility>

namespace dynseq::detail {

/// A structure that a rebuild has replaced. It is freed over the next n / 4 updates, as freeing it
/// at once would be a pause. T::release_step() frees 64 KiB of the fixed area, or one chunk, and is
/// false when nothing is left.
template <class T>
class retired {
public:
    retired() = default;

    /// Each update takes one step of freeing, or more if a position takes kilobytes or n is tiny.
    retired(std::unique_ptr<T> old, size_type bytes, size_type n) noexcept
        : old_(std::move(old)), steps_per_update_(4 * steps_for(bytes) / (n + 16) + 1) {}

    /// Null once it is gone.
    [[nodiscard]] const T* get() const noexcept { return old_.get(); }

    void release_some() noexcept {
        for (size_type step = 0; old_ && step < steps_per_update_; ++step) {
            if (!old_->release_step()) {
                old_.reset();
            }
        }
    }

private:
    static size_type steps_for(size_type bytes) noexcept {
        constexpr size_type least_node = 128;  // bytes of the smallest node that is allocated alone
        return bytes / least_node + static_cast<size_type>(std::sqrt(static_cast<double>(bytes)));
    }

    std::unique_ptr<T> old_;
    size_type steps_per_update_ = 0;
};

}  // namespace dynseq::detail
