// Stands in for the competitors whose libraries were not found, so that suites still run without
// them.
#include "experiments/plugin.hpp"

namespace dynseq::bench {
namespace {

[[maybe_unused]] bool stand_in(const std::string& packages, problem task,
                               std::initializer_list<const char*> names,
                               const parameter_list& parameters = {}) {
    std::string reason = "is not in this build; install " + packages + " and build again";
    for (const char* name : names) {
        const registration absent(
            {.name = name,
             .description = reason,
             .task = task,
             .parameters = parameters,
             .obstacle = [reason](const settings& /*params*/) { return reason; }},
            {});
    }
    return true;
}

#ifdef DYNSEQ_WITHOUT_SDSL
const bool without_sdsl =
    stand_in("libsdsl-dev", problem::string,
             {"sdsl-bv", "sdsl-rrr", "sdsl-huff", "sdsl-huff-rrr", "sdsl-wm"}) &&
    stand_in("libsdsl-dev", problem::collection, {"sdsl-csa"}, {parameter::flag("rrr", false, "")});
#endif

#ifdef DYNSEQ_WITHOUT_DYNAMIC
constexpr const char* dynamic_packages = "libxxsds-dynamic-dev and libtsl-hopscotch-map-dev";

const bool without_dynamic =
    stand_in(dynamic_packages, problem::string, {"dyn-bv", "dyn-wt", "dyn-huff"}) &&
    stand_in(dynamic_packages, problem::string, {"dyn-wm"},
             {parameter::integer("leaf_bits", 8192, 1, 8192, "")}) &&
    stand_in(dynamic_packages, problem::sums, {"dyn-spsi"}) &&
    stand_in(dynamic_packages, problem::collection, {"dyn-fmi"},
             {parameter::integer("sample_rate", 32, 1, 1 << 30, "")});
#endif

}  // namespace
}  // namespace dynseq::bench
