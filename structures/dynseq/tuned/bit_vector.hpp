#pragma once

#include <dynseq/basics/checked_string.hpp>
#include <dynseq/storage/storable.hpp>
#include <dynseq/tuned/records/string_records.hpp>
#include <dynseq/tuned/tuning.hpp>
#include <dynseq/tuned/wavelet/wavelet_tree.hpp>
#include <initializer_list>
#include <stdexcept>
#include <utility>

namespace dynseq {

/// dynamic_string at sigma = 2, with the alphabet fixed at compile time.
template <class Tuning>
class basic_bit_vector
    : public detail::checked_string<detail::wavelet_tree<Tuning, 1>>,
      public detail::storable<basic_bit_vector<Tuning>, detail::archive_kind::string> {
public:
    DYNSEQ_TAGGED basic_bit_vector() : basic_bit_vector::checked_string(2) {}

    /// Reads the range, of zeros and ones, once, in linear time.
    template <integer_range R>
        requires(!std::derived_from<std::remove_cvref_t<R>, basic_bit_vector>)
    DYNSEQ_TAGGED explicit basic_bit_vector(R&& bits) : basic_bit_vector() {
        this->fill(std::forward<R>(bits));
    }

    DYNSEQ_TAGGED basic_bit_vector(std::initializer_list<int> bits) : basic_bit_vector() {
        this->fill(bits);
    }

    /// The constructors of dynamic_string, for generic code. The argument is sigma, not a length.
    DYNSEQ_TAGGED explicit basic_bit_vector(size_type sigma) : basic_bit_vector() {
        if (sigma != 2) {
            throw std::invalid_argument("dynseq: the sigma of a bit_vector is 2, not " +
                                        std::to_string(sigma));
        }
    }

    template <integer_range R>
    DYNSEQ_TAGGED basic_bit_vector(size_type sigma, R&& bits) : basic_bit_vector(sigma) {
        this->fill(std::forward<R>(bits));
    }

    DYNSEQ_TAGGED_COPIES(basic_bit_vector);

private:
    friend typename basic_bit_vector::storable;

    DYNSEQ_TAGGED void write_to(detail::archive_writer& out) const {
        detail::write_string(out, *this);
    }

    DYNSEQ_TAGGED static basic_bit_vector read_from(detail::archive_reader& in) {
        return detail::read_string<basic_bit_vector>(in, 2);
    }
};

using bit_vector = basic_bit_vector<default_tuning<>>;

/// compressed_string at sigma = 2. Its space follows the entropy, or the runs where those are long.
using compressed_bit_vector = basic_bit_vector<compressed_tuning<>>;

#ifdef DYNSEQ_COMPILED
extern template class detail::wavelet_tree<default_tuning<>, 1>;
extern template class detail::wavelet_tree<compressed_tuning<>, 1>;
#endif

}  // namespace dynseq
