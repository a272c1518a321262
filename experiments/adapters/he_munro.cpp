// The paper's structures.
#include <dynseq/paper/he_munro_string.hpp>

#include "experiments/adapters/paper_parameters.hpp"

namespace dynseq::bench {
namespace {

structure_info string_info(const char* name, const char* description,
                           std::vector<std::string_view> parameters) {
    return {.name = name,
            .description = description,
            .operations = string_operations.with(range_queries),
            .parameters = superblock_parameters(std::move(parameters)),
            .reads_packed = true};
}

template <template <class> class Design>
part_registration uncompressed(const char* name, const char* description) {
    return {string_info(name, description, {"degree", "sums_degree", "arity"}),
            DYNSEQ_TIMED(build_paper_string<basic_paper_string<Design<no_meter>>>),
            DYNSEQ_METERED(build_paper_string<basic_paper_string<Design<work_meter>>>)};
}

template <template <class> class Design>
part_registration paper_sums(const char* name, const char* description) {
    return {{.name = name,
             .description = description,
             .task = problem::sums,
             .parameters = superblock_parameters({"degree"})},
            DYNSEQ_TIMED(build_paper_sums<basic_cspsi<Design<no_meter>>>),
            DYNSEQ_METERED(build_paper_sums<basic_cspsi<Design<work_meter>>>)};
}

const part_registration theorem(
    string_info("he-munro", "He and Munro's Theorem 1: compressed, with worst-case updates",
                {"degree", "sums_degree", "arity", "chunk_length"}),
    DYNSEQ_FIRST_LOOK(build_paper_string<he_munro_string>),
    DYNSEQ_METERED(build_paper_string<basic_paper_string<he_munro_design<work_meter>>>));

const part_registration plain =
    uncompressed<he_munro_plain_design>("he-munro-plain", "he-munro without compression");

const part_registration amortized = uncompressed<he_munro_amortized_design>(
    "he-munro-amortized", "he-munro without compression or deamortization");

/// It differs from gonzalez-navarro in nothing but its tree and its L.
struct doubling_design
    : detail::string_design<amortized_design<>, detail::balanced_string, detail::compressed_leaf> {
    [[maybe_unused]] static constexpr auto schedule = detail::rebuild_schedule::by_length;
};

const part_registration doubling(
    string_info("he-munro-doubling",
                "he-munro with amortized splits, rebuilt in steps once n has doubled or halved",
                {"degree", "sums_degree", "arity", "chunk_length"}),
    DYNSEQ_TIMED(build_paper_string<basic_paper_string<doubling_design>>));

const part_registration collection(collection_info("fm-he-munro", "he-munro",
                                                   superblock_parameters({"degree", "sums_degree",
                                                                          "arity", "chunk_length",
                                                                          "known_bytes"})),
                                   DYNSEQ_TIMED(build_paper_collection<he_munro_string>));

const part_registration sums =
    paper_sums<worst_case_design>("cspsi-btree", "He and Munro's CSPSI, with worst-case updates");

const part_registration amortized_sums =
    paper_sums<amortized_design>("cspsi-btree-amortized", "cspsi-btree without deamortization");

}  // namespace
}  // namespace dynseq::bench
