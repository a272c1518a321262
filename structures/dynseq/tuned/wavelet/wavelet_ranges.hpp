// Queries on the symbols of a range of positions. In a node with a tree, a digit_range says how
// often each digit occurs.
#pragma once

#include <dynseq/tuned/wavelet/bucket_ranges.hpp>
#include <dynseq/tuned/wavelet/digit_range.hpp>
#include <tuple>

namespace dynseq::detail {

/// Arguments must be valid, and i < j.
template <class Tuning>
class wavelet_ranges {
    using forms = wavelet_forms<Tuning>;
    using bucket = bucket_range<Tuning>;

public:
    /// How many have low <= symbol < high. Needs low < high <= 2^bits.
    static size_type count(const wavelet_node& node, size_type i, size_type j, size_type low,
                           size_type high) noexcept {
        if (high - low == size_type{1} << node.bits) {
            return j - i;
        }
        if (forms::is_bucket(node)) {
            const bucket all(node, i, j);
            return all.count_below(high) - all.count_below(low);
        }
        const digit_range<Tuning> digits(node, i, j);
        const branch_shape& shape = digits.shape();
        size_type found = 0;
        for (unsigned d = 0; d < shape.singles; ++d) {
            found += digits.count(d) * (shape.firsts[d] - low < high - low ? 1 : 0);
        }
        for (unsigned d = digits.range_from(low); d < shape.digits && shape.firsts[d] < high; ++d) {
            const size_type first = shape.firsts[d];
            if (digits.count(d) == 0 || (low <= first && shape.end_of(d) <= high)) {
                found += digits.count(d);
                continue;
            }
            const auto [from, to] = digits.ranks(d);
            found += count(forms::child(node, d), from, to, std::max(low, first) - first,
                           std::min(high, shape.end_of(d)) - first);
        }
        return found;
    }

    /// The symbol that has k smaller or equal ones before it in sorted order.
    static symbol_type quantile(const wavelet_node& root, size_type i, size_type j,
                                size_type k) noexcept {
        waiting_singles waiting;
        symbol_type prefix = 0;
        const wavelet_node* node = &root;
        while (!forms::is_bucket(*node) && i < j) {
            const digit_range<Tuning> digits(*node, i, j);
            const branch_shape& shape = digits.shape();
            for (unsigned d = shape.singles; d-- > 0;) {
                waiting.add({prefix | shape.firsts[d], 0, digits.count(d)});
            }
            unsigned d = shape.singles;
            for (;; ++d) {
                const size_type end = prefix + shape.end_of(d);
                const size_type all = digits.count(d) + waiting.count_below(end);
                if (k < all) {
                    break;
                }
                k -= all;
                waiting.take_below(end, [](const single& /*passed*/) {});
            }
            prefix |= shape.firsts[d];
            if (node->shape == nullptr) {
                return prefix;
            }
            std::tie(i, j) = digits.count(d) > 0 ? digits.ranks(d) : std::pair(j, j);
            node = &forms::child(*node, d);
        }
        while (!waiting.is_empty()) {
            const single next = waiting.take();
            const size_type smaller =
                i < j ? bucket(*node, i, j).count_below(next.symbol - prefix) : 0;
            if (k < smaller) {
                break;
            }
            if (k < smaller + next.to) {
                return next.symbol;
            }
            k -= next.to;
        }
        return prefix | bucket(*node, i, j).quantile(k);
    }

