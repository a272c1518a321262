// The public interface of every CSPSI, written once.
#pragma once

#include <dynseq/basics/checked_string.hpp>
#include <dynseq/paper/sums/global_rebuilding.hpp>
#include <initializer_list>
#include <string>
#include <vector>

namespace dynseq {

/// d sequences of k-bit integers, all of one length. Sequences and positions count from 0. Each
/// call needs j < sequences(), and takes the time that cspsi.hpp gives.
///
/// A call with a bad argument throws and changes nothing: std::out_of_range for j, i or x, and
/// std::invalid_argument for the rest. Const calls are safe from several threads at once. A
/// moved-from collection is empty. If memory runs out during an update, the content is lost, and
/// calls throw lost_content_error until the collection is assigned to.
template <class Design>
class basic_cspsi {
public:
    static constexpr size_type max_sequences = 1024;
    static constexpr size_type max_bits = 32;

    /// Empty; allocates nothing. Needs 1 <= d <= max_sequences and 1 <= k <= max_bits.
    basic_cspsi(size_type d, size_type k, const paper_constants& constants = {})
        : engine_(checked_size("d", d, max_sequences), checked_size("k", k, max_bits), constants) {}

    /// Position i of sequence j is values[i * d + j]. Needs a multiple of d values, each of k bits.
    /// Takes linear time.
    template <integer_range R = std::initializer_list<std::int64_t>>
    basic_cspsi(size_type d, size_type k, R&& values, const paper_constants& constants = {})
        : basic_cspsi(d, k, constants) {
        std::vector<symbol_type> all;
        for (const std::ranges::range_value_t<R> value : values) {
            if (std::cmp_less(+value, 0) || std::cmp_greater(+value, max_value())) {
                refuse("the value " + std::to_string(value) +
                       " does not fit k = " + std::to_string(k) + " bits");
            }
            all.push_back(static_cast<symbol_type>(+value));
        }
        if (all.size() % d != 0) {
            refuse(std::to_string(all.size()) + " values do not make d = " + std::to_string(d) +
                   " sequences of one length");
        }
        check_room(all.size() / d);
        if (!all.empty()) {
            engine_.assign(all.size() / d, [&](unsigned j, size_type i) { return all[i * d + j]; });
        }
    }

    [[nodiscard]] size_type size() const { return engine_.size(); }
    [[nodiscard]] bool empty() const { return size() == 0; }
    [[nodiscard]] size_type sequences() const noexcept { return engine_.sequences(); }
    [[nodiscard]] size_type bits() const noexcept { return engine_.bits(); }
    [[nodiscard]] size_type max_value() const noexcept { return detail::low_mask(engine_.bits()); }

    /// The largest |delta| of an update: ceil(lg size()), and no less than 4.
    [[nodiscard]] std::int64_t max_delta() const { return detail::floored_lg(size()); }

    /// Position i of sequence j. Needs i < size().
    [[nodiscard]] size_type access(size_type j, size_type i) const {
        detail::check_position("access", i, size());
        return engine_.sums().get(checked_sequence(j), i);
    }

    /// The sum of positions [0, i) of sequence j. Needs i <= size().
    [[nodiscard]] size_type sum(size_type j, size_type i) const {
        detail::check_boundary("sum", i, size());
        const unsigned sequence = checked_sequence(j);
        return i == 0 ? 0 : engine_.sums().sum(sequence, i);
    }

    /// The first position i with sum(j, i + 1) >= x. Needs 1 <= x <= sum(j, size()).
    [[nodiscard]] size_type search(size_type j, size_type x) const {
        const unsigned sequence = checked_sequence(j);
        if (x == 0 || empty() || x > engine_.sums().total(sequence)) [[unlikely]] {
            throw std::out_of_range("dynseq: search: x is " + std::to_string(x) +
                                    ", but must be from 1 to the sequence's sum, " +
                                    std::to_string(sum(j, size())));
        }
        return engine_.sums().search(sequence, --x);
    }

    /// Adds delta to position i of sequence j. Needs i < size(), |delta| <= max_delta(), and a
    /// k-bit result.
    void update(size_type j, size_type i, std::int64_t delta) {
        detail::check_position("update", i, size());
        if (delta > max_delta() || delta < -max_delta()) [[unlikely]] {
            refuse("update: a delta of " + std::to_string(delta) + " is beyond lg n, " +
                   std::to_string(max_delta()) + "; update in several steps");
        }
        if (!engine_.update(checked_sequence(j), i, delta)) [[unlikely]] {
            refuse("update: adding " + std::to_string(delta) + " to " +
                   std::to_string(access(j, i)) +
                   (delta < 0 ? " is negative"
                              : " overflows k = " + std::to_string(bits()) + " bits"));
        }
    }

    /// Makes position i a new 0 in every sequence. Needs i <= size().
    void insert(size_type i) {
        detail::check_boundary("insert", i, size());
        check_room(size() + 1);
        engine_.insert(i);
    }

    /// Removes position i. Needs i < size(), and a 0 there in every sequence.
    void erase(size_type i) {
        detail::check_position("erase", i, size());
        if (!engine_.erase(i)) [[unlikely]] {
            refuse("erase: position " + std::to_string(i) + " is not 0 in every sequence");
        }
    }

    [[nodiscard]] bool is_rebuilding() const noexcept { return engine_.is_rebuilding(); }

    /// The updates from one rebuild to the next at a steady length, for those that need rebuilds
    /// most often. It is 0 if only a change of the length starts one.
    [[nodiscard]] size_type updates_per_rebuild() const { return engine_.updates_per_rebuild(); }
    [[nodiscard]] size_type size_in_bytes() const noexcept { return components().total(); }

    [[nodiscard]] space_components components() const noexcept {
        space_components parts = engine_.components();
        parts.other += sizeof(*this);
        return parts;
    }

    /// Walks the whole structure. Returns true, or throws invariant_error naming what is broken.
    // NOLINTNEXTLINE(modernize-use-nodiscard): most callers rely on the exception.
    bool check_invariants() const {
        engine_.check_invariants();
        return true;
    }

private:
    [[noreturn]] static void refuse(const std::string& reason) {
        throw std::invalid_argument("dynseq: " + reason);
    }

    static unsigned checked_size(const char* name, size_type value, size_type most) {
        if (value == 0 || value > most) {
            refuse(name + (" must be from 1 to " + std::to_string(most)) + ", not " +
                   std::to_string(value));
        }
        return static_cast<unsigned>(value);
    }

    [[nodiscard]] unsigned checked_sequence(size_type j) const {
        if (j >= sequences()) [[unlikely]] {
            throw std::out_of_range("dynseq: there is no sequence " + std::to_string(j) +
                                    " among " + std::to_string(sequences()) + " (j counts from 0)");
        }
        return static_cast<unsigned>(j);
    }

    void check_room(size_type length) const {
        if (length > detail::low_mask(63) >> bits()) [[unlikely]] {
            throw std::length_error("dynseq: at this length and k, a sum could exceed 63 bits");
        }
    }

    detail::global_rebuilding<Design> engine_;
};

}  // namespace dynseq
