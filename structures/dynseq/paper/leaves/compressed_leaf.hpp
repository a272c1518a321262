// A string's superblock compressed to its entropy (Lemma 9). Chunks vary in length, from a third of
// their limit to all of it, so an update recodes at most two.
//
// The symbols that are in no chunk lie together in the superblock's first list, so a superblock
// that has no chunk is an uncoded_leaf.
#pragma once

#include <dynseq/paper/leaves/chunk_writer.hpp>

namespace dynseq::detail {

template <class Meter>
class compressed_leaf : public chunk_writer<Meter> {
    using base = chunk_writer<Meter>;
    using base::add_to_gap, base::format_, base::has_gaps, base::min_length, base::plain_,
        base::recode, base::sweep, base::sweep_bits_, base::widened, base::width_,
        base::write_chunk;
    using typename base::scanner, typename base::window;

public:
    using base::base;
    using base::chunk_length;
    using typename base::store_type;

    static constexpr bool is_coded = true;

    [[nodiscard]] size_type most_bits(size_type length) const noexcept {
        return has_gaps() ? plain_.most_bits(length) + word_bits
                          : length * width_ + (length / min_length() + 1) * most_overhead();
    }

    [[nodiscard]] unsigned most_symbols(size_type bits) const noexcept {
        const size_type in_chunks =
            divide_up<size_type>(bits, format_.header_bits()) * chunk_length();
        return static_cast<unsigned>(std::max(in_chunks, has_gaps() ? bits / width_ : 0));
    }

    /// The bits that one insert adds as a rule. With the literal constants, those of an insert that
    /// cuts a chunk in two.
    [[nodiscard]] unsigned most_growth() const noexcept {
        return has_gaps() ? width_ : format_.header_bits() + bits_for(chunk_length() + 1) + 2;
    }

    /// The most that a chunk's code can take beyond its symbols.
    [[nodiscard]] unsigned most_overhead() const noexcept {
        return has_gaps()
                   ? 0
                   : format_.with_code([](const auto& code) { return code.most_overhead(); });
    }

    [[nodiscard]] size_type table_bytes() const noexcept {
        return format_.table_bytes() + plain_.table_bytes();
    }
    [[nodiscard]] size_type missing_entries() const noexcept {
        return format_.missing_entries() + plain_.missing_entries();
    }
    bool fill_entry() { return format_.fill_entry() || plain_.fill_entry(); }

    /// The second list's age holds the sweep's place, and below it the updates since its last step.
    void widen(store_limits& limits) const noexcept {
        plain_.widen(limits);
        limits.lists = has_gaps() ? 2 : 1;
        limits.age =
            std::max(limits.age, has_gaps() ? low_mask(format_.gap_bits + sweep_bits_) : 0);
    }

    [[nodiscard, gnu::always_inline]] symbol_type access(const store_type& store, superblock_id id,
                                                         size_type i) const noexcept {
        return is_uncoded(store, id) ? plain_.access(store, list_id{id}, i)
                                     : access_coded(store, id, i);
    }

    [[nodiscard, gnu::always_inline]] size_type rank(const store_type& store, superblock_id id,
                                                     size_type i, symbol_type c) const noexcept {
        return is_uncoded(store, id) ? plain_.rank(store, list_id{id}, i, c)
                                     : rank_coded(store, id, i, c);
    }

    [[nodiscard]] ranked_symbol inverse_select(const store_type& store, superblock_id id,
                                               size_type i) const noexcept {
        return is_uncoded(store, id) ? plain_.inverse_select(store, list_id{id}, i)
                                     : inverse_select_coded(store, id, i);
    }

    /// k counts from 0. There must be such an occurrence.
    [[nodiscard]] size_type select(const store_type& store, superblock_id id, size_type k,
                                   symbol_type c) const noexcept {
        return is_uncoded(store, id) ? plain_.select(store, list_id{id}, k, c)
                                     : select_coded(store, id, k, c);
    }

