// A string's superblock without compression (Section 4), in whichever layout its constants imply.
#pragma once

#include <dynseq/paper/leaves/packed_leaf.hpp>
#include <dynseq/paper/leaves/plane_leaf.hpp>
#include <vector>

namespace dynseq::detail {

/// `id` names a superblock or one of its lists. Planes need a superblock_store.
template <class Meter, class Store = superblock_store<Meter>>
class uncoded_leaf {
public:
    static constexpr bool is_coded = false;

    /// A leaf that is never used builds no table.
    uncoded_leaf(unsigned width, const paper_sizes& sizes, bool is_used = true)
        : planes_(can_have_planes && sizes.has_planes() ? width : 0),
          block_bits_(sizes.block_bits),
          shortcut_(divide_up(sizes.leaf_capacity, 4 * block_bits_)),
          packed_(width, is_used && sizes.scans_by_table ? sizes.lookup_bits : 0) {}

    [[nodiscard]] size_type most_bits(size_type length) const noexcept {
        return with([&](const auto& layout) { return layout.bits_of(length); });
    }

    [[nodiscard]] unsigned most_symbols(size_type bits) const noexcept {
        return static_cast<unsigned>(
            with([&](const auto& layout) { return layout.length_in(bits); }));
    }

    [[nodiscard]] unsigned most_growth() const noexcept {
        return static_cast<unsigned>(packed_.bits_of(1));
    }
    [[nodiscard]] size_type table_bytes() const noexcept { return packed_.table_bytes(); }
    [[nodiscard]] size_type missing_entries() const noexcept { return packed_.missing_entries(); }
    bool fill_entry() { return packed_.fill_entry(); }

    /// A record names four blocks of a full superblock, which spares most steps along its list.
    void widen(store_limits& limits) const noexcept {
        limits.shortcut = planes_ > 0 ? shortcut_ : 0;
    }

    [[nodiscard]] symbol_type access(const Store& store, auto id, size_type i) const noexcept {
        return with([&](const auto& layout) { return layout.access(store, id, i); });
    }

    /// Occurrences of c in [from, end).
    [[nodiscard, gnu::flatten]] size_type count(const Store& store, auto id, size_type from,
                                                size_type end, symbol_type c) const noexcept {
        return with([&](const auto& layout) { return layout.count(store, id, from, end, c); });
    }

    [[nodiscard, gnu::flatten]] size_type rank(const Store& store, auto id, size_type i,
                                               symbol_type c) const noexcept {
        return with([&](const auto& layout) { return layout.count(store, id, 0, i, c); });
    }

    [[nodiscard, gnu::flatten]] ranked_symbol inverse_select(const Store& store, auto id,
                                                             size_type i) const noexcept {
        return with([&](const auto& layout) {
            const symbol_type c = layout.access(store, id, i);
            return ranked_symbol{layout.count(store, id, 0, i, c), c};
        });
    }

    /// k counts from 0. There must be such an occurrence.
    [[nodiscard, gnu::flatten]] size_type select(const Store& store, auto id, size_type k,
                                                 symbol_type c) const noexcept {
        return with([&](const auto& layout) { return layout.select(store, id, k, c); });
    }

    /// Needs from 1 to 64 symbols.
    [[nodiscard, gnu::noinline]] digit_batch read(const Store& store, auto id, size_type i,
                                                  size_type count) const noexcept {
        return with([&](const auto& layout) {
            return layout.read(store, id, i, static_cast<unsigned>(count));
        });
    }

    /// Appends the symbols from i on to `out`, but no more than `most`.
    void extract(const Store& store, auto id, size_type i, size_type most,
                 std::vector<std::uint8_t>& out) const {
        for (const size_type end = std::min(store.length(id), i + most); i < end; i += word_bits) {
            read(store, id, i, std::min<size_type>(end - i, word_bits)).append_to(out);
        }
    }

    /// Appends as many of the symbols as fit `capacity` bits, or `least` if that is more. Returns
    /// how many it took.
    size_type fill(Store& store, auto id, std::span<const std::uint8_t> symbols, size_type capacity,
                   size_type least) const {
        const size_type taken =
            std::min<size_type>(symbols.size(), std::max<size_type>(most_symbols(capacity), least));
        for (size_type i = 0; i < taken; i += word_bits) {
            insert_batch(
                store, id, store.length(id),
                digit_batch::of(symbols.subspan(i, std::min<size_type>(taken - i, word_bits))));
        }
        return taken;
    }

    /// Returns the rank of c at i.
    [[gnu::flatten]] size_type insert(Store& store, auto id, size_type i, symbol_type c) const {
        return with([&](const auto& layout) { return layout.insert(store, id, i, c); });
    }

    [[gnu::flatten]] ranked_symbol erase(Store& store, auto id, size_type i) const {
        return with([&](const auto& layout) { return layout.erase(store, id, i); });
    }

    [[gnu::noinline]] void insert_batch(Store& store, auto id, size_type i,
                                        const digit_batch& added) const {
        with([&](const auto& layout) { layout.put(store, id, i, added); });
    }

    digit_batch erase_batch(Store& store, auto id, size_type i, unsigned count) const {
        const digit_batch erased = read(store, id, i, count);
        remove(store, id, i, count);
        return erased;
    }

    void replace(Store& store, auto id, size_type i, size_type removed,
                 const digit_run& added) const {
        with([&](const auto& layout) { layout.replace(store, id, i, removed, added); });
    }

    /// Moves the symbols from i on to the end of another list.
    void move_tail(Store& store, auto from, size_type i, auto to) const {
        const size_type end = store.length(from);
        for (size_type at = i; at < end; at += word_bits) {
            insert_batch(store, to, store.length(to),
                         read(store, from, at, std::min<size_type>(end - at, word_bits)));
        }
        remove(store, from, i, end - i);
    }

    /// Divides two superblocks anew, so that the left has about `keep` bits.
    void recut(Store& store, superblock_id left, superblock_id right, size_type keep) const {
        const bool takes_all = keep >= store.bits(left) + store.bits(right);
        if (planes_ == 0) {
            move_boundary(store, left, right, most_bits(most_symbols(keep)));
            store.set_length(left, most_symbols(store.bits(left)));
            store.set_length(right, most_symbols(store.bits(right)));
            return;
        }
        move_tail(store, right, 0, left);
        move_tail(store, left, takes_all ? store.length(left) : most_symbols(keep), right);
    }

    void check(const Store& store, auto id) const {
        require(store.bits(id) == most_bits(store.length(id)), "a symbol takes lg q bits");
    }

private:
    static constexpr bool can_have_planes = std::same_as<Store, superblock_store<Meter>>;

    void remove(Store& store, auto id, size_type i, size_type count) const {
        with([&](const auto& layout) { layout.remove(store, id, i, count); });
    }

    template <class Use>
    [[nodiscard, gnu::always_inline]] auto with(Use use) const {
        if constexpr (can_have_planes) {
            switch (planes_) {
                case 1:
                    return use(plane_leaf<Meter, 1>(block_bits_));
                case 2:
                    return use(plane_leaf<Meter, 2>(block_bits_));
                case 3:
                    return use(plane_leaf<Meter, 3>(block_bits_));
                case 4:
                    return use(plane_leaf<Meter, 4>(block_bits_));
                default:
                    break;
            }
        }
        return use(packed_);
    }

    unsigned planes_;  // 0 if the symbols lie side by side
    unsigned block_bits_;
    unsigned shortcut_;
    packed_leaf<Meter> packed_;
};

}  // namespace dynseq::detail
