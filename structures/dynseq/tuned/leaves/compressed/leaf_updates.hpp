// The updates that a compressed leaf takes in place, in the coding that it has.
#pragma once

#include <dynseq/tuned/leaves/compressed/leaf_queries.hpp>
#include <dynseq/tuned/memory/block_pool.hpp>

namespace dynseq::detail {

/// An insert that throws has changed no digit. Erasing needs no memory.
template <class Kernels>
class leaf_updates {
    using queries = leaf_queries<Kernels>;
    using codings = tier_codings<Kernels>;
    using spot = typename queries::spot;

public:
    /// `length` is what the leaf has before the update.
    leaf_updates(block_pool& pool, void*& block, size_type length) noexcept
        : pool_(pool), block_(block), length_(length) {}

    /// Returns the rank of c at i.
    [[nodiscard, gnu::noinline]] size_type insert(size_type i, symbol_type c,
                                                  size_type total) const {
        const bool is_ranked = total != no_rank;
        const bool is_covered = leaf().literals().covers(c);
        if (lacks_room(is_covered)) [[unlikely]] {
            make_room(leaf().has_tokens() || !is_covered ? 2 : 0);
        }
        const queries current = leaf();
        if (!current.has_tokens()) {
            return current.literals().insert(static_cast<unsigned>(i), c, is_ranked);
        }
        current.literals().prefetch(i, length_);
        const auto tokens = current.tokens();
        const spot at = tokens.for_insert(i, c, current.in_fills(c, total));
        if (!tokens.lengthen(at, c)) {
            if (is_covered) {
                tokens.add_literal(at);
                return at.fills + current.literals().insert(at.literals, c, is_ranked);
            }
            tokens.add_fill(at.index, at.within, c, 1);
        }
        return at.fills + (is_ranked ? current.literals().rank(at.literals, c) : 0);
    }

    /// Inserts one or more of so many copies, in the way that suits the leaf. Returns how many.
    [[nodiscard]] size_type insert_copies(size_type i, symbol_type c, size_type count) const {
        if (count > 1 && !leaf().has_tokens() && leaf().literals().counts_runs_of(c)) {
            if (lacks_room(true)) {
                make_room(0);
            }
            return leaf().literals().insert_common(static_cast<unsigned>(i),
                                                   static_cast<unsigned>(count));
        }
        // A leaf's first token slows all its queries down, so it takes a longer run to earn one.
        if (count >= (leaf().has_tokens() ? 7 : long_run)) {
            return insert_run(
                i, c, std::min(count, std::max<size_type>(1024, leaf().tokens().most_fill())));
        }
        (void)insert(i, c, no_rank);
        return 1;
    }

    /// Inserts as much of a run as 64 tokens hold, and returns how much. Returns 0 if the run is
    /// longer than that and than 1024, as the leaf had then better be coded anew with wider fills.
    [[nodiscard, gnu::noinline]] size_type insert_run(size_type i, symbol_type c,
                                                      size_type count) const {
        const size_type most =
            std::min<size_type>(leaf().tokens().most_fill(), max_length / 64) * 64;
        if (count > std::max<size_type>(most, 1024)) {
            return 0;
        }
        count = std::min(count, most);
        make_room(static_cast<unsigned>(leaf().tokens().tokens_for(count)));
        const auto tokens = leaf().tokens();
        const spot at = tokens.after(i, 0, 0);
        tokens.add_fill(at.index, at.within, c, count);
        return count;
    }

    /// Returns the digit, and if `is_ranked` its rank among the literals.
    [[nodiscard, gnu::noinline]] ranked_digit erase(size_type i, bool is_ranked) const noexcept {
        const queries current = leaf();
        ranked_digit erased{};
        if (!current.has_tokens()) {
            erased = current.literals().erase(static_cast<unsigned>(i), is_ranked);
        } else {
            const spot at = current.tokens().seek(i, 0, 0);
            current.tokens().erase(at);
            erased = at.within >= at.token.fill ? current.literals().erase(at.literals, is_ranked)
                                                : current.found_in_fill(at, is_ranked);
        }
        if (has_room_to_spare()) [[unlikely]] {
            trim();
        }
        return erased;
    }

    /// Erases [from, to), and takes the literals out in single steps. Returns false, with nothing
    /// changed, if that would take more than about `most` steps.
    [[nodiscard, gnu::noinline]] bool erase_range(size_type from, size_type to,
                                                  unsigned most) const noexcept {
        const queries current = leaf();
        const spot first = current.spot_at(from);
        const spot last = current.spot_at(to);
        if (current.literals().steps_for(last.literals - first.literals) > most) {
            return false;
        }
        if (current.has_tokens()) {
            current.tokens().erase(first, last);
        }
        current.literals().erase_range(first.literals, last.literals - first.literals);
        trim();
        return true;
    }

