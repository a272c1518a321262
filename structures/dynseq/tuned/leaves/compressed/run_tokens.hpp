// The tokens of a compressed leaf. Each holds a fill, which is a run of one digit, and the number
// of the leaf's literals that follow that run.
//
//     | fill's length | number of literals | fill's digit |
//
// Tokens have 16 bits, or 64 in a leaf with very long runs, and the header says where the first two
// fields meet. What is too long for one token takes several. No token is empty, and erasing never
// takes another. The room after the last holds zeros.
#pragma once

#include <dynseq/kernels/portable.hpp>
#include <dynseq/tuned/leaves/compressed/leaf_layout.hpp>
#include <dynseq/tuned/leaves/leaf_view.hpp>

namespace dynseq::detail {

struct run_token {
    [[nodiscard]] size_type size() const noexcept { return fill + literals; }

    /// head() is the token's first `count` digits, and tail() is the others.
    [[nodiscard]] run_token head(size_type count) const noexcept {
        const size_type in_fill = count < fill ? count : fill;
        return {digit, in_fill, count - in_fill};
    }
    [[nodiscard]] run_token tail(size_type count) const noexcept {
        return {digit, fill - head(count).fill, literals - head(count).literals};
    }

    symbol_type digit;
    size_type fill;  // the length of the run
    size_type literals;
};

template <class Kernels>
class run_tokens {
    using key = kernels::token_key;

public:
    /// A position, by the token that has it or ends at it.
    struct spot {
        unsigned index;
        run_token token;
        size_type within;  // the position's offset in the token
        size_type position;
        unsigned literals;  // before the position
        size_type fills;    // before the position, the digits in fills of the digit asked for
    };

    /// Tokens take whole vectors of 32 bytes, as the kernels read them so.
    static unsigned words_for(size_type tokens, unsigned token_bytes) noexcept {
        return static_cast<unsigned>(divide_up<size_type>(tokens * token_bytes, 32) * 4);
    }

    /// `length` is that of the leaf.
    run_tokens(leaf_layout leaf, size_type length) noexcept
        : leaf_(leaf),
          header_(leaf.header()),
          fields_{header_.digit_bits, header_.literal_bits},
          length_(length) {}

    [[nodiscard]] unsigned count() const noexcept { return header_.tokens; }
    [[nodiscard]] size_type most_literals() const noexcept {
        return low_mask(fields_.literal_bits);
    }
    [[nodiscard]] size_type most_fill() const noexcept {
        return low_mask(8 * header_.token_bytes - fields_.digit_bits - fields_.literal_bits);
    }

    [[nodiscard]] run_token at(unsigned index) const noexcept {
        const word packed = is_wide() ? wide()[index] : narrow()[index];
        return {fields_.digit_of(packed), fields_.fill_of(packed), fields_.literals_of(packed)};
    }

    /// The spot of digit x among those that Key counts, or with a `step` of 1 the spot after it.
    /// `fills` is the total of c in fills, or no_total. Needs a token.
    template <key Key = key::size>
    [[nodiscard, gnu::always_inline]] spot seek_inline(size_type x, symbol_type c, size_type fills,
                                                       size_type step = 0) const noexcept {
        const kernels::token_sums all{length_, leaf_.literals(), fills};
        const bool from_back = (fills != no_total) & (x > all.of(Key) / 2);
        if (is_wide()) [[unlikely]] {
            const auto [index, start] = seek_wide<Key>(x, c, from_back, fills);
            return spot_at<Key>(index, start.size, start.literals, start.fills, x + step, c);
        }
        const auto [index, start] =
            Kernels::template seek_token<Key>(narrow(), count(), fields_, x, c, from_back, all);
        return spot_at<Key>(index, start.size, start.literals, start.fills, x + step, c);
    }

    /// seek_inline() as a call, for all but the hottest paths.
    template <key Key = key::size>
    [[nodiscard, gnu::noinline]] spot seek(size_type x, symbol_type c, size_type fills,
                                           size_type step = 0) const noexcept {
        return seek_inline<Key>(x, c, fills, step);
    }

    /// The spot of any position up to the length, in the token of the digit before it.
    [[nodiscard]] spot after(size_type i, symbol_type c, size_type fills) const noexcept {
        return seek(i - (i > 0 ? 1 : 0), c, fills, i > 0 ? 1 : 0);
    }
    [[nodiscard, gnu::always_inline]] spot after_inline(size_type i, symbol_type c,
                                                        size_type fills) const noexcept {
        return seek_inline(i - (i > 0 ? 1 : 0), c, fills, i > 0 ? 1 : 0);
    }

