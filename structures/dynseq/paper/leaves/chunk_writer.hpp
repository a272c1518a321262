// Decides which symbols of a compressed superblock lie in chunks, and writes them.
//
// With the literal constants every symbol is in a chunk. With the practical ones, a stretch stays
// uncoded unless its code is shorter by a share of epsilon. Updates can make a stretch
// compressible, so a sweep goes round the uncoded symbols, Theta(1 / epsilon) of them for each
// update.
#pragma once

#include <dynseq/paper/leaves/chunk_scanner.hpp>
#include <dynseq/paper/leaves/uncoded_leaf.hpp>

namespace dynseq::detail {

template <class Meter>
class chunk_writer {
public:
    using store_type = superblock_store<Meter>;

    chunk_writer(unsigned width, const paper_sizes& sizes)
        : width_(width),
          format_(width, sizes),
          plain_(width, sizes, has_gaps()),
          kept_share_(1 - sizes.least_saving),
          sweep_bits_(bits_for(static_cast<size_type>(2 * sizes.least_saving * chunk_length()))) {}

    [[nodiscard]] unsigned chunk_length() const noexcept { return format_.most_length; }

protected:
    using scanner = chunk_scanner<Meter>;

    /// A range of a superblock's symbols that cuts no chunk.
    struct window {
        size_type from;
        size_type end;
    };

    [[nodiscard]] bool has_gaps() const noexcept { return format_.gap_bits > 0; }
    [[nodiscard]] unsigned min_length() const noexcept { return divide_up(chunk_length(), 3U); }

    /// Adds the chunk or the few symbols before a short window, or if there are none, those after
    /// it. Leaves the scanner at the first chunk that ends in the window or beyond.
    window widened(const store_type& store, superblock_id id, scanner& chunks,
                   window stretch) const noexcept {
        const size_type reach = stretch.from > 0
                                    ? stretch.from - std::min<size_type>(stretch.from, min_length())
                                    : std::min(store.length(id), stretch.end + min_length()) - 1;
        chunks = scanner(format_, store, id);
        chunks.seek(reach);
        if (stretch.from > 0) {
            return {std::min(reach, chunks.start), stretch.end};
        }
        stretch.end = reach < chunks.start ? reach + 1 : chunks.end();
        chunks = scanner(format_, store, id);
        return stretch;
    }

    [[gnu::always_inline]] void sweep(store_type& store, superblock_id id, unsigned updates) const {
        if (has_gaps()) {
            const size_type state = store.age(list_id{id, 1});
            (state & low_mask(sweep_bits_)) + updates <= low_mask(sweep_bits_)
                ? store.set_age(list_id{id, 1}, state + updates)
                : sweep_step(store, id, state >> sweep_bits_);
        }
    }

    /// Codes the uncoded symbols from number `next` on, as far as a chunk or their gap reaches, if
    /// that saves enough.
    [[gnu::noinline]] void sweep_step(store_type& store, superblock_id id, size_type next) const {
        const size_type uncoded = store.length(list_id{id});
        next = next < uncoded ? next : 0;
        if (uncoded > 0) {
            scanner chunks(format_, store, id);
            while (chunks.uncoded_before(chunks.start) <= next) {
                chunks.next();
            }
            const size_type from = next + chunks.coded_before;
            window stretch{from, std::min({from + chunk_length(), chunks.start, store.length(id)})};
            next += stretch.end - from;
            stretch =
                stretch.end - from < min_length() ? widened(store, id, chunks, stretch) : stretch;
            recode(store, id, chunks, stretch,
                   [](const digit_run& old, digit_run& same) { same.append(old, 0, old.size()); });
            next -= std::min(next, uncoded - std::min(uncoded, store.length(list_id{id})));
        }
        store.set_age(list_id{id, 1}, next < store.length(list_id{id}) ? next << sweep_bits_ : 0);
    }

