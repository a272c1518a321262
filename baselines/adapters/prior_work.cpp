// The other strings of the paper's Table 1, and the partial sums that it improves on.
#include "baselines/prior_work/binary_wavelet.hpp"
#include "baselines/prior_work/gonzalez_navarro.hpp"
#include "baselines/prior_work/gupta.hpp"
#include "baselines/prior_work/lee_park.hpp"
#include "experiments/adapters/paper_parameters.hpp"

namespace dynseq::bench {
namespace {

const registration red_black(
    {.name = "cspsi-red-black",
     .description = "after Gonzalez and Navarro: a CSPSI on a red-black tree",
     .task = problem::sums,
     .parameters = superblock_parameters({"schedule"}),
     .is_reconstruction = true,
     .counts_work = true},
    build_paper_sums<prior::red_black_cspsi<module_meter>>);

const registration makinen_navarro(
    {.name = "makinen-navarro",
     .description = "after Makinen and Navarro: binary-wavelet at any arity",
     .parameters = superblock_parameters({"arity", "chunk_length"}),
     .reads_packed = true,
     .is_reconstruction = true,
     .counts_work = true},
    build_paper_string<prior::makinen_navarro_string<module_meter>>);

const registration lee_park(
    {.name = "lee-park",
     .description = "after Lee and Park: packed blocks, with their counts in bit vectors",
     .parameters = superblock_parameters({"arity"}),
     .reads_packed = true,
     .is_reconstruction = true,
     .counts_work = true},
    build_paper_string<prior::lee_park_string<module_meter>>);

std::unique_ptr<subject> build_gupta(const source& from) {
    return make_string_from<prior::gupta_string<module_meter>>(from, from.params.real("epsilon"));
}

const registration gupta(
    {.name = "gupta",
     .description = "after Gupta et al.: a static string, and a record of its edits",
     .parameters = {parameter::real("epsilon", 0.5, 0.33, 1,
                                    "it is rebuilt after n^(1 - epsilon) updates")},
     .reads_packed = true,
     .is_reconstruction = true,
     .counts_work = true},
    build_gupta);

}  // namespace
}  // namespace dynseq::bench
