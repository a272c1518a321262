// The state of a backward search.
#pragma once

#include <atomic>
#include <dynseq/basics/concepts.hpp>
#include <utility>

namespace dynseq {

namespace detail {
class row_source;
}  // namespace detail

/// The rows [first(), last()) of a BWT, one for each occurrence of a pattern. It comes from an
/// index's all_rows() or step(), and belongs to that index as it was then.
class row_range {
public:
    [[gnu::always_inline]] row_range() = default;

    [[nodiscard, gnu::always_inline]] size_type first() const noexcept { return first_; }
    [[nodiscard, gnu::always_inline]] size_type last() const noexcept { return last_; }
    [[nodiscard, gnu::always_inline]] size_type size() const noexcept { return last_ - first_; }
    [[nodiscard, gnu::always_inline]] bool empty() const noexcept { return first_ == last_; }

    [[gnu::always_inline]] friend bool operator==(const row_range& a, const row_range& b) noexcept {
        return a.first_ == b.first_ && a.last_ == b.last_ && a.updates_ == b.updates_;
    }

private:
    friend detail::row_source;

    size_type first_ = 0;
    size_type last_ = 0;
    size_type index_ = 0;    // the id of its row_source
    size_type updates_ = 0;  // the index's number of updates when the range was made
};

namespace detail {

/// Makes an index's row ranges, and tells them from those of other indexes. A copy counts as
/// another index.
class row_source {
public:
    row_source() = default;
    row_source(const row_source& /*other*/) noexcept {}
    row_source(row_source&& other) noexcept : id_(std::exchange(other.id_, new_id())) {}
    ~row_source() = default;

    row_source& operator=(row_source other) noexcept {
        id_ = other.id_;
        return *this;
    }

    [[nodiscard]] row_range make(size_type first, size_type last,
                                 size_type updates) const noexcept {
        row_range rows;
        rows.first_ = first;
        rows.last_ = last;
        rows.index_ = id_;
        rows.updates_ = updates;
        return rows;
    }

    /// The updates since this source made the rows, or the largest size_type if another made them.
    [[nodiscard]] size_type age_of(const row_range& rows, size_type updates) const noexcept {
        return rows.index_ == id_ ? updates - rows.updates_ : ~size_type{0};
    }

private:
    /// Each shared library may have its own counter, so the ids start from the counter's address.
    /// The shift leaves room for at least 2^28 ids per counter.
    static size_type new_id() noexcept {
        static std::atomic<size_type> count{0};
        return (size_type{reinterpret_cast<std::uintptr_t>(&count)} << 28) + ++count;
    }

    size_type id_ = new_id();
};

}  // namespace detail
}  // namespace dynseq
