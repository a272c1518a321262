// The two strings that the paper improves on directly.
#include "baselines/prior_work/binary_wavelet.hpp"
#include "baselines/prior_work/gonzalez_navarro.hpp"
#include "experiments/adapters/paper_parameters.hpp"

namespace dynseq::bench {
namespace {

const registration gonzalez_navarro(
    {.name = "gonzalez-navarro",
     .description = "after Gonzalez and Navarro: a compressed string on red-black trees",
     .parameters = superblock_parameters({"arity", "chunk_length", "schedule"}),
     .reads_packed = true,
     .is_reconstruction = true,
     .counts_work = true},
    build_paper_string<prior::gonzalez_navarro_string<module_meter>>);

const registration binary_wavelet(
    {.name = "binary-wavelet",
     .description = "after Makinen and Navarro: a wavelet tree of compressed bit vectors",
     .parameters = superblock_parameters({"chunk_length"}),
     .reads_packed = true,
     .is_reconstruction = true,
     .counts_work = true},
    build_paper_string<prior::binary_wavelet_string<module_meter>>);

}  // namespace
}  // namespace dynseq::bench
