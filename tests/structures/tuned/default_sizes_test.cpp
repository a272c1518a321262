// Built once per form of the kernels: the shipped sizes fill whole vectors.
#include <dynseq/tuned/dynamic_string.hpp>

#include "tests/support/string_model.hpp"

namespace dynseq::test {
namespace {

class default_sizes : public ::testing::TestWithParam<size_type> {};

TEST_P(default_sizes, life_cycles) {
    const size_type sigma = GetParam();
    run_life_cycles(sigma, GetParam() == 2 ? 20'000 : 10'000, 1009,
                    [&](const auto& content) { return dynamic_string(sigma, content); });
}

TEST_P(default_sizes, updates_under_upper_nodes) {
    const auto start = symbol_source(GetParam(), text::skewed, 1).take(400'000);
    string_model model(dynamic_string(GetParam(), start), start, text::uniform, 2, 100);
    model.churn(300, where::uniform);
}

TEST_P(default_sizes, compressed_through_several_codings) {
    for (const text kind : {text::skewed, text::runs}) {
        const auto start =
            symbol_source(GetParam(), kind, 1).take(GetParam() > 256 ? 5000 : 40'000);
        string_model model(compressed_string(GetParam(), start), start, kind, 2, 1999);
        model.churn(6000, where::hotspot);
    }
}

INSTANTIATE_TEST_SUITE_P(sigma, default_sizes, ::testing::Values(2, 4, 7, 256, max_sigma));

}  // namespace
}  // namespace dynseq::test