    /// Appends the low Width bits of each symbol to an open leaf.
    template <unsigned Width>
    void append(std::span<const symbol_type> symbols, block::role kind) const {
        constexpr auto planes = plain_coding<Kernels, Width>::planes;
        const unsigned had = leaf().layout().literals();
        const unsigned has = had + static_cast<unsigned>(symbols.size());
        const unsigned words = plain_coding<Kernels, Width>::words_for(has, Width);
        if (const std::size_t bytes = leaf().layout().bytes();
            words > leaf().layout().words_in(0)) {
            const std::size_t wanted = bytes + (words - leaf().layout().words_in(0)) * sizeof(word);
            if (wanted > block::capacity(block_)) {
                pool_.resize(block_, bytes, wanted + bytes / 4, kind);
            }
            leaf().layout().resize(0, words);
        }
        const leaf_layout layout = leaf().layout();
        planes.append(layout.section(0), had, symbols);
        digit_counts added{};
        planes.tally(layout.section(0), has, had, has, added.data());
        for (unsigned c = 0; c < 1U << Width; ++c) {
            layout.counts()[c] = static_cast<std::uint16_t>(layout.counts()[c] + added[c]);
        }
        layout.header().tiers[0].length = layout.header().tiers[0].items =
            static_cast<std::uint16_t>(has);
        if (const auto tokens = leaf().tokens(); tokens.count() > 0) {
            run_token last = tokens.at(tokens.count() - 1);
            last.literals += symbols.size();
            tokens.set(tokens.count() - 1, last);
        }
    }

private:
    static constexpr unsigned token_section = leaf_layout::token_section;

    [[nodiscard]] queries leaf() const noexcept { return queries({block_, length_}); }

    /// Whether an insert may need a larger section. It adds at most two tokens, and at most two
    /// items to a tier, which needs more words only if those reach into another group.
    [[nodiscard]] bool lacks_room(bool is_covered) const noexcept {
        const leaf_layout layout = leaf().layout();
        const leaf_header& header = layout.header();
        const auto is_near_end = [](const tier_header& tier) {
            return tier.planes > 0 && (tier.items + 1U) % word_bits < 2;
        };
        return is_near_end(header.tiers[0]) || is_near_end(header.tiers[1]) ||
               ((header.tokens > 0 || !is_covered) &&
                (header.tokens == 0 || (header.tokens + 2U) * header.token_bytes >
                                           layout.words_in(token_section) * sizeof(word)));
    }

    /// Whether to call trim(). A section shrinks only well after it could, so that alternating
    /// updates do not move it each time. trim() leaves room for 32 items, so it can free a group at
    /// any remainder from 1 to 32, and looking at one of those is enough. It leaves the tokens 16
    /// spare bytes and frees 32 at a time, which makes 48.
    [[nodiscard]] bool has_room_to_spare() const noexcept {
        const leaf_layout layout = leaf().layout();
        const leaf_header& header = layout.header();
        return header.tiers[0].items % word_bits == 29 || header.tiers[1].items % word_bits == 29 ||
               (header.tokens + 2U) * header.token_bytes + 48 <=
                   layout.words_in(token_section) * sizeof(word);
    }

    /// Makes room for two more items in each tier, and so many more tokens. If those are the leaf's
    /// first, it also writes the tokens for the literals that are there.
    [[gnu::noinline]] void make_room(unsigned tokens) const {
        leaf_layout layout = leaf().layout();
        const bool are_first = tokens > 0 && !leaf().has_tokens();
        tokens +=
            are_first ? static_cast<unsigned>(length_ / leaf().tokens().most_literals()) + 1 : 0;
        std::array<unsigned, 3> words{};
        std::size_t bytes = layout.bytes();
        for (unsigned s = 0; s <= token_section; ++s) {
            words[s] = std::max(words_for(s, s == token_section ? tokens : 2), layout.words_in(s));
            bytes += (words[s] - layout.words_in(s)) * sizeof(word);
        }
        if (bytes > block::capacity(block_)) {
            pool_.resize(block_, layout.bytes(), bytes);
            layout = leaf().layout();
        }
        for (unsigned s = 0; s <= token_section; ++s) {
            if (words[s] > layout.words_in(s)) {
                Kernels::meter::count(work::words,
                                      unsigned{layout.header().words} - layout.start_of(s + 1));
                layout.resize(s, words[s]);
            }
        }
        if (are_first) {
            leaf().tokens().append({0, 0, length_});
        }
    }

    [[gnu::noinline]] void trim() const noexcept {
        const leaf_layout layout = leaf().layout();
        for (unsigned s = 0; s <= token_section; ++s) {
            const unsigned spare = s < token_section ? 32 : 2 + 16U / layout.header().token_bytes;
            if (const unsigned words = words_for(s, spare); words < layout.words_in(s)) {
                layout.resize(s, words);
            }
        }
        if (const std::size_t bytes = layout.bytes();
            block::rounded(bytes + 32) < block::capacity(block_)) {
            pool_.if_memory_allows([&] { pool_.resize(block_, bytes, bytes); });
        }
    }

    /// What a section takes with so many more items or tokens.
    [[nodiscard]] unsigned words_for(unsigned s, unsigned more) const noexcept {
        const leaf_layout layout = leaf().layout();
        const leaf_header& header = layout.header();
        return s == token_section
                   ? run_tokens<Kernels>::words_for(header.tokens + more, header.token_bytes)
                   : codings::words_for(header.tiers[s], header.tiers[s].items + more);
    }

    block_pool& pool_;
    void*& block_;
    size_type length_;
};

}  // namespace dynseq::detail