    /// Appends the symbols from i on to `out`, but no more than `most`.
    void extract(const store_type& store, superblock_id id, size_type i, size_type most,
                 std::vector<std::uint8_t>& out) const {
        const size_type end = std::min(store.length(id), i + most);
        for (scanner chunks(format_, store, id); i < end;) {
            chunks.seek(i);
            if (i < chunks.start) {
                plain_.extract(store, list_id{id}, chunks.uncoded_before(i),
                               std::min(end, chunks.start) - i, out);
                i = chunks.start;
                continue;
            }
            digit_run symbols(width_);
            chunks.decode(symbols);
            const auto last = static_cast<unsigned>(std::min(end, chunks.end()) - chunks.start);
            for (auto at = static_cast<unsigned>(i - chunks.start); at < last; at += word_bits) {
                symbols.group(at, last).append_to(out);
            }
            i = chunks.end();
        }
    }

    /// Fills an empty superblock with as many of the symbols as fit `capacity` bits, but does not
    /// stop before it has `least`. Returns how many it took.
    size_type fill(store_type& store, superblock_id id, std::span<const std::uint8_t> symbols,
                   size_type capacity, size_type least) const {
        const list_id code = format_.list_of(id);
        size_type taken = 0;
        for (size_type gap = 0; taken < symbols.size();) {
            const size_type rest = symbols.size() - taken;
            const bool would_leave_too_few =
                rest > chunk_length() && rest < chunk_length() + min_length();
            const auto piece = symbols.subspan(
                taken, would_leave_too_few ? rest / 2 : std::min<size_type>(rest, chunk_length()));
            digit_run run(width_);
            for (size_type at = 0; at < piece.size(); at += word_bits) {
                run.append(digit_batch::of(
                    piece.subspan(at, std::min<size_type>(piece.size() - at, word_bits))));
            }
            const size_type room = capacity - std::min(capacity, store.bits(id));
            bool is_chunk = false;
            bool fits = true;
            store.splice(code, store.bits(code), 0, [&](bit_buffer& out) {
                is_chunk = write_chunk(run, 0, run.size(), gap, out);
                fits = out.size() <= room || taken < least;
                out.shorten_to(fits ? out.size() : 0);
            });
            size_type added = fits ? piece.size() : 0;
            if (is_chunk) {
                store.set_length(code, store.length(code) + added);
            } else {
                const size_type fitting =
                    plain_.most_symbols(store.bits(list_id{id}) + room) - store.length(list_id{id});
                added = std::min<size_type>(piece.size(),
                                            std::max(fitting, least - std::min(least, taken)));
                plain_.fill(store, list_id{id}, piece.first(added), 0, added);
            }
            gap = is_chunk ? 0 : gap + added;
            taken += added;
            if (added < piece.size()) {
                break;
            }
        }
        return taken;
    }

    /// Returns the rank of c at i.
    size_type insert(store_type& store, superblock_id id, size_type i, symbol_type c) const {
        const size_type rank = is_uncoded(store, id)
                                   ? plain_.insert(store, list_id{id}, i, c)
                                   : insert_coded(store, id, i, digit_batch::of(c));
        sweep(store, id, 1);
        return rank;
    }

    ranked_symbol erase(store_type& store, superblock_id id, size_type i) const {
        ranked_symbol erased{};
        if (is_uncoded(store, id)) {
            erased = plain_.erase(store, list_id{id}, i);
        } else {
            erased.symbol = erase_coded(store, id, i, 1)[0];
            erased.rank = rank_coded(store, id, i, erased.symbol);
        }
        sweep(store, id, 1);
        return erased;
    }

    void insert_batch(store_type& store, superblock_id id, size_type i,
                      const digit_batch& added) const {
        is_uncoded(store, id) ? plain_.insert_batch(store, list_id{id}, i, added)
                              : void(insert_coded(store, id, i, added));
        sweep(store, id, added.size);
    }

    digit_batch erase_batch(store_type& store, superblock_id id, size_type i,
                            unsigned count) const {
        digit_batch erased;
        while (erased.size < count) {
            erased.append(erase_coded(store, id, i, count - erased.size));
        }
        sweep(store, id, count);
        return erased;
    }

