#include <dynseq/dynseq.hpp>

#include "experiments/plugin.hpp"

namespace dynseq::bench {
namespace {

const registration tuned(
    {.name = "tuned", .description = "dynseq::dynamic_string, or dynseq::bit_vector at sigma = 2"},
    [](const source& from) {
        return from.sigma == 2 ? make_string<bit_vector>(from.symbols)
                               : make_string<dynamic_string>(from.sigma, from.symbols);
    });

}  // namespace
}  // namespace dynseq::bench
