// The q-ary wavelet tree of Theorem 1, one string per level.
//
// Its nodes stand in wavelet-matrix order: a level is the one above, stably sorted by that level's
// digit. So no node needs a pointer or a boundary, whatever sigma is. Where a symbol's node starts
// is kept for as many levels as have at most n / lg^1.5 n nodes, and found by a descent below
// those.
//
// The tree is regular, or else has a wavelet_shape, and then its symbols are the shape's leaves.
#pragma once

#include <algorithm>
#include <array>
#include <dynseq/basics/checked_string.hpp>
#include <dynseq/basics/space.hpp>
#include <dynseq/paper/leaves/digit_run.hpp>
#include <dynseq/paper/string/prefix_starts.hpp>
#include <dynseq/paper/string/wavelet_paths.hpp>
#include <span>
#include <vector>

namespace dynseq::detail {

/// Arguments must be valid. Levels is a level_stack, or the like.
template <class Levels>
class wavelet_matrix : wavelet_paths {
public:
    /// Unusable until its tables are full and it has been assigned. A shape's symbol bits are those
    /// of all its levels.
    [[gnu::cold]] wavelet_matrix(unsigned symbol_bits, wavelet_shape shape, size_type most_symbols,
                                 const paper_sizes& sizes)
        : wavelet_paths(symbol_bits, Levels::level_type::digit_bits(sizes), std::move(shape)),
          levels_(symbol_bits, most_symbols, sizes),
          starts_(depth_),
          known_levels_(
              is_shaped() ? depth_
                          : levels_within(static_cast<double>(most_symbols >> sizes.surplus_bits) /
                                          2 / std::pow(sizes.lg_n, 1.5))),
          prefixes_(known_levels_ == 1 ? 0
                    : is_shaped()      ? bits_for(shape_.codes.size())
                                       : bits_above(known_levels_),
                    most_symbols) {}

    [[nodiscard]] size_type missing_entries() const noexcept {
        return levels_.missing_entries() + prefixes_.missing_entries();
    }

    /// Fills one entry of a table; false if all were full.
    bool fill_entry() { return levels_.fill_entry() || prefixes_.fill_entry(); }

    void renew_tables(const paper_sizes& sizes) { levels_.renew_tables(sizes); }
    [[nodiscard]] bool is_worn() const noexcept { return levels_.is_worn(); }
    bool release_step() noexcept { return levels_.release_step() || prefixes_.release_step(); }
    [[nodiscard]] size_type size() const noexcept { return starts_[0].back(); }

    [[gnu::cold]] void add_to(space_components& parts) const noexcept {
        levels_.add_to(parts);
        parts.counts += prefixes_.allocated_bytes();
        parts.other +=
            sizeof(*this) + starts_.capacity() * sizeof(starts_[0]) + shape_.allocated_bytes();
    }

    void assign(std::vector<symbol_type> symbols) {
        if (known_levels_ > 1 && !symbols.empty()) {
            std::vector<size_type> counts(prefixes_.keys());
            for (const symbol_type c : symbols) {
                counts[key_of(c)] += code_of(c).length > 1 ? 1U : 0U;
            }
            prefixes_.assign(counts);
        }
        std::vector<std::uint8_t> digits;
        std::vector<symbol_type> sorted;
        for (unsigned level = 0; level < depth_; ++level) {
            digit_starts next{};
            digits.resize(symbols.size());
            std::size_t going_on = 0;
            for (std::size_t i = 0; i < symbols.size(); ++i) {
                const code codeword = code_of(symbols[i]);
                digits[i] = static_cast<std::uint8_t>(digit(codeword, level));
                ++next[digits[i] + 1U];
                going_on += codeword.length > level + 1 ? 1 : 0;
            }
            levels_[level].assign(digits);
            std::partial_sum(next.begin(), next.end(), next.begin());
            starts_[level] = next;
            sorted.resize(going_on > 0 ? symbols.size() : 0);
            for (std::size_t i = 0; i < sorted.size(); ++i) {
                sorted[next[digits[i]]++] = symbols[i];
            }
            sorted.resize(going_on);
            symbols.swap(sorted);
        }
    }

    /// Needs no rank on the last level.
    [[nodiscard]] symbol_type access(size_type i) const noexcept {
        if (depth_ == 1 && !is_shaped()) {
            return levels_[0].access(i);
        }
        return follow(i,
                      [this](unsigned level, size_type at) {
                          return level + 1 == depth_ ? ranked_symbol{0, levels_[level].access(at)}
                                                     : levels_[level].inverse_select(at);
                      })
            .symbol;
    }

    [[nodiscard]] size_type rank(size_type i, symbol_type c) const noexcept {
        if (i == 0 || depth_ == 1) {
            return levels_[0].rank(i, code_of(c).digits);
        }
        const size_type start = start_of(c);
        return descend(0, i, code_of(c)) - start;
    }

