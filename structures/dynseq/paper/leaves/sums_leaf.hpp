// A CSPSI's superblock (Section 3), and the table A1 that sums it (Lemma 3).
//
//     | Q_1[0] Q_1[1] ... | Q_2[0] Q_2[1] ... | ... | Q_d[0] Q_d[1] ... |      k bits each
//
// A practical superblock lies in its record, where each sequence has a row of lanes of 8, 16 or 32
// bits. Masked vector additions then take the place of A1.
#pragma once

#include <cstdint>
#include <dynseq/paper/leaves/lookup_table.hpp>
#include <dynseq/paper/leaves/table_scan.hpp>
#include <dynseq/paper/memory/superblock_store.hpp>
#include <dynseq/paper/tree/tree_limits.hpp>
#include <limits>

namespace dynseq::detail {

struct sums_format {
    unsigned d;
    unsigned k;
    unsigned lanes;  // in a row, as a multiple of lanes_at_once; 0 if the integers are packed

    static constexpr unsigned lanes_at_once = 32;

    [[nodiscard]] unsigned lane_bytes() const noexcept { return std::bit_ceil(divide_up(k, 8U)); }
    [[nodiscard]] unsigned words() const noexcept {
        return d * lanes * lane_bytes() / unsigned{sizeof(word)};
    }
};

template <class Meter>
class sums_leaf {
public:
    using store_type = superblock_store<Meter>;

    /// Some positions of a superblock.
    struct piece {
        const store_type& store;
        superblock_id id;
        size_type from;
        size_type count;
        unsigned lanes;  // in each of its rows
    };

    /// Where a lookup would take less than two integers, they are read one by one, with no table.
    sums_leaf(const sums_format& format, unsigned lookup_bits)
        : d_(format.d),
          k_(format.k),
          lanes_(format.lanes),
          lane_bytes_(format.lane_bytes()),
          scan_{k_, lanes_ > 0 ? 1 : std::max(lookup_bits / k_, 1U)},
          table_(scan_.per_lookup > 1 ? std::size_t{1} << (scan_.per_lookup * k_) : 0) {}

    [[nodiscard]] unsigned sequences() const noexcept { return d_; }
    [[nodiscard]] size_type max_value() const noexcept { return low_mask(k_); }
    [[nodiscard]] size_type table_bytes() const noexcept { return table_.allocated_bytes(); }
    [[nodiscard]] size_type missing_entries() const noexcept { return table_.missing(); }

    bool fill_entry() {
        return table_.fill_next([this](std::size_t bits) {
            return static_cast<std::uint16_t>(
                bits == 0 ? 0 : (bits & max_value()) + table_[bits >> k_]);
        });
    }

    [[nodiscard]] piece piece_of(const store_type& store, superblock_id id, size_type from,
                                 size_type count) const noexcept {
        return {store, id, from, count, lanes_};
    }

    [[nodiscard]] size_type get(const store_type& store, superblock_id id, unsigned j,
                                size_type i) const noexcept {
        return lanes_ > 0 ? on_row(store, id, j, [i](const auto* row) { return row[i]; })
                          : store.read(id, place(store, id, j, i)).read(k_);
    }

    /// False, with nothing changed, if the result would not be a k-bit number.
    bool add(store_type& store, superblock_id id, unsigned j, size_type i,
             std::int64_t delta) const {
        if (lanes_ > 0) {
            return 0 != on_row(store, id, j, [&]<class Lane>(Lane* row) {
                       const size_type value = row[i] + static_cast<size_type>(delta);
                       row[i] = value <= max_value() ? static_cast<Lane>(value) : row[i];
                       return value <= max_value();
                   });
        }
        const size_type value = get(store, id, j, i) + static_cast<size_type>(delta);
        if (value <= max_value()) {
            store.splice(id, place(store, id, j, i), k_,
                         [&](bit_buffer& out) { out.append(value, k_); });
        }
        return value <= max_value();
    }

    [[nodiscard, gnu::always_inline]] size_type sum(const store_type& store, superblock_id id,
                                                    unsigned j, size_type i) const noexcept {
        return lanes_ == 0
                   ? packed_sum(store, id, j, i)
                   : on_row(store, id, j, [i](const auto* row) __attribute__((always_inline)) {
                         return sum_of(row, i);
                     });
    }

