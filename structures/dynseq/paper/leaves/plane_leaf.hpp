// Uncoded symbols in bit planes. A block holds whole groups of 64 symbols, each as Width words:
//
//     | bit 0 of 64 symbols | bit 1 of them | ... | bit 0 of the next 64 | ... |
//
// A population count takes the place of the table A2 (Lemma 7), and an update shifts the rest of
// the list in place (Appendix H). The bits past the last symbol mean nothing.
#pragma once

#include <dynseq/paper/leaves/digit_run.hpp>
#include <dynseq/paper/memory/superblock_store.hpp>

namespace dynseq::detail {

template <class Meter, unsigned Width>
class plane_leaf {
    using store_type = superblock_store<Meter>;
    using loops = kernels::native;
    using counter = loops::counter<Width>;

public:
    explicit plane_leaf(unsigned block_bits) noexcept
        : block_bits_(block_bits),
          groups_(block_bits / word_bits / Width),
          span_(groups_ * word_bits) {}

    /// The bits that `length` symbols take, including those at the end of each block that make no
    /// whole group.
    [[nodiscard]] size_type bits_of(size_type length) const noexcept {
        const unsigned spare = Width == 3 ? block_bits_ - span_ * Width : 0;
        return length * Width + (spare == 0 ? 0 : length / span_ * spare);
    }

    [[nodiscard]] size_type length_in(size_type bits) const noexcept {
        return bits / block_bits_ * span_ +
               std::min<size_type>(bits % block_bits_ / Width, span_ - 1);
    }

    [[nodiscard, gnu::always_inline]] symbol_type access(const store_type& store, auto id,
                                                         size_type i) const noexcept {
        return symbol_at(store, seek(store, id, i));
    }

    /// Occurrences of c in [from, end).
    [[nodiscard, gnu::always_inline]] size_type count(const store_type& store, auto id,
                                                      size_type from, size_type end,
                                                      symbol_type c) const noexcept {
        if (from == end) {
            return 0;
        }
        place first = from == 0 ? place{store.first_block(id), 0} : seek(store, id, from);
        place last{first.block, first.offset + (end - 1 - from)};
        return count_up_to<1>(store, last, c) - (from == 0 ? 0 : count_up_to<0>(store, first, c));
    }

    /// k counts from 0. There must be such an occurrence.
    [[nodiscard]] size_type select(const store_type& store, auto id, size_type k,
                                   symbol_type c) const noexcept {
        size_type block = store.first_block(id);
        size_type start = 0;
        for (unsigned found = 0; (found = count_block(store, block, c)) <= k; start += span_) {
            k -= found;
            block = store.block_after(block);
        }
        for (const word* group = store.words_of(block);; group += Width, start += word_bits) {
            const word places = loops::matches(group, width, c);
            if (k < count_ones(places)) {
                return start + loops::select_bit(places, static_cast<unsigned>(k));
            }
            k -= count_ones(places);
        }
    }

    /// Needs from 1 to 64 symbols.
    [[nodiscard]] digit_batch read(const store_type& store, auto id, size_type i,
                                   unsigned count) const noexcept {
        const auto skip = static_cast<unsigned>(i % word_bits);
        digit_batch found{{}, count};
        for_groups(store, id, i, i + count, [&](const word* group, bool is_first) {
            for (unsigned plane = 0; plane < Width; ++plane) {
                found.planes[plane] |=
                    (is_first ? group[plane] >> skip : group[plane] << (word_bits - skip)) &
                    low_mask_inclusive(count);
            }
        });
        return found;
    }

    /// Needs at least one symbol.
    void put(store_type& store, auto id, size_type i, const digit_batch& added) const {
        const size_type length = resize(store, id, store.length(id) + added.size);
        if (added.size == 1) {
            shift_up(store, seek(store, id, i), length - i, added[0]);
            return;
        }
        const auto skip = static_cast<unsigned>(i % word_bits);
        const unsigned rise = added.size - 1;  // a shift by 64 takes two steps
        std::array<word, Width> carried{};
        for_groups(store, id, i, length, [&](word* group, bool is_first) {
            for (unsigned plane = 0; plane < Width; ++plane) {
                const word kept = is_first ? group[plane] & low_mask(skip) : 0;
                const word moved = group[plane] ^ kept;
                const word added_bits = is_first ? added.planes[plane] : 0;
                group[plane] = kept | carried[plane] | added_bits << skip | moved << 1 << rise;
                carried[plane] =
                    added_bits >> 1 >> (word_bits - 1 - skip) | moved >> (word_bits - 1 - rise);
            }
        });
    }