    [[nodiscard]] size_type count(symbol_type c) const noexcept {
        const code codeword = code_of(c);
        if (codeword.length == 1) {
            return starts_[0][digit(codeword, 0) + 1] - starts_[0][digit(codeword, 0)];
        }
        if (known_levels_ < depth_) {
            return rank(size(), c);
        }
        const size_type key = key_of(c);
        return (key + 1 == prefixes_.keys() ? size() : prefixes_.before(key + 1)) -
               prefixes_.before(key);
    }

    [[nodiscard]] ranked_symbol inverse_select(size_type i) const noexcept {
        const auto [bottom, c] = follow(
            i, [this](unsigned level, size_type at) { return levels_[level].inverse_select(at); });
        return {bottom - start_of(c), c};
    }

    /// k counts from 0. Gives not_found if there are too few occurrences.
    [[nodiscard]] size_type select(size_type k, symbol_type c) const noexcept {
        if (k >= size()) {
            return not_found;
        }
        // Past its last occurrence, a symbol's path leaves its digit's stretch on some level.
        const code codeword = code_of(c);
        size_type i = start_of(c) + k;
        for (unsigned level = codeword.length; level-- > 0;) {
            const symbol_type d = digit(codeword, level);
            if (i >= starts_[level][d + 1]) {
                return not_found;
            }
            i = levels_[level].select(i - starts_[level][d], d);
        }
        return i;
    }

    void extract(size_type i, std::span<symbol_type> out) const {
        if (!out.empty()) {
            extract_from({}, i, out);
        }
    }

    void insert(size_type i, symbol_type c) {
        note(c, 1);
        insert_from(0, i, code_of(c));
    }

    /// Gives the symbol's place below its last level, which is start_of() plus its rank.
    ranked_symbol erase(size_type i) { return erase_from({}, i); }

    /// Needs from 1 to 64 symbols. Those that share a node move as one.
    void insert(size_type i, std::span<const symbol_type> symbols) {
        insert_from(0, i, symbols, low_mask_inclusive(static_cast<unsigned>(symbols.size())));
    }

    void erase(size_type i, std::span<symbol_type> out) {
        erase_from({}, i, out, low_mask_inclusive(static_cast<unsigned>(out.size())));
    }

    /// Where the occurrences of c start below its last level.
    [[nodiscard]] size_type start_of(symbol_type c) const noexcept {
        const code codeword = code_of(c);
        return descend(known_levels_,
                       known_levels_ > 1 && codeword.length > 1 ? prefixes_.before(key_of(c))
                                                                : starts_[0][digit(codeword, 0)],
                       codeword);
    }

    [[gnu::cold]] void check() const {
        levels_.check();
        for (unsigned level = 0; level < depth_; ++level) {
            const size_type length = starts_[level].back();
            require(is_shaped() || length == size(), "each level has every symbol");
            for (symbol_type d = 0; d < 1U << levels_.width(level); ++d) {
                require(starts_[level][d + 1] - starts_[level][d] == levels_[level].rank(length, d),
                        "each digit's stretch is as long as its count");
            }
        }
        const size_type keys = is_shaped()         ? shape_.codes.size()
                               : known_levels_ > 1 ? prefixes_.keys()
                                                   : 0;
        for (size_type key = 0; key < keys; ++key) {
            const auto c =
                static_cast<symbol_type>(is_shaped() ? key : key << bits_below(known_levels_ - 1));
            require(start_of(c) == descend(0, 0, code_of(c)),
                    "each prefix starts where a descent ends");
        }
    }

private:
    using digit_starts = std::array<size_type, (1U << most_digit_bits) + 1>;

    [[nodiscard]] unsigned bits_above(unsigned level) const noexcept {
        return levels_.width(0) + bits_below(0) - bits_below(level - 1);
    }

    [[nodiscard]] unsigned levels_within(double nodes) const noexcept {
        unsigned count = depth_;
        while (count > 1 && std::exp2(bits_above(count)) > nodes) {
            --count;
        }
        return count;
    }

    /// The order of the nodes below the known levels: in a regular tree, their digits in reverse.
    [[nodiscard]] size_type key_of(symbol_type c) const noexcept {
        size_type key = 0;
        for (unsigned level = is_shaped() ? 0 : known_levels_; level-- > 0;) {
            key = key << levels_.width(level) | digit({c, depth_}, level);
        }
        return is_shaped() ? c : key;
    }

    /// Adds to the count of c's prefix, modulo 2^64. The leaves below the first level come last, so
    /// no start depends on them.
    void note(symbol_type c, size_type amount) noexcept {
        if (known_levels_ > 1 && code_of(c).length > 1) {
            prefixes_.add(key_of(c), amount);
        }
    }

    /// Where position i of a level comes to lie below the code's last.
    [[nodiscard]] size_type descend(unsigned level, size_type i, code codeword) const noexcept {
        for (; level < codeword.length; ++level) {
            const symbol_type d = digit(codeword, level);
            i = starts_[level][d] + levels_[level].rank(i, d);
        }
        return i;
    }

    /// Descends along the digits that step(level, position) finds. Gives the last place and the
    /// symbol.
    template <class Step>
    [[nodiscard]] ranked_symbol follow(size_type i, Step step, node at = {}) const {
        while (at.level != ended) {
            const auto [rank, d] = step(at.level, i);
            i = starts_[at.level][d] + rank;
            at = child(at, d);
        }
        return {i, at.number};
    }