    /// Replaces the window with what edit(old, edited) appends, cut evenly into the fewest pieces.
    /// The scanner must stand at the first chunk that ends in the window or beyond. An edit that
    /// keeps the length must keep the symbols.
    template <class Edit>
    void recode(store_type& store, superblock_id id, scanner chunks, window stretch,
                Edit edit) const {
        const scanner first = chunks;
        digit_run old(width_);
        read_window(store, id, chunks, stretch, old);
        digit_run edited(width_);
        edit(old, edited);
        write_window(store, id, first, chunks, stretch, edited);
    }

    void read_window(const store_type& store, superblock_id id, scanner& chunks, window stretch,
                     digit_run& out) const noexcept {
        for (size_type at = stretch.from; at < stretch.end; at = stretch.from + out.size()) {
            if (at < chunks.start) {
                out.append(plain_.read(
                    store, list_id{id}, chunks.uncoded_before(at),
                    std::min({stretch.end - at, chunks.start - at, size_type{word_bits}})));
            } else {
                chunks.decode(out);
                chunks.next();
            }
        }
    }

    /// `after` stands at the first chunk after the window.
    [[gnu::noinline]] void write_window(store_type& store, superblock_id id, const scanner& first,
                                        const scanner& after, window stretch,
                                        const digit_run& symbols) const {
        const list_id code = format_.list_of(id);
        const unsigned next_gap_bits = after.is_past_last() ? 0 : format_.gap_bits;
        digit_run uncoded(width_);
        store.splice(code, first.at, after.at + next_gap_bits - first.at, [&](bit_buffer& out) {
            size_type gap = stretch.from - (first.start - first.gap);
            for (unsigned from = 0, pieces = divide_up(symbols.size(), chunk_length()); pieces > 0;
                 --pieces) {
                const unsigned end = from + (symbols.size() - from) / pieces;
                if (write_chunk(symbols, from, end, gap, out)) {
                    gap = 0;
                } else {
                    uncoded.append(symbols, from, end);
                    gap += end - from;
                }
                from = end;
            }
            out.append(next_gap_bits > 0 ? gap + after.start - stretch.end : 0, next_gap_bits);
        });
        const size_type was_coded = after.coded_before - first.coded_before;
        store.set_length(code, store.length(code) - was_coded + symbols.size() - uncoded.size());
        if (has_gaps() && (was_coded > 0 || uncoded.size() != stretch.end - stretch.from)) {
            plain_.replace(store, list_id{id}, first.uncoded_before(stretch.from),
                           stretch.end - stretch.from - was_coded, uncoded);
        }
    }

    /// False, with nothing written, if the symbols are to stay uncoded.
    bool write_chunk(const digit_run& symbols, unsigned from, unsigned end, size_type gap,
                     bit_buffer& out) const {
        const auto allowed = static_cast<size_type>(kept_share_ * ((end - from) * width_));
        if (has_gaps() && (end - from < min_length() || allowed < format_.gap_bits)) {
            return false;
        }
        const size_type most_bits = has_gaps() ? allowed - format_.gap_bits : ~size_type{0};
        out.append(gap, format_.gap_bits);
        const bool saves = format_.with_code(
            [&](const auto& code) { return code.encode(symbols, from, end, most_bits, out); });
        out.shorten_to(out.size() - (saves ? 0 : format_.gap_bits));
        return saves;
    }

    /// Changes the gap before the scanner's chunk. The sum is modulo 2^64, so it can also shrink.
    void add_to_gap(store_type& store, superblock_id id, const scanner& chunks,
                    size_type amount) const {
        if (amount != 0 && !chunks.is_past_last()) {
            store.splice(list_id{id, 1}, chunks.at, format_.gap_bits, [&](bit_buffer& out) {
                out.append(chunks.gap + amount, format_.gap_bits);
            });
        }
    }

    unsigned width_;
    chunk_format<Meter> format_;
    uncoded_leaf<Meter> plain_;
    double kept_share_;    // the most that a chunk's code may have of its symbols' bits
    unsigned sweep_bits_;  // a step of the sweep follows 2^this updates
};

}  // namespace dynseq::detail
