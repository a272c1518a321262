// The strings and partial sums that the paper improves on.
#include "baselines/prior_work/binary_wavelet.hpp"
#include "baselines/prior_work/gonzalez_navarro.hpp"
#include "baselines/prior_work/gupta.hpp"
#include "baselines/prior_work/lee_park.hpp"
#include "experiments/adapters/paper_parameters.hpp"

namespace dynseq::bench {
namespace {

const part_registration red_black(
    {.name = "cspsi-red-black",
     .description = "after Gonzalez and Navarro: a CSPSI on a red-black tree",
     .task = problem::sums,
     .parameters = superblock_parameters({"schedule"}),
     .is_reconstruction = true},
    DYNSEQ_TIMED(build_paper_sums<prior::red_black_cspsi<>>),
    DYNSEQ_METERED(build_paper_sums<prior::red_black_cspsi<work_meter>>));

const part_registration gonzalez_navarro(
    {.name = "gonzalez-navarro",
     .description = "after Gonzalez and Navarro: a compressed string on red-black trees",
     .parameters = superblock_parameters({"arity", "chunk_length", "schedule"}),
     .reads_packed = true,
     .is_reconstruction = true},
    DYNSEQ_FIRST_LOOK(build_paper_string<prior::gonzalez_navarro_string<>>),
    DYNSEQ_METERED(build_paper_string<prior::gonzalez_navarro_string<work_meter>>));

const part_registration binary_wavelet(
    {.name = "binary-wavelet",
     .description = "after Makinen and Navarro: a wavelet tree of compressed bit vectors",
     .parameters = superblock_parameters({"chunk_length"}),
     .reads_packed = true,
     .is_reconstruction = true},
    DYNSEQ_FIRST_LOOK(build_paper_string<prior::binary_wavelet_string<>>),
    DYNSEQ_METERED(build_paper_string<prior::binary_wavelet_string<work_meter>>));

const part_registration makinen_navarro(
    {.name = "makinen-navarro",
     .description = "after Makinen and Navarro: binary-wavelet at any arity",
     .parameters = superblock_parameters({"arity", "chunk_length"}),
     .reads_packed = true,
     .is_reconstruction = true},
    DYNSEQ_TIMED(build_paper_string<prior::makinen_navarro_string<>>));

const part_registration lee_park(
    {.name = "lee-park",
     .description = "after Lee and Park: packed blocks, with their counts in bit vectors",
     .parameters = superblock_parameters({"arity"}),
     .reads_packed = true,
     .is_reconstruction = true},
    DYNSEQ_TIMED(build_paper_string<prior::lee_park_string<>>),
    DYNSEQ_METERED(build_paper_string<prior::lee_park_string<work_meter>>));

template <class Meter>
std::unique_ptr<subject> build_gupta(const source& from) {
    return make_string_from<prior::gupta_string<Meter>>(from, from.params.real("epsilon"));
}

const part_registration gupta(
    {.name = "gupta",
     .description = "after Gupta et al.: a static string, and a record of its edits",
     .parameters = {parameter::real("epsilon", 0.5, 0.33, 1,
                                    "it is rebuilt after n^(1 - epsilon) updates")},
     .reads_packed = true,
     .is_reconstruction = true},
    DYNSEQ_TIMED(build_gupta<no_meter>), DYNSEQ_METERED(build_gupta<work_meter>));

structure_info index_over(const std::string& string, std::vector<std::string_view> parameters) {
    parameters.insert(parameters.end(), {"chunk_length", "known_bytes"});
    structure_info info =
        collection_info("fm-" + string, string, superblock_parameters(std::move(parameters)));
    info.description = "in its string alone: " + info.description;
    info.is_reconstruction = true;
    return info;
}

const part_registration gonzalez_navarro_collection(
    index_over("gonzalez-navarro", {"arity", "schedule"}),
    DYNSEQ_TIMED(build_paper_collection<prior::gonzalez_navarro_string<>>));

const part_registration binary_wavelet_collection(
    index_over("binary-wavelet", {}),
    DYNSEQ_TIMED(build_paper_collection<prior::binary_wavelet_string<>>));

}  // namespace
}  // namespace dynseq::bench
