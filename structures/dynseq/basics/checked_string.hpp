// The public interface of every dynamic string in the library, written once.
#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <dynseq/basics/bits.hpp>
#include <dynseq/basics/checked_ranges.hpp>
#include <dynseq/basics/equality.hpp>
#include <dynseq/basics/symbol_iterator.hpp>
#include <iterator>
#include <ranges>
#include <span>
#include <utility>
#include <vector>

namespace dynseq::detail {

/// Checks every argument, then hands it to an Engine that may assume it valid.
///
/// A call that throws leaves the string as it was. Const calls are safe from several threads at
/// once. A moved-from string is empty and keeps its alphabet.
///
/// A string is a wavelet tree, and the costs below are per level of it. A descent is one walk down
/// a level's search tree. A tuned string has up to ceil(lg sigma / 4) + 1 levels, and descends in
/// O(lg n) time in the worst case. he_munro_string.hpp has the paper's bounds. The paper's strings
/// do a bulk edit as a loop. checked_ranges.hpp has the range queries.
template <class Engine>
class checked_string : public checked_ranges<checked_string<Engine>, Engine> {
    static constexpr bool keeps_content = noexcept(std::declval<const Engine&>().size());

public:
    using value_type = symbol_type;
    using const_iterator = symbol_iterator<checked_string>;
    using iterator = const_iterator;

    [[nodiscard]] size_type size() const noexcept(keeps_content) { return engine_.size(); }
    [[nodiscard]] bool empty() const noexcept(keeps_content) { return size() == 0; }
    [[nodiscard]] size_type sigma() const noexcept { return sigma_; }

    /// The object and all that it has asked the allocator for, slack included.
    [[nodiscard]] size_type size_in_bytes() const noexcept {
        return sizeof(*this) + engine_.allocated_bytes();
    }

    /// The symbol at i, in one descent. Needs i < size().
    [[nodiscard]] symbol_type access(size_type i) const {
        check_position("access", i, size());
        return engine_.access(i);
    }

    [[nodiscard]] symbol_type operator[](size_type i) const { return access(i); }

    /// Occurrences of c in [0, i), in one descent. Needs i <= size(). A symbol outside the alphabet
    /// has none.
    [[nodiscard]] size_type rank(size_type i, symbol_argument c) const {
        check_boundary("rank", i, size());
        return c.value < sigma_ ? engine_.rank(i, static_cast<symbol_type>(c.value)) : 0;
    }

    /// Position of the k-th c, in one descent. Needs 1 <= k <= rank(size(), c).
    [[nodiscard]] size_type select(size_type k, symbol_argument c) const {
        const size_type position = k > 0 && c.value < sigma_
                                       ? engine_.select(k - 1, static_cast<symbol_type>(c.value))
                                       : not_found;
        if (position == not_found) [[unlikely]] {
            throw_bad_occurrence(k, c.value, rank(size(), c));
        }
        return position;
    }

    /// {rank(i, s[i]), s[i]} in one descent. Needs i < size().
    [[nodiscard]] ranked_symbol inverse_select(size_type i) const {
        check_position("inverse_select", i, size());
        return engine_.inverse_select(i);
    }

    // Batches of independent queries: out[q] gets the answer for element q of the other spans,
    // which must all have one length. `out` may be the first of them. If one throws, `out` holds
    // nothing of use. A tuned string overlaps the queries' cache misses, and so beats a loop.

    void access(std::span<const size_type> positions, std::span<symbol_type> out) const {
        check_batch("access", positions.size(), out.size(), out.size());
        if constexpr (has_batches) {
            if (engine_.gains_from_batch(out.size()) && are_below(positions, size())) {
                engine_.access(positions, out);
                return;
            }
        }
        std::ranges::transform(positions, out.begin(), [this](size_type i) { return access(i); });
    }

    void rank(std::span<const size_type> positions, std::span<const symbol_type> symbols,
              std::span<size_type> out) const {
        check_batch("rank", positions.size(), symbols.size(), out.size());
        if constexpr (has_batches) {
            if (engine_.gains_from_batch(out.size()) && are_below(positions, size() + 1) &&
                are_below(symbols, sigma_)) {
                engine_.rank(positions, symbols, out);
                return;
            }
        }
        std::ranges::transform(positions, symbols, out.begin(),
                               [this](size_type i, symbol_type c) { return rank(i, c); });
    }

    void select(std::span<const size_type> ks, std::span<const symbol_type> symbols,
                std::span<size_type> out) const {
        check_batch("select", ks.size(), symbols.size(), out.size());
        std::size_t q = 0;
        if constexpr (has_batches) {
            if (engine_.gains_from_batch(out.size()) && are_below(symbols, sigma_)) {
                q = engine_.select(ks, symbols, out);
            }
        }
        for (; q < out.size(); ++q) {
            out[q] = select(ks[q], symbols[q]);
        }
    }

