#pragma once

#include <dynseq/basics/checked_string.hpp>
#include <dynseq/storage/storable.hpp>
#include <dynseq/tuned/records/string_records.hpp>
#include <dynseq/tuned/tuning.hpp>
#include <dynseq/tuned/wavelet/wavelet_tree.hpp>
#include <initializer_list>
#include <utility>

namespace dynseq {

/// A string over [0, sigma) in about ceil(lg sigma) bits per symbol, or fewer if some symbols are
/// frequent. Every query and update takes O(lg n) time per four bits of the symbol, in the worst
/// case. checked_string has the operations.
template <class Tuning>
class basic_dynamic_string
    : public detail::checked_string<detail::wavelet_tree<Tuning>>,
      public detail::storable<basic_dynamic_string<Tuning>, detail::archive_kind::string> {
public:
    /// Needs 1 <= sigma <= 2^32. Allocates nothing.
    DYNSEQ_TAGGED explicit basic_dynamic_string(size_type sigma)
        : basic_dynamic_string::checked_string(sigma) {}

    /// Reads the range once, in linear time. Needs each symbol in [0, sigma).
    template <integer_range R = std::initializer_list<std::int64_t>>
    DYNSEQ_TAGGED basic_dynamic_string(size_type sigma, R&& symbols) : basic_dynamic_string(sigma) {
        this->fill(std::forward<R>(symbols));
    }

    DYNSEQ_TAGGED_COPIES(basic_dynamic_string);

private:
    friend typename basic_dynamic_string::storable;

    DYNSEQ_TAGGED void write_to(detail::archive_writer& out) const {
        detail::write_string(out, *this);
    }

    DYNSEQ_TAGGED static basic_dynamic_string read_from(detail::archive_reader& in) {
        return detail::read_string<basic_dynamic_string>(in);
    }
};

using dynamic_string = basic_dynamic_string<default_tuning<>>;

/// A string that takes about the entropy of each stretch of the text, or space in proportion to its
/// runs where those are long. It needs no frequencies in advance.
using compressed_string = basic_dynamic_string<compressed_tuning<>>;

#ifdef DYNSEQ_COMPILED
extern template class detail::wavelet_tree<default_tuning<>>;
extern template class detail::wavelet_tree<compressed_tuning<>>;
extern template class detail::leaf_records<default_tuning<>>;
extern template class detail::leaf_records<compressed_tuning<>>;
#endif

}  // namespace dynseq