    /// The first position at which the sum exceeds x. Takes the sum before that position off x.
    size_type search(const store_type& store, superblock_id id, unsigned j,
                     size_type& x) const noexcept {
        if (lanes_ > 0) {
            return on_row(store, id, j, [&x](const auto* row) {
                size_type i = 0;
                for (; row[i] <= x; ++i) {
                    x -= row[i];
                }
                Meter::count(work::words, i * sizeof(*row) / sizeof(word));
                return i;
            });
        }
        auto in = store.read(id, place(store, id, j, 0));
        return scan_.search(in, store.length(id), x, lookup());
    }

    [[nodiscard]] bool is_zero(const store_type& store, superblock_id id,
                               size_type i) const noexcept {
        auto in = store.read(id, lanes_ > 0 ? 0 : i * k_);
        for (unsigned j = 0; j < d_; ++j) {
            in.skip(j == 0 || lanes_ > 0 ? 0 : (store.length(id) - 1) * k_);
            if ((lanes_ > 0 ? get(store, id, j, i) : in.read(k_)) != 0) {
                return false;
            }
        }
        return true;
    }

    [[nodiscard]] static size_type load(const store_type& store, superblock_id id) noexcept {
        return store.length(id);
    }

    /// The length, then the sum of each sequence.
    void weigh(const store_type& store, superblock_id id, weight_span weights) const noexcept {
        weights[0] = store.length(id);
        auto in = store.read(id);
        for (unsigned j = 0; j < d_; ++j) {
            weights[1 + j] =
                lanes_ > 0 ? sum(store, id, j, weights[0]) : scan_.sum(in, weights[0], lookup());
        }
    }

    void insert_zeros(store_type& store, superblock_id id, size_type i) const {
        rewrite(store, id, piece_of(store, id, 0, i), 1,
                piece_of(store, id, i, store.length(id) - i));
    }

    void erase(store_type& store, superblock_id id, size_type i) const {
        rewrite(store, id, piece_of(store, id, 0, i), 0,
                piece_of(store, id, i + 1, store.length(id) - i - 1));
    }

    void append(store_type& store, superblock_id id, const piece& added) const {
        rewrite(store, id, piece_of(store, id, 0, store.length(id)), 0, added);
    }

    /// Fills an empty superblock with value(j, i) for i < count.
    template <class Value>
    void assign(store_type& store, superblock_id id, size_type count, Value value) const {
        rewrite(store, id, piece_of(store, id, 0, 0), count, piece_of(store, id, 0, 0));
        for (unsigned j = 0; j < d_; ++j) {
            for (size_type i = 0; i < count; ++i) {
                add(store, id, j, i, static_cast<std::int64_t>(value(j, i)));
            }
        }
    }

    void recut(store_type& store, superblock_id left, superblock_id right, size_type keep) const {
        const size_type on_left = store.length(left);
        const size_type on_right = store.length(right);
        if (keep < on_left) {
            rewrite(store, right, piece_of(store, left, keep, on_left - keep), 0,
                    piece_of(store, right, 0, on_right));
            rewrite(store, left, piece_of(store, left, 0, keep), 0, piece_of(store, left, 0, 0));
        } else {
            const size_type moved = keep - on_left;
            append(store, left, piece_of(store, right, 0, moved));
            rewrite(store, right, piece_of(store, right, moved, on_right - moved), 0,
                    piece_of(store, right, 0, 0));
        }
    }

    void check(const store_type& store, superblock_id id) const {
        require(store.bits(id) == store.length(id) * d_ * k_,
                "a superblock has equally many integers of each sequence");
    }

private:
    template <class Use>
    [[nodiscard, gnu::always_inline]] size_type on_row(const store_type& store, superblock_id id,
                                                       unsigned j, Use use) const noexcept {
        Meter::count(work::words);
        word* const block = store.inline_words(id);
        const unsigned start = j * lanes_;
        return lane_bytes_ == 2   ? size_type{use(reinterpret_cast<std::uint16_t*>(block) + start)}
               : lane_bytes_ == 1 ? size_type{use(reinterpret_cast<std::uint8_t*>(block) + start)}
                                  : size_type{use(reinterpret_cast<std::uint32_t*>(block) + start)};
    }