    /// The spot that after() gives, found by trying the token of the last insert first. With
    /// no_rank for `fills`, they are not counted.
    [[nodiscard, gnu::always_inline]] spot for_insert(size_type i, symbol_type c,
                                                      size_type fills) const noexcept {
        leaf_finger& last = header_.finger;
        const bool is_counted = fills != no_rank;
        if ((last.is_set != 0) & (i - 1 - last.position < at(last.index).size()) &
            (last.digit == c || fills == 0 || !is_counted)) {
            return spot_at<key::size>(last.index, last.position, last.literals,
                                      fills == 0 ? 0 : last.fills, i, c);
        }
        const spot found = after_inline(i, c, fills);
        const run_token before = found.token.head(found.within);
        last = {static_cast<std::uint32_t>(i - found.within),
                static_cast<std::uint32_t>(found.fills - (before.digit == c ? before.fill : 0)),
                static_cast<std::uint16_t>(found.literals - before.literals),
                static_cast<std::uint16_t>(found.index),
                static_cast<std::uint16_t>(is_counted ? c : 16),
                static_cast<std::uint16_t>(i >> 32 == 0)};
        return found;
    }

    /// Adds one c to a fill of c that reaches the spot, if there is one.
    [[nodiscard, gnu::always_inline]] bool lengthen(const spot& where,
                                                    symbol_type c) const noexcept {
        const bool is_next = where.within == where.token.size() && where.index + 1 < count() &&
                             (where.token.digit != c || where.token.literals > 0);
        run_token token = is_next ? at(where.index + 1) : where.token;
        if (token.digit != c || token.fill == 0 || (!is_next && where.within > token.fill)) {
            return false;
        }
        const unsigned index = where.index + (is_next ? 1 : 0);
        if (token.fill++ == most_fill()) [[unlikely]] {
            open(index, 1);
            set(index + 1, token.tail(token.fill / 2));
            token = token.head(token.fill / 2);
        }
        set(index, token);
        return true;
    }

    /// Counts one more literal at the spot. A token is split if the spot is inside its fill, or if
    /// its count of literals is at the limit.
    [[gnu::always_inline]] void add_literal(const spot& where) const noexcept {
        run_token token = where.token;
        if (where.within < token.fill || token.literals == most_literals()) {
            const size_type cut =
                where.within < token.fill ? where.within : token.fill + token.literals / 2;
            open(where.index, 1);
            set(where.index + 1, token.tail(cut));
            token = token.head(cut);
        }
        ++token.literals;
        set(where.index, token);
    }

    /// The most tokens that add_fill() adds.
    [[nodiscard]] size_type tokens_for(size_type length) const noexcept {
        return (length - 1) / most_fill() + 2;
    }

    [[gnu::noinline]] void add_fill(unsigned index, size_type within, symbol_type c,
                                    size_type length) const noexcept {
        header_.finger = {};
        run_token left = at(index).head(within);
        run_token right = at(index).tail(within);
        if (left.digit == c && left.literals == 0) {
            length += std::exchange(left.fill, 0) + std::exchange(right.fill, 0);
        }
        auto parts = static_cast<unsigned>((length - 1) / most_fill() + 1);
        open(index, parts - 1 + (left.size() > 0 ? 1 : 0) + (right.fill > 0 ? 1 : 0));
        if (left.size() > 0) {
            set(index++, left);
        }
        for (; parts > 0; length -= length / parts--) {
            set(index++, {c, length / parts, parts == 1 && right.fill == 0 ? right.literals : 0});
        }
        if (right.fill > 0) {
            set(index, right);
        }
    }

    /// Takes out the digit that seek() has found.
    void erase(const spot& where) const noexcept {
        run_token token = where.token;
        size_type& field = where.within < token.fill ? token.fill : token.literals;
        --field;
        header_.finger = {};
        leaf_.spend_budget(1);
        set(where.index, token);
        if (field == 0) {
            join(where.index + 1);
            join(where.index);
        }
    }

    /// Takes out the digits from one spot up to another.
    void erase(const spot& first, const spot& last) const noexcept {
        run_token left = first.token.head(first.within);
        const run_token right = last.token.tail(last.within);
        if (first.index == last.index) {
            left = {left.digit, left.fill + right.fill, left.literals + right.literals};
        } else {
            set(last.index, right);
            close(first.index + 1, last.index - first.index - 1);
        }
        set(first.index, left);
        header_.finger = {};
        leaf_.spend_budget(static_cast<size_type>(std::bit_width(last.position - first.position)));
        for (unsigned index = first.index + 3; index-- > first.index;) {
            join(index);
        }
    }

    /// Writes tokens at the end, as many as it takes. Needs room for them.
    void append(run_token token) const noexcept {
        while (token.size() > 0) {
            const run_token part = token.head(
                token.fill > most_fill() ? most_fill()
                                         : token.fill + std::min(token.literals, most_literals()));
            set(header_.tokens++, part);
            token = token.tail(part.size());
        }
    }

