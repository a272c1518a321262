// Samples at every so many bytes of a text: a bit vector marks their rows, and a second string has
// their numbers in row order. The bit vector leaves out zeros at its end, so without samples it is
// empty, and a row costs nothing.
#pragma once

#include <dynseq/index/string_steps.hpp>

namespace dynseq::detail {

inline size_type checked_rate(size_type rate) {
    if (rate == 0 || rate > max_sigma) {
        refuse<std::invalid_argument>("the sample rate must be between 1 and 2^32, not {}", rate);
    }
    return rate;
}

// With strings whose erase cannot fail, these two add the row or, if they throw, nothing.

template <class String>
void add_unmarked(String& marks, size_type row) {
    if (row < marks.size()) {
        marks.insert(row, 0);
    }
}

template <class String, class Numbers>
void add_marked(String& marks, Numbers& numbers, size_type row, size_type number) {
    pad(marks, row);
    const size_type rank = insert_and_rank(marks, row, 1);
    or_undo([&] { numbers.insert(rank, number); }, [&] { marks.erase(row); });
}

template <class String, class Numbers>
void remove_mark(String& marks, Numbers& numbers, size_type row) {
    if (row < marks.size() && marks.erase(row) == 1) {
        numbers.erase(marks.rank(row, 1));
    }
}

}  // namespace dynseq::detail