    /// Moves symbols between two superblocks, so that the left has at most about `keep` bits. No
    /// chunk is cut. Needs none to be shorter than a third of its limit.
    void recut(store_type& store, superblock_id left, superblock_id right, size_type keep) const {
        const bool takes_all = keep >= store.bits(left) + store.bits(right);
        scanner chunks(format_, store, left);
        chunks.seek(store.length(left));
        add_to_gap(store, right, scanner(format_, store, right),
                   store.length(left) - (chunks.start - chunks.gap));
        move_chunks(store, left, right,
                    store.bits(format_.list_of(left)) + store.bits(format_.list_of(right)),
                    store.length(format_.list_of(left)) + store.length(format_.list_of(right)));
        if (has_gaps()) {
            plain_.move_tail(store, list_id{right}, 0, list_id{left});
        }
        if (takes_all) {
            return;
        }
        chunks = scanner(format_, store, left);
        while (!chunks.is_past_last() &&
               chunks.at + chunks.bits() + plain_.most_bits(chunks.uncoded_before(chunks.start)) <=
                   keep) {
            chunks.next();
        }
        const size_type passed = chunks.uncoded_before(chunks.start - chunks.gap);
        const size_type uncoded =
            std::min({size_type{plain_.most_symbols(keep - chunks.at)}, passed + chunks.gap,
                      has_gaps() ? store.length(list_id{left}) : 0});
        add_to_gap(store, left, chunks, passed - uncoded);
        move_chunks(store, left, right, chunks.at, chunks.coded_before);
        if (has_gaps()) {
            plain_.move_tail(store, list_id{left}, uncoded, list_id{right});
        }
    }

    void check(const store_type& store, superblock_id id) const {
        scanner chunks(format_, store, id);
        for (; chunks.at < store.bits(format_.list_of(id)); chunks.next()) {
            require(chunks.length() <= chunk_length() &&
                        (chunks.length() >= min_length() || chunks.length() == store.length(id)),
                    "a chunk has from a third of its limit to all of it");
            require(chunks.end() <= store.length(id), "a chunk lies within its superblock");
        }
        require(chunks.is_past_last() && chunks.coded_before == store.length(format_.list_of(id)),
                "chunks fill their list");
        if (has_gaps()) {
            plain_.check(store, list_id{id});
        }
    }

private:
    [[nodiscard, gnu::always_inline]] bool is_uncoded(const store_type& store,
                                                      superblock_id id) const noexcept {
        return has_gaps() && store.bits(list_id{id, 1}) == 0;
    }

    [[nodiscard, gnu::noinline]] size_type uncoded_count(const store_type& store, superblock_id id,
                                                         size_type from, size_type end,
                                                         symbol_type c) const noexcept {
        return from == end ? 0 : plain_.count(store, list_id{id}, from, end, c);
    }

    [[nodiscard, gnu::noinline]] symbol_type access_coded(const store_type& store, superblock_id id,
                                                          size_type i) const noexcept {
        scanner chunks(format_, store, id);
        chunks.seek(i);
        return i < chunks.start ? plain_.access(store, list_id{id}, chunks.uncoded_before(i))
                                : chunks.rank(i, {}).symbol;
    }

    [[nodiscard, gnu::noinline]] size_type rank_coded(const store_type& store, superblock_id id,
                                                      size_type i, symbol_type c) const noexcept {
        scanner chunks(format_, store, id);
        const size_type before = chunks.seek(i, c);
        return before + uncoded_count(store, id, 0, chunks.uncoded_before(i), c) +
               (i > chunks.start && chunks.count(c) > 0 ? chunks.rank(i, c).rank : 0);
    }