    /// Needs room for the tokens. They may hold anything.
    [[nodiscard, gnu::cold]] bool is_sound() const noexcept {
        size_type left = count() == 0 ? length_ - leaf_.literals() : length_;
        size_type literals = count() == 0 ? leaf_.literals() : 0;
        size_type laid_out = leaf_.literals();
        run_token run{};
        for (unsigned index = 0; index < count(); ++index) {
            const run_token token = at(index);
            if (token.size() == 0 || token.size() > std::exchange(left, left - token.size())) {
                return false;
            }
            const size_type had = run.digit == token.digit && run.literals == 0 ? run.fill : 0;
            run = {token.digit, std::min<size_type>(had + token.fill, long_run), token.literals};
            laid_out += run.fill - had;
            literals += token.literals;
        }
        const auto* const bytes = reinterpret_cast<const std::uint8_t*>(wide());
        return left == 0 && literals == leaf_.literals() && laid_out <= detail::most_literals &&
               std::all_of(bytes + count() * header_.token_bytes,
                           bytes + leaf_.words_in(leaf_layout::token_section) * sizeof(word),
                           [](std::uint8_t each) { return each == 0; }) &&
               has_sound_finger();
    }

    void set(unsigned index, run_token token) const noexcept {
        const word packed = (token.fill << fields_.literal_bits | token.literals)
                                << fields_.digit_bits |
                            token.digit;
        if (is_wide()) {
            wide()[index] = packed;
        } else {
            narrow()[index] = static_cast<std::uint16_t>(packed);
        }
    }

private:
    [[nodiscard]] bool is_wide() const noexcept { return header_.token_bytes == sizeof(word); }
    [[nodiscard]] word* wide() const noexcept { return leaf_.section(leaf_layout::token_section); }
    [[nodiscard]] std::uint16_t* narrow() const noexcept {
        return reinterpret_cast<std::uint16_t*>(wide());
    }

    template <key Key>
    [[nodiscard, gnu::noinline]] kernels::token_place seek_wide(size_type x, symbol_type c,
                                                                bool from_back,
                                                                size_type fills) const noexcept {
        return Kernels::template seek_token<Key>(wide(), count(), fields_, x, c, from_back,
                                                 {length_, leaf_.literals(), fills});
    }

    /// The spot of x in token `index`. The sums before the token are separate arguments, which
    /// keeps them in registers.
    template <key Key>
    [[nodiscard, gnu::always_inline]] spot spot_at(unsigned index, size_type size,
                                                   size_type literals, size_type fills, size_type x,
                                                   symbol_type c) const noexcept {
        const run_token token = at(index);
        const size_type within = Key == key::size    ? x - size
                                 : Key == key::fills ? x - fills
                                                     : x - literals + token.fill;
        const size_type in_fill = within < token.fill ? within : token.fill;
        return {index,
                token,
                within,
                size + within,
                static_cast<unsigned>(literals + within - in_fill),
                fills + (in_fill & (0 - size_type{token.digit == c}))};
    }

    [[nodiscard]] bool has_sound_finger() const noexcept {
        const leaf_finger last = header_.finger;
        if (count() == 0 || last.is_set == 0 || last.position >= length_) {
            return last.is_set == 0 && last.index < std::max(count(), 1U);
        }
        const spot found = seek(last.position, last.digit % 16, no_total);
        return found.index == last.index && found.within == 0 && found.literals == last.literals &&
               (last.digit >= 16 || found.fills == last.fills);
    }

    void move(unsigned from, unsigned to, unsigned moved) const noexcept {
        const std::size_t bytes = header_.token_bytes;
        auto* const first = reinterpret_cast<std::uint8_t*>(wide());
        Kernels::meter::count(work::words, (count() - from) * bytes / sizeof(word));
        std::memmove(first + to * bytes, first + from * bytes, (count() - from) * bytes);
        header_.tokens = static_cast<std::uint16_t>(count() + to - from);
        leaf_.spend_budget(8 * bytes * moved);
    }

    [[gnu::noinline]] void open(unsigned index, unsigned added) const noexcept {
        move(index, index + added, added);
    }

    [[gnu::noinline]] void close(unsigned index, unsigned removed) const noexcept {
        move(index + removed, index, removed);
        for (unsigned spare = count(); spare < count() + removed; ++spare) {
            set(spare, {});
        }
    }

    /// Drops a token that is empty, or else makes one of it and the one before it if they fit.
    [[gnu::noinline]] void join(unsigned index) const noexcept {
        if (index >= count()) {
            return;
        }
        const run_token second = at(index);
        if (second.size() > 0) {
            if (index == 0) {
                return;
            }
            const run_token first = at(index - 1);
            const run_token both{first.fill > 0 ? first.digit : second.digit,
                                 first.fill + second.fill, first.literals + second.literals};
            if ((second.fill > 0 && (first.literals > 0 || both.digit != second.digit)) ||
                both.fill > most_fill() || both.literals > most_literals()) {
                return;
            }
            set(index - 1, both);
        }
        close(index, 1);
    }

    leaf_layout leaf_;
    leaf_header& header_;
    kernels::token_fields fields_;
    size_type length_;
};

}  // namespace dynseq::detail
