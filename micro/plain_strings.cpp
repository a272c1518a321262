#include <dynseq/tuned/dynamic_string.hpp>

#include "micro/string_calls.hpp"

namespace dynseq::micro {
namespace {

[[maybe_unused]] const bool has_plain_strings =
    add_string<dynamic_string>("dynamic_string", {words, long_runs, wide_symbols}) &&
    add_string<bit_vector>("bit_vector", {random_bits, sparse_bits});

}  // namespace
}  // namespace dynseq::micro
