// The paper's string.
#include <dynseq/paper/he_munro_string.hpp>

#include "experiments/adapters/paper_parameters.hpp"

namespace dynseq::bench {
namespace {

const registration theorem(
    paper_string_info("he-munro", "He and Munro's Theorem 1: compressed, with worst-case updates",
                      {"degree", "sums_degree", "arity", "chunk_length", "schedule"}),
    build_paper_string<basic_paper_string<he_munro_design<module_meter>>>);

}  // namespace
}  // namespace dynseq::bench