    /// The least symbol that is at least c, or not_found. Needs c < 2^bits.
    static size_type next_value(const wavelet_node& node, size_type i, size_type j,
                                symbol_type c) noexcept {
        if (forms::is_bucket(node)) {
            const bucket all(node, i, j);
            const size_type smaller = all.count_below(c);
            return smaller == j - i ? not_found : all.quantile(smaller);
        }
        const digit_range<Tuning> digits(node, i, j);
        const branch_shape& shape = digits.shape();
        size_type least = not_found;
        for (unsigned d = shape.singles; d-- > 0;) {
            least = shape.firsts[d] >= c && digits.count(d) > 0 ? shape.firsts[d] : least;
        }
        for (unsigned d = digits.range_from(c); d < shape.digits && shape.firsts[d] < least; ++d) {
            const symbol_type first = shape.firsts[d];
            if (digits.count(d) == 0) {
                continue;
            }
            if (node.shape == nullptr) {
                return first;
            }
            const auto [from, to] = digits.ranks(d);
            const size_type found =
                next_value(forms::child(node, d), from, to, std::max(c, first) - first);
            if (found != not_found) {
                return std::min(least, first | found);
            }
        }
        return least;
    }

    /// Calls visit(symbol, its rank at i, its rank at j) on each that occurs, rising.
    template <class Visit>
    static void for_each(const wavelet_node& root, size_type i, size_type j, Visit& visit) {
        waiting_singles waiting;
        const auto visit_single = [&](const single& each) {
            visit(symbol_type{each.symbol}, size_type{each.from}, size_type{each.to});
        };
        const auto in_turn = [&](symbol_type c, size_type from, size_type to) {
            waiting.take_below(c, visit_single);
            if (from < to) {
                visit_single({c, from, to});
            }
        };
        for_each(root, i, j, 0, waiting, in_turn);
        waiting.take_below(not_found, visit_single);
    }

private:
    /// A symbol, and its ranks at both ends.
    struct single {
        symbol_type symbol;
        size_type from;
        size_type to;
    };

    /// The singles of the branches above a node, until their turn in the order of all symbols.
    class waiting_singles {
    public:
        // NOLINTNEXTLINE(modernize-use-equals-default): that would clear the entries.
        waiting_singles() noexcept {}

        [[nodiscard]] bool is_empty() const noexcept { return size_ == 0; }

        void add(const single& added) noexcept {
            std::size_t at = size_++;
            for (; at > 0 && falling_[at - 1].symbol < added.symbol; --at) {
                falling_[at] = falling_[at - 1];
            }
            falling_[at] = added;
        }

        /// Removes and returns the least.
        single take() noexcept { return falling_[--size_]; }

        [[nodiscard]] size_type count_below(size_type end) const noexcept {
            size_type sum = 0;
            for (std::size_t at = size_; at > 0 && falling_[at - 1].symbol < end; --at) {
                sum += falling_[at - 1].to - falling_[at - 1].from;
            }
            return sum;
        }

        template <class Take>
        void take_below(size_type end, const Take& use) {
            while (size_ > 0 && falling_[size_ - 1].symbol < end) {
                use(take());
            }
        }

    private:
        std::array<single, forms::arity * forms::max_depth> falling_;
        std::size_t size_ = 0;
    };

    /// in_turn(c, from, to) first sees to the singles below c, and to nothing else if from == to.
    template <class InTurn>
    static void for_each(const wavelet_node& node, size_type i, size_type j, symbol_type prefix,
                         waiting_singles& waiting, const InTurn& in_turn) {
        if (forms::is_bucket(node)) {
            bucket(node, i, j).for_each(prefix, in_turn);
            return;
        }
        in_turn(prefix, 0, 0);
        digit_range<Tuning> digits(node, i, j);
        const branch_shape& shape = digits.shape();
        digits.expect_all_ranks();
        for (unsigned step = 0; step < shape.digits; ++step) {
            const unsigned d = step < shape.singles ? shape.singles - 1 - step : step;
            if (digits.count(d) == 0) {
                continue;
            }
            const auto [from, to] = digits.ranks(d);
            if (d < shape.singles) {
                waiting.add({prefix | shape.firsts[d], from, to});
            } else if (node.shape == nullptr) {
                in_turn(prefix | d, from, to);
            } else {
                for_each(forms::child(node, d), from, to, prefix | shape.firsts[d], waiting,
                         in_turn);
            }
        }
    }
};

}  // namespace dynseq::detail
