// Each form against a plain vector, with check_invariants() along the way.
#include <dynseq/dynseq.hpp>

#include "tests/support/paper_cycles.hpp"

namespace dynseq::test {
namespace {

TEST(paper_life_cycles, theorem_1) { run_strings_of_every_kind<he_munro_string>(); }
TEST(paper_life_cycles, plain) { run_strings_of_every_kind<he_munro_plain_string>(); }
TEST(paper_life_cycles, amortized) { run_strings_of_every_kind<he_munro_amortized_string>(); }

TEST(paper_life_cycles, shaped_by_frequency) { run_shaped_strings<he_munro_string>(); }
TEST(paper_life_cycles, shaped_and_amortized) { run_shaped_strings<he_munro_amortized_string>(); }

TEST(paper_life_cycles, worst_case_cspsi) { EXPECT_GT(run_sums_of_every_kind<cspsi>(), 200U); }

TEST(paper_life_cycles, amortized_cspsi_never_rebuilds) {
    EXPECT_EQ(run_sums_of_every_kind<amortized_cspsi>(), 0U);
}

TEST(paper_life_cycles, queries_work_while_the_arity_changes) {
    const auto start = symbol_source(16, text::skewed, 1).take(22'000);
    string_model model(he_munro_string(16, start, literal_constants), start, text::skewed, 1, 2999);
    model.resize(35'000, where::uniform);  // the rebuild starts past 2^15, where q becomes 4
    EXPECT_TRUE(model.string().is_rebuilding());
    model.churn(9'000, where::hotspot);
    EXPECT_FALSE(model.string().is_rebuilding());
}

}  // namespace
}  // namespace dynseq::test
