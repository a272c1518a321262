// The text collection over the paper's string and over its predecessors.
#include <dynseq/paper/he_munro_string.hpp>

#include "baselines/prior_work/binary_wavelet.hpp"
#include "baselines/prior_work/gonzalez_navarro.hpp"
#include "experiments/adapters/paper_parameters.hpp"

namespace dynseq::bench {
namespace {

const registration collection(collection_info("fm-he-munro", "he-munro",
                                              superblock_parameters({"degree", "sums_degree",
                                                                     "arity", "chunk_length",
                                                                     "known_bytes"})),
                              build_paper_collection<he_munro_string>);

structure_info index_over(const std::string& string, std::vector<std::string_view> parameters) {
    parameters.insert(parameters.end(), {"chunk_length", "known_bytes"});
    structure_info info =
        collection_info("fm-" + string, string, superblock_parameters(std::move(parameters)));
    info.description = "in its string alone: " + info.description;
    info.is_reconstruction = true;
    return info;
}

const registration gonzalez_navarro_collection(
    index_over("gonzalez-navarro", {"arity", "schedule"}),
    build_paper_collection<prior::gonzalez_navarro_string<>>);

const registration binary_wavelet_collection(
    index_over("binary-wavelet", {}), build_paper_collection<prior::binary_wavelet_string<>>);

}  // namespace
}  // namespace dynseq::bench
