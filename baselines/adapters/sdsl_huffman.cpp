// sdsl-lite's usual string, which is HUFF_v of its benchmark/wavelet_trees.
#include "baselines/adapters/sdsl_trees.hpp"

namespace dynseq::bench {
namespace {

const registration huffman(static_info("sdsl-huff", "sdsl's wt_huff, or wt_huff_int beyond bytes",
                                       tabled_sigma, {rank_support_parameter("v")}),
                           [](const source& from) {
                               return has_small_rank(from)
                                          ? build_static_huffman<sdsl::bit_vector, small_rank>(from)
                                          : build_static_huffman<sdsl::bit_vector>(from);
                           });

}  // namespace
}  // namespace dynseq::bench