    /// Needs at most 64 symbols, or all up to the end.
    void remove(store_type& store, auto id, size_type i, size_type count) const {
        const size_type length = store.length(id);
        if (i + count < length) {
            shift_down(store, id, i, length, static_cast<unsigned>(count));
        }
        resize(store, id, length - count);
    }

    /// Moves the rest of the list once, however far.
    [[gnu::noinline]] void replace(store_type& store, auto id, size_type i, size_type removed,
                                   const digit_run& added) const {
        std::array<bit_buffer, Width> planes;
        const auto copy = [&](size_type at, size_type end) {
            for_groups(store, id, at, end, [&](const word* group, bool /*is_first*/) {
                const auto count =
                    static_cast<unsigned>(std::min(word_bits - at % word_bits, end - at));
                for (unsigned plane = 0; plane < Width; ++plane) {
                    planes[plane].append(bits_at(group + plane, at % word_bits, count), count);
                }
                at += count;
            });
        };
        const size_type start = i - i % word_bits;
        copy(start, i);
        for (unsigned at = 0; at < added.size(); at += word_bits) {
            const digit_batch some = added.group(at, added.size());
            for (unsigned plane = 0; plane < Width; ++plane) {
                planes[plane].append(some.planes[plane], some.size);
            }
        }
        copy(i + removed, store.length(id));
        size_type done = 0;
        for_groups(store, id, start, resize(store, id, start + planes[0].size()),
                   [&](word* group, bool /*is_first*/) {
                       for (unsigned plane = 0; plane < Width; ++plane) {
                           group[plane] = planes[plane].load(done, word_bits);
                       }
                       done += word_bits;
                   });
    }

    /// Returns the rank of c at i.
    size_type insert(store_type& store, auto id, size_type i, symbol_type c) const {
        const size_type length = resize(store, id, store.length(id) + 1);
        place at{store.first_block(id), i};
        const size_type rank = count_up_to<0>(store, at, c);
        shift_up(store, at, length - i, c);
        return rank;
    }

    ranked_symbol erase(store_type& store, auto id, size_type i) const {
        const size_type length = store.length(id);
        const symbol_type c = access(store, id, i);
        place at{store.first_block(id), i};
        const size_type rank = count_up_to<0>(store, at, c);
        word* words = store.words_of(at.block);
        loops::erase_symbol(words, groups_, width, static_cast<unsigned>(at.offset));
        for (size_type rest = length - i + at.offset; rest > span_; rest -= span_) {
            Meter::count(work::words, groups_ * Width);
            word* const last = words + (groups_ - 1) * Width;
            at.block = store.block_after(at.block);
            words = store.words_of(at.block);
            for (unsigned plane = 0; plane < Width; ++plane) {
                last[plane] |= words[plane] << (word_bits - 1);
            }
            loops::erase_symbol(words, groups_, width, 0);
        }
        resize(store, id, length - 1);
        return {rank, c};
    }

private:
    static constexpr kernels::fixed_width<Width> width{};

    /// A symbol, counted from the start of a block. It may lie in a later one.
    struct place {
        size_type block;
        size_type offset;
    };

    [[nodiscard, gnu::always_inline]] place seek(const store_type& store, auto id,
                                                 size_type i) const noexcept {
        place at{store.block_towards(id, i, span_), i};
        for (; at.offset >= span_; at.offset -= span_) {
            at.block = store.block_after(at.block);
        }
        return at;
    }

    [[nodiscard, gnu::always_inline]] static word* group_at(const store_type& store,
                                                            place at) noexcept {
        Meter::count(work::words, Width);
        return store.words_of(at.block) + at.offset / word_bits * Width;
    }

