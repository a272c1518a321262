// Any form of the kernels, reporting to work_meter. A string built on these counts its work.
#pragma once

#include <dynseq/kernels/portable.hpp>

namespace dynseq::kernels {

template <class Kernels>
struct metered : Kernels {
    using meter = work_meter;

    template <class T, std::size_t N>
    static unsigned last_at_most(const std::array<T, N>& row, T x) noexcept {
        visit(sizeof row);
        return Kernels::last_at_most(row, x);
    }

    template <int Delta, class T, std::size_t N>
    static void add_after(std::array<T, N>& row, unsigned index) noexcept {
        visit(sizeof row);
        Kernels::template add_after<Delta>(row, index);
    }

    template <class Width>
    static word matches(const word* group, Width width, symbol_type c) noexcept {
        meter::count(work::words, width);
        return Kernels::matches(group, width, c);
    }

    template <class Width>
    static unsigned count(const word* words, unsigned groups, Width width, symbol_type c) noexcept {
        meter::count(work::words, std::size_t{groups} * width);
        return Kernels::count(words, groups, width, c);
    }

    template <unsigned Groups, unsigned W>
    static unsigned count_beside(const word* words, unsigned i, unsigned after,
                                 fixed_width<W> width, symbol_type c) noexcept {
        meter::count(work::words, Groups * W);
        return Kernels::template count_beside<Groups>(words, i, after, width, c);
    }

    template <class Width>
    static void insert_symbol(word* words, unsigned groups, Width width, unsigned i,
                              symbol_type c) noexcept {
        meter::count(work::words, std::size_t{groups - i / detail::word_bits} * width);
        Kernels::insert_symbol(words, groups, width, i, c);
    }

    template <class Width>
    static void erase_symbol(word* words, unsigned groups, Width width, unsigned i) noexcept {
        meter::count(work::words, std::size_t{groups - i / detail::word_bits} * width);
        Kernels::erase_symbol(words, groups, width, i);
    }

    template <token_key Key, class Token>
    static token_place seek_token(const Token* tokens, unsigned count, token_fields fields,
                                  size_type x, symbol_type c, bool from_back,
                                  token_sums all) noexcept {
        const token_place found =
            Kernels::template seek_token<Key>(tokens, count, fields, x, c, from_back, all);
        const unsigned passed = from_back ? count - found.index : found.index;
        meter::count(work::words, passed * sizeof(Token) / sizeof(word) + 1);
        return found;
    }

private:
    static void visit(std::size_t bytes) noexcept {
        meter::count(work::nodes);
        meter::count(work::words, bytes / sizeof(word));
    }
};

}  // namespace dynseq::kernels
