#include <dynseq/paper/he_munro_string.hpp>

#include "micro/string_calls.hpp"

namespace dynseq::micro {
namespace {

[[maybe_unused]] const bool has_paper_strings =
    add_string<he_munro_string>("he_munro_string", {words, sparse_bits, long_runs}, 100'000) &&
    add_string<he_munro_plain_string>("he_munro_plain_string", {words}, 100'000) &&
    add_string<he_munro_amortized_string>("he_munro_amortized_string", {words}, 100'000);

}  // namespace
}  // namespace dynseq::micro
