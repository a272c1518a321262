// The range queries in a bucket, which narrow it down by its planes, from the highest.
#pragma once

#include <dynseq/tuned/wavelet/wavelet_node.hpp>

namespace dynseq::detail {

/// The symbols at positions i < j of a bucket.
template <class Tuning>
class bucket_range {
    using cursor = typename wavelet_forms<Tuning>::template cursor<const wavelet_node>;

public:
    bucket_range(const wavelet_node& node, size_type i, size_type j) noexcept
        : node_(node), i_(i), j_(j) {
        for (size_type at = 0; j - i <= few && at < j - i; ++at) {
            symbols_[at] = symbol_at(i + at);
        }
    }

    [[nodiscard]] size_type count_below(size_type x) const noexcept {
        if (x == 0 || x >> node_.bits != 0) {
            return x == 0 ? 0 : j_ - i_;
        }
        size_type found = 0;
        if (j_ - i_ <= few) {
            for (size_type at = 0; at < j_ - i_; ++at) {
                found += symbols_[at] < x ? 1U : 0U;
            }
            return found;
        }
        places left(node_, i_, j_);
        for (unsigned plane = node_.bits; plane-- > 0;) {
            const auto bit = static_cast<unsigned>(x >> plane & 1);
            found += bit * left.zeros_in(plane);
            left.keep(plane, bit);
        }
        return found;
    }

    /// The symbol that has k others before it in sorted order.
    [[nodiscard]] symbol_type quantile(size_type k) const noexcept {
        if (j_ - i_ <= few) {
            symbol_type found = ~symbol_type{0};
            for (const symbol_type c : std::span(symbols_).first(j_ - i_)) {
                found = count_below(size_type{c} + 1) > k ? std::min(found, c) : found;
            }
            return found;
        }
        places left(node_, i_, j_);
        symbol_type c = 0;
        for (unsigned plane = node_.bits; plane-- > 0;) {
            const size_type zeros = left.zeros_in(plane);
            const unsigned bit = k >= zeros ? 1 : 0;
            k -= bit * zeros;
            c |= bit << plane;
            left.keep(plane, bit);
        }
        return c;
    }

    /// Calls visit(prefix | symbol, its rank at i, its rank at j) on each that occurs, rising.
    template <class Visit>
    void for_each(symbol_type prefix, Visit& visit) const {
        for_each(places(node_, i_, j_), node_.bits, prefix, visit);
    }

private:
    /// Up to so many symbols are faster to read one by one than to narrow down by planes.
    static constexpr size_type few = 6;

    static constexpr unsigned most_groups = [] {
        unsigned most = 0;
        for (unsigned bits = 1; bits <= 32; ++bits) {
            most = std::max(most, divide_up(Tuning::bucket_symbols(bits), word_bits));
        }
        return most;
    }();

    /// Some positions of a bucket, as a mask for each group.
    struct places {
        places(const wavelet_node& node, size_type i, size_type j) noexcept
            : planes(static_cast<const word*>(node.sequence.top)),
              width(node.bits),
              first(static_cast<unsigned>(i / word_bits)),
              end(static_cast<unsigned>(divide_up<size_type>(j, word_bits))) {
            std::fill(masks.begin() + first, masks.begin() + end, ~word{0});
            masks[first] &= ~low_mask(i % word_bits);
            masks[end - 1] &= low_mask_inclusive(static_cast<unsigned>(j) - (end - 1) * word_bits);
        }

        [[nodiscard]] size_type zeros_in(unsigned plane) const noexcept {
            size_type zeros = 0;
            for (unsigned group = first; group < end; ++group) {
                zeros += count_ones(masks[group] & ~planes[group * width + plane]);
            }
            return zeros;
        }

        void keep(unsigned plane, unsigned bit) noexcept {
            for (unsigned group = first; group < end; ++group) {
                masks[group] &= planes[group * width + plane] ^ (word{bit} - 1);
            }
        }

        [[nodiscard]] size_type count() const noexcept {
            size_type found = 0;
            for (unsigned group = first; group < end; ++group) {
                found += count_ones(masks[group]);
            }
            return found;
        }

        /// Needs one.
        [[nodiscard]] size_type lowest() const noexcept {
            size_type group = first;
            while (masks[group] == 0) {
                ++group;
            }
            return group * word_bits + static_cast<unsigned>(std::countr_zero(masks[group]));
        }

        const word* planes;
        unsigned width;
        unsigned first;
        unsigned end;
        std::array<word, most_groups> masks;
    };

    /// `left` has the positions whose symbols agree above `planes`, and there is one.
    template <class Visit>
    void for_each(places left, unsigned planes, symbol_type prefix, Visit& visit) const {
        size_type count = left.count();
        for (; planes > 0 && count > 1; --planes) {
            if (const size_type zeros = left.zeros_in(planes - 1); zeros > 0 && zeros < count) {
                places smaller = left;
                smaller.keep(planes - 1, 0);
                for_each(smaller, planes - 1, prefix, visit);
                left.keep(planes - 1, 1);
                count -= zeros;
            }
        }
        const symbol_type c = symbol_at(left.lowest());
        const size_type before = cursor::in(node_, i_).rank(c);
        visit(prefix | c, before, before + count);
    }

    [[nodiscard]] symbol_type symbol_at(size_type i) const noexcept {
        return bit_planes<typename Tuning::kernels, unsigned>(node_.bits)
            .access(static_cast<const word*>(node_.sequence.top), static_cast<unsigned>(i));
    }

    const wavelet_node& node_;
    size_type i_;
    size_type j_;
    std::array<symbol_type, few> symbols_;  // if it has no more
};

}  // namespace dynseq::detail