    void shift_starts(unsigned level, symbol_type d, size_type amount) noexcept {
        digit_starts& starts = starts_[level];
        for (std::int64_t after = 1; after < std::ssize(starts); ++after) {  // with no branch
            starts[static_cast<std::size_t>(after)] +=
                amount & static_cast<size_type>((d - after) >> 63);
        }
    }

    /// Needs no rank on the last level.
    void insert_from(unsigned level, size_type i, code codeword) {
        for (; level < codeword.length; ++level) {
            const symbol_type d = digit(codeword, level);
            if (level + 1 < codeword.length) {
                i = starts_[level][d] + levels_[level].insert(i, d);
            } else {
                levels_.insert(level, i, digit_batch::of(d));
            }
            shift_starts(level, d, 1);
        }
    }

    ranked_symbol erase_from(node at, size_type i) {
        const auto step = [this](unsigned level, size_type place) {
            const ranked_symbol erased = levels_[level].erase(place);
            shift_starts(level, erased.symbol, ~size_type{0});
            return erased;
        };
        const ranked_symbol erased = follow(i, step, at);
        note(erased.symbol, ~size_type{0});
        return erased;
    }

    /// `members` has a bit for each of the symbols that pass this node.
    void insert_from(unsigned level, size_type i, std::span<const symbol_type> symbols,
                     word members) {
        const symbol_type first = symbols[static_cast<unsigned>(std::countr_zero(members))];
        if (count_ones(members) == 1 || code_of(first).length == level) {
            insert_from(level, i, code_of(first));
            note(first, count_ones(members));
            return;
        }
        std::array<std::uint8_t, word_bits> member_digits;
        std::size_t count = 0;
        for (word rest = members; rest != 0; rest &= rest - 1) {
            const symbol_type c = symbols[static_cast<unsigned>(std::countr_zero(rest))];
            member_digits[count++] = static_cast<std::uint8_t>(digit(code_of(c), level));
        }
        const digit_batch digits = digit_batch::of(std::span(member_digits).first(count));
        levels_.insert(level, i, digits);
        for_digits(digits, members, [&](symbol_type d, word below) {
            shift_starts(level, d, count_ones(below));
            const bool ends =
                code_of(symbols[static_cast<unsigned>(std::countr_zero(below))]).length ==
                level + 1;
            insert_from(level + 1, ends ? 0 : starts_[level][d] + levels_[level].rank(i, d),
                        symbols, below);
        });
    }

    void erase_from(node at, size_type i, std::span<symbol_type> out, word members) {
        if (at.level == ended) {
            note(at.number, 0 - size_type{count_ones(members)});
            for (; members != 0; members &= members - 1) {
                out[static_cast<unsigned>(std::countr_zero(members))] = at.number;
            }
        } else if (count_ones(members) == 1) {
            out[static_cast<unsigned>(std::countr_zero(members))] = erase_from(at, i).symbol;
        } else {
            for_digits(levels_.erase(at.level, i, count_ones(members)), members,
                       [&](symbol_type d, word below) {
                           shift_starts(at.level, d, 0 - size_type{count_ones(below)});
                           const node next = child(at, d);
                           erase_from(next,
                                      next.level == ended
                                          ? 0
                                          : starts_[at.level][d] + levels_[at.level].rank(i, d),
                                      out, below);
                       });
        }
    }

    /// Calls use(d, those members whose digit is d) on each d that some have.
    template <class Use>
    void for_digits(const digit_batch& digits, word members, Use use) const {
        for (word rest = low_mask_inclusive(digits.size); rest != 0;) {
            const symbol_type d = digits[static_cast<unsigned>(std::countr_zero(rest))];
            rest ^= digits.places_of(d);
            use(d, kernels::native::deposit_bits(digits.places_of(d), members));
        }
    }

    /// The symbols at i, i + 1, ... of the node's level, all of which are in that node.
    void extract_from(node at, size_type i, std::span<symbol_type> out) const {
        const std::vector<std::uint8_t> digits = levels_.extract(at.level, i, out.size());
        digit_starts next{};
        for (const std::uint8_t d : digits) {
            ++next[d + 1U];
        }
        std::vector<symbol_type> sorted(out.size());
        for (symbol_type d = 0; d + 1 < next.size(); ++d) {
            const auto below = std::span(sorted).subspan(next[d], next[d + 1]);
            if (!below.empty() && child(at, d).level == ended) {
                std::ranges::fill(below, child(at, d).number);
            } else if (!below.empty()) {
                extract_from(child(at, d), starts_[at.level][d] + levels_[at.level].rank(i, d),
                             below);
            }
            next[d + 1] += next[d];
        }
        for (std::size_t place = 0; place < out.size(); ++place) {
            out[place] = sorted[next[digits[place]]++];
        }
    }

    Levels levels_;
    std::vector<digit_starts> starts_;  // of each digit, one level down
    unsigned known_levels_;
    prefix_starts<typename Levels::meter> prefixes_;
};

}  // namespace dynseq::detail
