// The paper's string without some of its devices, and its partial sums.
#include <dynseq/paper/he_munro_string.hpp>

#include "experiments/adapters/paper_parameters.hpp"

namespace dynseq::bench {
namespace {

template <template <class> class Design>
registration uncompressed(const char* name, const char* description) {
    return {paper_string_info(name, description, {"degree", "sums_degree", "arity"}),
            build_paper_string<basic_paper_string<Design<module_meter>>>};
}

template <template <class> class Design>
registration paper_sums(const char* name, const char* description) {
    return {{.name = name,
             .description = description,
             .task = problem::sums,
             .parameters = superblock_parameters({"degree"}),
             .counts_work = true},
            build_paper_sums<basic_cspsi<Design<module_meter>>>};
}

const registration plain =
    uncompressed<he_munro_plain_design>("he-munro-plain", "he-munro without compression");

const registration amortized = uncompressed<he_munro_amortized_design>(
    "he-munro-amortized", "he-munro without compression or deamortization");

/// A design that differs from gonzalez-navarro only in its tree and its L.
struct doubling_design : detail::string_design<amortized_design<module_meter>,
                                               detail::balanced_string, detail::compressed_leaf> {
    [[maybe_unused]] static constexpr auto schedule = rebuild_schedule::length;
};

const registration doubling(
    paper_string_info(
        "he-munro-doubling",
        "he-munro with amortized splits, rebuilt in steps once n has doubled or halved",
        {"degree", "sums_degree", "arity", "chunk_length"}),
    build_paper_string<basic_paper_string<doubling_design>>);

const registration sums =
    paper_sums<worst_case_design>("cspsi-btree", "He and Munro's CSPSI, with worst-case updates");

const registration amortized_sums =
    paper_sums<amortized_design>("cspsi-btree-amortized", "cspsi-btree without deamortization");

}  // namespace
}  // namespace dynseq::bench