    [[nodiscard, gnu::always_inline]] static symbol_type symbol_at(const store_type& store,
                                                                   place at) noexcept {
        const word* const group = group_at(store, at);
        word c = 0;
        for (unsigned plane = 0; plane < Width; ++plane) {
            c |= (group[plane] >> at.offset % word_bits & 1) << plane;
        }
        return static_cast<symbol_type>(c);
    }

    [[nodiscard, gnu::always_inline]] unsigned count_block(const store_type& store, size_type block,
                                                           symbol_type c) const noexcept {
        Meter::count(work::words, groups_ * Width);
        counter found(c);
        found.add(store.words_of(block), groups_);
        return found.total();
    }

    /// Moves `at` to the symbol's block, and counts c before the symbol, or up to and including it
    /// if Inclusive is 1.
    template <unsigned Inclusive>
    [[gnu::always_inline]] size_type count_up_to(const store_type& store, place& at,
                                                 symbol_type c) const noexcept {
        counter found(c);
        for (; at.offset >= span_; at.offset -= span_) {
            Meter::count(work::words, groups_ * Width);
            found.add(store.words_of(at.block), groups_);
            at.block = store.block_after(at.block);
        }
        Meter::count(work::words, groups_ * Width);
        found.add_first(store.words_of(at.block), groups_,
                        static_cast<unsigned>(at.offset) + Inclusive);
        return found.total();
    }

    /// Calls use(group, is_first) on each group that has a symbol of [from, end).
    template <class Use>
    [[gnu::always_inline]] void for_groups(const store_type& store, auto id, size_type from,
                                           size_type end, Use use) const {
        if (from == end) {
            return;
        }
        place at = seek(store, id, from);
        word* group = group_at(store, at);
        use(group, true);
        size_type rest = (end - 1) / word_bits - from / word_bits;
        Meter::count(work::words, rest * Width);
        for (size_type in_block = groups_ - 1 - at.offset / word_bits;;
             in_block = groups_ - 1, --rest) {
            in_block = std::min(in_block, rest);
            rest -= in_block;
            for (; in_block > 0; --in_block) {
                use(group += Width, false);
            }
            if (rest == 0) {
                return;
            }
            at.block = store.block_after(at.block);
            use(group = store.words_of(at.block), false);
        }
    }

    /// Puts c in a place from which so many symbols are to follow, itself included.
    void shift_up(store_type& store, place at, size_type rest, symbol_type c) const noexcept {
        for (rest += at.offset;; rest -= span_, at = {store.block_after(at.block), 0}) {
            Meter::count(work::words, groups_ * Width);
            word* const words = store.words_of(at.block);
            const symbol_type pushed_out = loops::last_symbol(words + (groups_ - 1) * Width, width);
            loops::insert_symbol(words, groups_, width, static_cast<unsigned>(at.offset), c);
            c = pushed_out;
            if (rest <= span_) {
                return;
            }
        }
    }

    /// Closes a gap of 1 to 64 symbols at i.
    void shift_down(store_type& store, auto id, size_type i, size_type length,
                    unsigned gap) const noexcept {
        word* first = nullptr;
        word* previous = nullptr;
        std::array<word, Width> before{};
        for_groups(store, id, i, length, [&](word* group, bool is_first) {
            for (unsigned plane = 0; plane < Width; ++plane) {
                const word old_bits = group[plane];
                is_first ? before[plane] = old_bits
                         : previous[plane] |= old_bits << (word_bits - gap);
                group[plane] = old_bits >> 1 >> (gap - 1);
            }
            first = is_first ? group : first;
            previous = group;
        });
        for (unsigned plane = 0; plane < Width; ++plane) {
            first[plane] ^= (first[plane] ^ before[plane]) & low_mask(i % word_bits);
        }
    }

    [[gnu::noinline]] size_type resize(store_type& store, auto id, size_type length) const {
        store.resize(id, bits_of(length));
        store.set_length(id, length);
        return length;
    }

    unsigned block_bits_;
    unsigned groups_;  // in a block
    unsigned span_;    // the symbols in a block
};

}  // namespace dynseq::detail
