// A universal table that is filled one entry at a time, so that no update builds it in one go.
#pragma once

#include <cstddef>
#include <dynseq/basics/concepts.hpp>
#include <dynseq/basics/work.hpp>
#include <memory>

namespace dynseq::detail {

template <class Entry, class Meter>
class lookup_table {
public:
    /// Takes constant time: the entries are left as the allocator gives them.
    explicit lookup_table(std::size_t size)
        : entries_(std::make_unique_for_overwrite<Entry[]>(size)), size_(size) {}

    [[nodiscard]] std::size_t missing() const noexcept { return size_ - filled_; }
    [[nodiscard]] size_type allocated_bytes() const noexcept { return size_ * sizeof(Entry); }

    [[nodiscard]] Entry operator[](std::size_t index) const noexcept {
        Meter::count(work::words);
        return entries_[index];
    }

    /// Sets the next entry to compute(index). False if the table was complete.
    template <class Compute>
    bool fill_next(Compute compute) {
        if (missing() == 0) {
            return false;
        }
        set(filled_, compute(filled_));
        ++filled_;
        return true;
    }

    /// For a table that is filled out of order.
    void set(std::size_t index, Entry value) noexcept {
        Meter::count(work::words);
        entries_[index] = value;
    }

private:
    std::unique_ptr<Entry[]> entries_;
    std::size_t size_;
    std::size_t filled_ = 0;
};

}  // namespace dynseq::detail