    [[nodiscard, gnu::noinline]] ranked_symbol inverse_select_coded(const store_type& store,
                                                                    superblock_id id,
                                                                    size_type i) const noexcept {
        scanner chunks(format_, store, id);
        chunks.seek(i);
        const auto [within, c] =
            i < chunks.start
                ? ranked_symbol{0, plain_.access(store, list_id{id}, chunks.uncoded_before(i))}
                : chunks.rank(i, {});
        return {within + rank_coded(store, id, std::min(i, chunks.start), c), c};
    }

    [[nodiscard, gnu::noinline, gnu::flatten]] size_type select_coded(
        const store_type& store, superblock_id id, size_type k, symbol_type c) const noexcept {
        size_type uncoded = 0;  // occurrences in the gaps so far
        for (scanner chunks(format_, store, id);; chunks.next()) {
            const size_type end = chunks.uncoded_before(chunks.start);
            const size_type in_gap =
                chunks.is_past_last() ? k + 1 : uncoded_count(store, id, end - chunks.gap, end, c);
            if (k < in_gap) {
                return chunks.coded_before + plain_.select(store, list_id{id}, uncoded + k, c);
            }
            uncoded += in_gap;
            if (k - in_gap < chunks.count(c)) {
                digit_run symbols(width_);
                chunks.decode(symbols);
                return chunks.start + symbols.select(static_cast<unsigned>(k - in_gap), c);
            }
            k -= in_gap + chunks.count(c);
        }
    }

    /// Returns the rank at i of the first symbol.
    [[gnu::noinline]] size_type insert_coded(store_type& store, superblock_id id, size_type i,
                                             const digit_batch& added) const {
        scanner chunks(format_, store, id);
        size_type rank = chunks.seek(has_gaps() || i == 0 ? i : i - 1, added[0]);
        rank +=
            added.size == 1 ? uncoded_count(store, id, 0, chunks.uncoded_before(i), added[0]) : 0;
        if (has_gaps() && i <= chunks.start) {
            add_to_gap(store, id, chunks, added.size);
            plain_.insert_batch(store, list_id{id}, chunks.uncoded_before(i), added);
            return rank;
        }
        const window stretch =
            chunks.is_past_last() ? window{} : window{chunks.start, chunks.end()};
        recode(store, id, chunks, stretch, [&](const digit_run& old, digit_run& edited) {
            const auto within = static_cast<unsigned>(i - stretch.from);
            rank += old.rank(within, added[0]);
            edited.append(old, 0, within);
            edited.append(added);
            edited.append(old, within, old.size());
        });
        return rank;
    }

    /// Stops at the end of a chunk or a gap.
    [[gnu::noinline]] digit_batch erase_coded(store_type& store, superblock_id id, size_type i,
                                              size_type most) const {
        scanner chunks(format_, store, id);
        chunks.seek(i);
        const auto count = static_cast<unsigned>(
            std::min(most, (i < chunks.start ? chunks.start : chunks.end()) - i));
        if (i < chunks.start) {
            add_to_gap(store, id, chunks, 0 - size_type{count});
            return plain_.erase_batch(store, list_id{id}, chunks.uncoded_before(i), count);
        }
        window stretch{chunks.start, chunks.end()};
        if (chunks.length() > count && chunks.length() - count < min_length()) {
            stretch = widened(store, id, chunks, stretch);
        }
        digit_batch erased;
        recode(store, id, chunks, stretch, [&](const digit_run& old, digit_run& edited) {
            const auto within = static_cast<unsigned>(i - stretch.from);
            erased = old.group(within, within + count);
            edited.append(old, 0, within);
            edited.append(old, within + count, old.size());
        });
        return erased;
    }

    /// Moves chunks so that the left superblock has `bits` bits of code, and the symbols in them.
    void move_chunks(store_type& store, superblock_id left, superblock_id right, size_type bits,
                     size_type length) const {
        const size_type both =
            store.length(format_.list_of(left)) + store.length(format_.list_of(right));
        move_boundary(store, format_.list_of(left), format_.list_of(right), bits);
        store.set_length(format_.list_of(left), length);
        store.set_length(format_.list_of(right), both - length);
    }
};

}  // namespace dynseq::detail
