#include "baselines/prior_work/binary_wavelet.hpp"
#include "baselines/prior_work/gonzalez_navarro.hpp"
#include "tests/support/paper_cycles.hpp"

namespace dynseq::test {
namespace {

TEST(prior_work, red_black_cspsi) {
    EXPECT_GT(run_sums_of_every_kind<prior::red_black_cspsi<>>(), 50U);
}
TEST(prior_work, gonzalez_navarro) {
    run_strings_of_every_kind<prior::gonzalez_navarro_string<>>();
}
TEST(prior_work, binary_wavelet) { run_strings_of_every_kind<prior::binary_wavelet_string<>>(); }

}  // namespace
}  // namespace dynseq::test
