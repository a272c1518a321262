// Any form of the kernels, reporting to work_meter. A string built on these counts its work.
#pragma once

#include <dynseq/tuned/kernels/portable.hpp>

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

    template <unsigned Zeros, unsigned Ones>
    static run_place seek_run(const word* words, unsigned count, unsigned split,
                              unsigned x) noexcept {
        const run_place found = Kernels::template seek_run<Zeros, Ones>(words, count, split, x);
        meter::count(work::words, found.token / sizeof(word) + 1);
        return found;
    }

private:
    static void visit(std::size_t bytes) noexcept {
        meter::count(work::nodes);
        meter::count(work::words, bytes / sizeof(word));
    }
};

}  // namespace dynseq::kernels
