// The compressed string.
#include <dynseq/tuned/bit_vector.hpp>

#include "experiments/adapters/module_kernels.hpp"

namespace dynseq::bench {
namespace {

using leaves = compressed_tuning<module_kernels>;

const registration compressed_leaves(
    {.name = "tuned-compressed",
     .description = "dynseq::compressed_string",
     .operations = string_operations.with(range_queries),
     .reads_packed = true,
     .counts_work = true},
    [](const source& from) {
        return from.sigma != 2 ? make_string_from<basic_dynamic_string<leaves>>(from)
                               : make_string_from<basic_bit_vector<leaves>>(from);
    });

}  // namespace
}  // namespace dynseq::bench
