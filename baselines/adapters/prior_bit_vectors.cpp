// The bit vectors of the paper's Table 1, and one that came after it.
#include "baselines/prior_work/blandford_blelloch.hpp"
#include "baselines/prior_work/chan.hpp"
#include "baselines/prior_work/navarro_adaptive.hpp"
#include "baselines/prior_work/sadakane_navarro.hpp"
#include "experiments/adapters/paper_parameters.hpp"

namespace dynseq::bench {
namespace {

template <template <class> class Bits>
registration table_row(const char* name, const char* description,
                       std::initializer_list<std::string_view> parameters) {
    return {{.name = name,
             .description = description,
             .max_sigma = 2,
             .parameters = paper_parameters(parameters),
             .reads_packed = true,
             .is_reconstruction = true,
             .counts_work = true},
            build_paper_string<Bits<module_meter>>};
}

const registration blandford_blelloch = table_row<prior::blandford_blelloch_bit_vector>(
    "blandford-blelloch", "after Blandford and Blelloch: coded gaps under a red-black tree", {});

const registration chan_2004 = table_row<prior::chan_2004_bit_vector>(
    "chan-2004", "after Chan, Hon and Lam: leaves of a word under a red-black tree",
    {"lookup_bits"});

const registration chan_2007 = table_row<prior::chan_2007_bit_vector>(
    "chan-2007", "after Chan, Hon, Lam and Sadakane: leaves of a word under a B-tree",
    {"lookup_bits", "degree"});

const registration sadakane_navarro = table_row<prior::sadakane_navarro_bit_vector>(
    "sadakane-navarro", "after Sadakane and Navarro: plain superblocks under a deamortized B-tree",
    {"block_bits", "lookup_bits", "degree"});

std::unique_ptr<subject> build_adaptive(const source& from) {
    return make_string_from<prior::navarro_adaptive_bit_vector<module_meter>>(
        from, from.params.real("theta"));
}

const registration navarro_adaptive(
    {.name = "navarro-adaptive",
     .description = "after Navarro: a tree whose much queried parts become static",
     .max_sigma = 2,
     .parameters = {parameter::real("theta", 0.01, 1e-6, 1e6,
                                    "the queries per bit after which a subtree is flattened")},
     .reads_packed = true,
     .queries_write = true,
     .is_reconstruction = true,
     .counts_work = true},
    build_adaptive);

}  // namespace
}  // namespace dynseq::bench
