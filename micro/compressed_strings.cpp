#include <dynseq/tuned/dynamic_string.hpp>

#include "micro/string_calls.hpp"

namespace dynseq::micro {
namespace {

[[maybe_unused]] const bool has_compressed_strings =
    add_string<compressed_string>("compressed_string",
                                  {words, short_runs, long_runs, wide_symbols}) &&
    add_string<compressed_bit_vector>("compressed_bit_vector", {random_bits, sparse_bits});

}  // namespace
}  // namespace dynseq::micro