    /// Writes the symbols of [i, i + length) to `out` and returns the iterator past them.
    /// Needs i + length <= size(). Takes linear time, and a walk down each wavelet node that the
    /// symbols pass.
    template <std::output_iterator<symbol_type> Out>
    // NOLINTNEXTLINE(modernize-use-nodiscard): as with std::copy, the end is seldom needed.
    Out extract(size_type i, size_type length, Out out) const {
        check_run("extract", i, length, size());
        for (const size_type end = i + length; i < end; i += length) {
            check_run("extract", i, end - i, size());  // `out` may edit the string
            length = end - i <= longest_read(0) ? end - i
                                                : std::min(end - i, longest_read(size_in_bytes()));
            if (length <= few_reads) {
                *out++ = engine_.access(i);
                length = 1;
            } else if constexpr (std::contiguous_iterator<Out> &&
                                 requires { std::span<symbol_type>(out, length); }) {
                engine_.extract(i, {out, length});
                out += static_cast<std::ptrdiff_t>(length);
            } else {
                const std::unique_ptr<symbol_type[]> batch(new symbol_type[length]);
                engine_.extract(i, {batch.get(), length});
                out = std::copy_n(batch.get(), length, std::move(out));
            }
        }
        return out;
    }

    /// Random-access iterators that give symbols by value. Stepping reads ahead, so a
    /// scan costs little more than extract(). A symbol after a jump, or through a
    /// std::reverse_iterator, costs an access(). An iterator stands for a position, and gives
    /// the symbol that is there now, also after an update.
    [[nodiscard]] const_iterator begin() const noexcept { return {this, 0}; }
    [[nodiscard]] const_iterator end() const noexcept(keeps_content) { return {this, size()}; }
    [[nodiscard]] const_iterator cbegin() const noexcept { return begin(); }
    [[nodiscard]] const_iterator cend() const noexcept(keeps_content) { return end(); }

    /// Inserts c before position i, in one descent. Needs i <= size() and c < sigma().
    void insert(size_type i, symbol_argument c) {
        check_boundary("insert", i, size());
        check_growth("insert", size(), 1);
        edited().insert(i, checked_symbol(c, sigma_));
    }

    void push_back(symbol_argument c) { insert(size(), c); }

    /// Does insert(i, c), and returns rank(i, c). A tuned string does both in one descent.
    size_type insert_and_rank(size_type i, symbol_argument c) {
        check_boundary("insert_and_rank", i, size());
        check_growth("insert_and_rank", size(), 1);
        if constexpr (has_bulk_edits) {
            return edited().insert(i, checked_symbol(c, sigma_), true);
        } else {
            const size_type before = rank(i, c);
            insert(i, c);
            return before;
        }
    }

    // A long bulk edit writes whole leaves, and a short one goes symbol by symbol, so neither takes
    // much longer than a loop. It gains less on a large alphabet, where its symbols spread over
    // many leaves.

    /// Inserts `count` copies of c at i. Needs i <= size() and c < sigma(). Takes one step for each
    /// leaf that it fills, which in a compressed string is a few, whatever the count.
    void insert_run(size_type i, symbol_argument c, size_type count) {
        check_boundary("insert_run", i, size());
        check_growth("insert_run", size(), count);
        const symbol_type symbol = checked_symbol(c, sigma_);
        if constexpr (has_bulk_edits) {
            edited().insert_run(i, symbol, count);
        } else {
            for (; count > 0; --count) {
                edited().insert(i++, symbol);
            }
        }
    }

    /// Inserts the symbols at i. Needs i <= size(), and each symbol below sigma(). Takes linear
    /// time, and 8 bytes per symbol meanwhile. The range is read once, before anything changes, so
    /// it may be this string's own.
    template <integer_range R = std::initializer_list<std::int64_t>>
    void insert_range(size_type i, R&& symbols) {
        check_boundary("insert_range", i, size());
        with_checked_symbols(symbols, sigma_, [&](std::span<symbol_type> all) {
            check_growth("insert_range", size(), all.size());
            if constexpr (has_bulk_edits) {
                if (all.size() > 1) {
                    edited().insert_range(i, all);
                    return;
                }
            }
            for (const symbol_type c : all) {
                edited().insert(i++, c);
            }
        });
    }

    /// Removes [i, i + length), in one step for each leaf that it reaches.
    /// Needs i + length <= size().
    void erase_range(size_type i, size_type length) {
        check_run("erase_range", i, length, size());
        if constexpr (has_bulk_edits) {
            edited().erase_range(i, length);
        } else {
            for (; length > 0; --length) {
                edited().erase(i);
            }
        }
    }

    /// Removes the symbol at i and returns it, in one descent. Needs i < size().
    symbol_type erase(size_type i) {
        check_position("erase", i, size());
        return edited().erase(i);
    }

