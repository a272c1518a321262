#include "tests/support/string_model.hpp"
#include "tests/support/tiny_tuning.hpp"

namespace dynseq::test {
namespace {

class tiny_sizes : public ::testing::TestWithParam<size_type> {
protected:
    template <class Tuning>
    static void run(size_type length, std::size_t check_every) {
        run_life_cycles(GetParam(), length, check_every, [](const auto& content) {
            return basic_dynamic_string<Tuning>(GetParam(), content);
        });
    }
};

TEST_P(tiny_sizes, checked_after_every_update) { run<tiny_tuning<>>(160, 1); }
TEST_P(tiny_sizes, deep_trees) { run<tiny_tuning<>>(3000, 197); }
TEST_P(tiny_sizes, leaves_of_several_blocks) { run<tiny_tuning<2, 1000>>(7000, 499); }
TEST_P(tiny_sizes, compressed) { run<tiny_tuning<4, 512, compressed_tuning<>>>(4000, 293); }

INSTANTIATE_TEST_SUITE_P(sigma, tiny_sizes,
                         ::testing::Values(1, 2, 3, 5, 16, 17, 100, 257, 70'000, max_sigma));

TEST(tiny_bit_vector, life_cycles) {
    run_life_cycles(2, 3000, 97,
                    [](const auto& content) { return basic_bit_vector<tiny_tuning<>>(content); });
}

TEST(tiny_bulk_build, every_short_length_and_several_batches) {
    for (const std::size_t first : {0U, 16'380U, 50'000U}) {
        for (std::size_t length = first; length < first + (first == 0 ? 300 : 6); ++length) {
            const auto content = symbol_source(300, text::skewed, length).take(length);
            const basic_dynamic_string<tiny_tuning<>> string(300, content);
            ASSERT_TRUE(string.check_invariants());
            ASSERT_EQ(content_of(string), content);
        }
    }
}

}  // namespace
}  // namespace dynseq::test