    /// The sum of the first `count` lanes. The inner loop has a fixed length, so it gets
    /// vectorized.
    template <class Lane>
    [[gnu::always_inline]] static size_type sum_of(const Lane* row, size_type count) noexcept {
        constexpr unsigned step = sums_format::lanes_at_once;
        static constexpr auto masks = [] {
            std::array<Lane, std::size_t{2} * step> table{};
            std::fill_n(table.begin(), step, std::numeric_limits<Lane>::max());
            return table;
        }();
        size_type total = 0;
        for (;; count -= step, row += step) {
            Meter::count(work::words, step * sizeof(Lane) / sizeof(word));
            const Lane* const mask = &masks[step - std::min<size_type>(count, step)];
            std::conditional_t<sizeof(Lane) < 4, std::uint32_t, size_type> part = 0;
#pragma GCC unroll 1
            for (unsigned lane = 0; lane < step; ++lane) {
                part += static_cast<Lane>(row[lane] & mask[lane]);
            }
            total += part;
            if (count <= step) {
                return total;
            }
        }
    }

    [[nodiscard, gnu::noinline]] size_type packed_sum(const store_type& store, superblock_id id,
                                                      unsigned j, size_type i) const noexcept {
        auto in = store.read(id, place(store, id, j, 0));
        return scan_.sum(in, i, lookup());
    }

    [[nodiscard]] auto lookup() const noexcept {
        return [this](word bits, unsigned /*count*/) -> size_type {
            return scan_.per_lookup > 1 ? table_[bits] : bits;
        };
    }

    [[nodiscard]] size_type place(const store_type& store, superblock_id id, unsigned j,
                                  size_type i) const noexcept {
        return (j * store.length(id) + i) * k_;
    }

    /// Makes the superblock `first`, then `zeros` positions of zeros, then `second`.
    void rewrite(store_type& store, superblock_id id, const piece& first, size_type zeros,
                 const piece& second) const {
        lanes_ > 0 ? rewrite_rows(store, id, first, zeros, second)
                   : rewrite_packed(store, id, first, zeros, second);
        store.set_length(id, first.count + zeros + second.count);
    }

    /// The second piece moves first, as it may lie where the first will.
    [[gnu::noinline]] void rewrite_rows(store_type& store, superblock_id id, const piece& first,
                                        size_type zeros, const piece& second) const {
        const size_type length = first.count + zeros + second.count;
        store.resize(id, length * d_ * k_);
        const auto start_of = [this](const piece& part) {
            return reinterpret_cast<char*>(part.store.inline_words(part.id)) +
                   part.from * lane_bytes_;
        };
        char* const rows = start_of(piece_of(store, id, 0, 0));
        const auto move = [&](const piece& part, size_type to) {
            const char* const from = start_of(part);
            for (size_type j = 0; j < d_ && part.count > 0 && from != rows + to * lane_bytes_;
                 ++j) {
                Meter::count(work::words, part.count * lane_bytes_ / sizeof(word) + 1);
                std::memmove(rows + (j * lanes_ + to) * lane_bytes_,
                             from + j * part.lanes * lane_bytes_, part.count * lane_bytes_);
            }
        };
        move(second, first.count + zeros);
        move(first, 0);
        for (size_type j = 0; j < d_ && zeros > 0; ++j) {
            std::memset(rows + (j * lanes_ + first.count) * lane_bytes_, 0, zeros * lane_bytes_);
        }
    }

    [[gnu::noinline]] void rewrite_packed(store_type& store, superblock_id id, const piece& first,
                                          size_type zeros, const piece& second) const {
        store.splice(id, 0, store.bits(id), [&](bit_buffer& out) {
            auto first_in = first.store.read(first.id, first.from * k_);
            auto second_in = second.store.read(second.id, second.from * k_);
            const auto copy = [&](auto& in, const piece& part, unsigned j) {
                in.skip(j == 0 ? 0 : (part.store.length(part.id) - part.count) * k_);
                in.copy(part.count * k_, out);
            };
            for (unsigned j = 0; j < d_; ++j) {
                copy(first_in, first, j);
                for (size_type zero = 0; zero < zeros; ++zero) {
                    out.append(0, k_);
                }
                copy(second_in, second, j);
            }
        });
    }

    unsigned d_;
    unsigned k_;
    unsigned lanes_;
    unsigned lane_bytes_;
    table_scan scan_;
    lookup_table<std::uint16_t, Meter> table_;  // A1
};

}  // namespace dynseq::detail