    /// Puts c at i and returns the old symbol, by an insert and an erase.
    /// Needs i < size() and c < sigma().
    symbol_type replace(size_type i, symbol_argument c) {
        check_position("replace", i, size());
        const symbol_type symbol = checked_symbol(c, sigma_);
        if (sigma_ <= 2 && engine_.access(i) == symbol) {  // true of half of all random bits
            return symbol;
        }
        if constexpr (has_bulk_edits) {
            if (size() == max_length) [[unlikely]] {
                return replace_in_copy(i, symbol);
            }
        }
        edited().insert(i, symbol);  // first, as it is the step that may throw
        return engine_.erase(i + 1);
    }

    /// Makes the string as small as if it had just been built, with codes for its present
    /// frequencies. It builds a second one to do so, which in a compressed string takes time by its
    /// size and not by its length.
    void shrink_to_fit() {
        if constexpr (has_bulk_edits) {
            edited().shrink_to_fit();
        } else {
            edited() = Engine(engine_);  // whose copy is built from its symbols
        }
    }

    /// Takes linear time. Returns true, or throws invariant_error naming what is broken.
    // NOLINTNEXTLINE(modernize-use-nodiscard): most callers rely on the exception.
    bool check_invariants() const {
        engine_.check_invariants();
        return true;
    }

protected:
    template <class... Options>
    explicit checked_string(size_type sigma, const Options&... options)
        : engine_(checked_sigma(sigma), options...), sigma_(sigma) {}

    /// Appends a range in one pass. Batches grow with the string, so that even a large alphabet's
    /// rare prefixes get several symbols at a time, while a batch stays a small share of the whole.
    /// They double, as buffers of ever new sizes would leave gaps all over the heap.
    template <integer_range R>
    void fill(R&& given) {
        auto&& symbols = without_closing_zero(given);
        if constexpr (std::ranges::sized_range<R>) {
            if (std::ranges::size(symbols) <= 16) {  // a bulk build takes a microsecond to start
                for (const std::ranges::range_value_t<R> c : symbols) {
                    push_back(c);
                }
                return;
            }
        }
        // Reading any other range twice may take long, or give other symbols.
        constexpr bool is_array = std::ranges::contiguous_range<R> && std::ranges::sized_range<R>;
        if constexpr (is_array) {
            engine_.expect(std::ranges::size(symbols), [&](size_type i) {
                return checked_symbol(std::ranges::data(symbols)[i], sigma_);
            });
        }
        auto next = std::ranges::begin(symbols);
        const auto end = std::ranges::end(symbols);
        std::vector<symbol_type> batch;
        while (next != end) {
            size_type wanted =
                std::max(batch_symbols, std::bit_floor(engine_.allocated_bytes() / 256));
            if constexpr (std::sized_sentinel_for<decltype(end), decltype(next)>) {
                wanted = std::min(wanted, static_cast<size_type>(end - next));
            }
            batch.resize(wanted);
            size_type taken = 0;
            for (; taken < wanted && next != end; ++next) {
                batch[taken++] =
                    checked_symbol(static_cast<std::ranges::range_value_t<R>>(*next), sigma_);
            }
            engine_.append(std::span(batch).first(taken));
        }
        engine_.settle(is_array);
    }

    [[nodiscard]] Engine& engine() noexcept { return engine_; }
    [[nodiscard]] const Engine& engine() const noexcept { return engine_; }

private:
    friend engine_access;
    friend const_iterator;
    friend typename checked_string::checked_ranges;

    static constexpr size_type batch_symbols = 1 << 14;

    /// Up to this many symbols, single accesses are faster than a bulk read.
    static constexpr size_type few_reads = 6;

    static constexpr bool has_bulk_edits = requires(Engine& e) { e.erase_range(0, 0); };
    static constexpr bool has_batches = requires(const Engine& e) { e.gains_from_batch(0); };

    Engine& edited() noexcept {
        ++changes_.value;
        return engine_;
    }

    /// Replaces a symbol in a string that is too long to hold the new symbol beside the old one.
    /// Such a string consists mostly of runs.
    [[gnu::cold]] symbol_type replace_in_copy(size_type i, symbol_type c) {
        Engine copy = engine_;
        const symbol_type old = copy.erase(i);
        copy.insert(i, c);
        edited() = std::move(copy);
        return old;
    }

    template <class T>
    static bool are_below(std::span<const T> values, size_type limit) noexcept {
        return values.empty() || std::ranges::max(values) < limit;
    }

    Engine engine_;  // first, so that an assignment that throws leaves sigma_ alone
    size_type sigma_;
    change_count changes_;
};

/// Whether two strings of any kinds have the same symbols. Their sigma may differ. Takes linear
/// time, or where both are mostly long runs, time by their runs.
template <class Left, class Right>
bool operator==(const checked_string<Left>& left, const checked_string<Right>& right) {
    return left.size() == right.size() && have_same_symbols(left, right);
}

}  // namespace dynseq::detail
