// The const iterator of every string.
#pragma once

#include <algorithm>
#include <compare>
#include <dynseq/basics/checked_ranges.hpp>
#include <iterator>
#include <memory>

namespace dynseq::detail {

/// A counter that rises when its string is updated, assigned to or moved from.
struct change_count {
    change_count() = default;
    change_count(const change_count& /*other*/) noexcept {}
    change_count(change_count&& other) noexcept { ++other.value; }
    ~change_count() = default;

    // NOLINTNEXTLINE(bugprone-unhandled-self-assignment,cert-oop54-cpp): it only counts.
    change_count& operator=(const change_count& /*other*/) noexcept {
        ++value;
        return *this;
    }

    change_count& operator=(change_count&& other) noexcept {
        ++other.value;
        return *this = other;
    }

    size_type value = 0;
};

/// Gives symbols by value. After some steps in one direction it reads ahead a window as long as the
/// scan so far, which its copies share. Outside the window, or once the string has changed, a
/// symbol costs an access().
template <class String>
class symbol_iterator {
public:
    using iterator_category = std::random_access_iterator_tag;
    using value_type = symbol_type;
    using difference_type = std::int64_t;
    using reference = symbol_type;
    using pointer = void;

    symbol_iterator() = default;
    symbol_iterator(const String* string, size_type i) noexcept : string_(string), i_(i) {}

    symbol_type operator*() const {
        if (is_in_window()) [[likely]] {
            return window_.get()[i_ - first_];
        }
        return i_ == known_ && is_current() ? known_symbol_ : string_->access(i_);
    }

    symbol_type operator[](difference_type offset) const { return *(*this + offset); }

    symbol_iterator& operator++() {
        if (++i_; !is_in_window()) [[unlikely]] {
            look_ahead(true);
        }
        return *this;
    }

    symbol_iterator& operator--() {
        if (--i_; !is_in_window()) [[unlikely]] {
            look_ahead(false);
        }
        return *this;
    }

    symbol_iterator operator++(int) {
        symbol_iterator before = light_copy();
        ++*this;
        return before;
    }

    symbol_iterator operator--(int) {
        symbol_iterator before = light_copy();
        --*this;
        return before;
    }

    symbol_iterator& operator+=(difference_type offset) noexcept {
        i_ += static_cast<size_type>(offset);
        return *this;
    }

    symbol_iterator& operator-=(difference_type offset) noexcept { return *this += -offset; }

    friend symbol_iterator operator+(symbol_iterator it, difference_type offset) noexcept {
        return it += offset;
    }
    friend symbol_iterator operator+(difference_type offset, symbol_iterator it) noexcept {
        return it += offset;
    }
    friend symbol_iterator operator-(symbol_iterator it, difference_type offset) noexcept {
        return it -= offset;
    }

    friend difference_type operator-(const symbol_iterator& a, const symbol_iterator& b) noexcept {
        return static_cast<difference_type>(a.i_ - b.i_);
    }

    friend bool operator==(const symbol_iterator& a, const symbol_iterator& b) noexcept {
        return a.i_ == b.i_;
    }
    friend auto operator<=>(const symbol_iterator& a, const symbol_iterator& b) noexcept {
        return a.i_ <=> b.i_;
    }

private:
    /// Reading a shorter window would take longer than accessing its symbols one by one.
    static constexpr size_type least_window = 16;

    [[nodiscard]] bool is_current() const noexcept { return changes_ == string_->changes_.value; }
    [[nodiscard]] bool is_in_window() const noexcept {
        return i_ - first_ < length_ && is_current();
    }

    /// A copy that holds only the current symbol. It spares `*it++` from updating the window's
    /// reference count for each symbol.
    [[nodiscard]] symbol_iterator light_copy() const noexcept {
        symbol_iterator copy(string_, i_);
        if (is_in_window()) {
            copy.changes_ = changes_;
            copy.known_ = i_;
            copy.known_symbol_ = window_.get()[i_ - first_];
        }
        return copy;
    }

    void look_ahead(bool forwards) {
        if (!is_current()) {
            changes_ = string_->changes_.value;
            known_ = ~size_type{0};
            length_ = steps_ = 0;
        }
        steps_ = i_ == next_ ? steps_ : 0;
        size_type length = 1;
        if (steps_ >= least_window && i_ < string_->size()) {
            length = std::min(
                {steps_, longest_read(steps_ > longest_read(0) ? string_->size_in_bytes() : 0),
                 forwards ? string_->size() - i_ : i_ + 1});
            read_window(forwards ? i_ : i_ + 1 - length, length);
        }
        steps_ += length;
        next_ = forwards ? i_ + length : i_ - length;
    }

    [[gnu::noinline]] void read_window(size_type first, size_type length) {
        std::shared_ptr<symbol_type[]> fresh(new symbol_type[length]);
        string_->engine_.extract(first, {fresh.get(), length});
        window_ = std::move(fresh);
        first_ = first;
        length_ = length;
    }

    const String* string_ = nullptr;
    size_type i_ = 0;
    size_type first_ = 0;
    size_type length_ = 0;
    std::shared_ptr<const symbol_type[]> window_;
    size_type changes_ = 0;  // of the string, at the last look ahead
    size_type steps_ = 0;    // of the present scan
    size_type next_ = 0;     // where the scan will look ahead again
    size_type known_ = ~size_type{0};
    symbol_type known_symbol_ = 0;
};

}  // namespace dynseq::detail
