#include "workloads/suite/name_pattern.hpp"

#include <gmock/gmock.h>

#include "tests/support/scratch_folder.hpp"

namespace dynseq::bench {
namespace {

TEST(name_pattern, knows_the_syntax_of_ecmascript) {
    const auto finds = [](const std::string& text) {
        return name_pattern(text, "here").is_found_in("dyn-wm(leaf_bits=256)/zipf/n=3300/rank");
    };
    for (const char* text : {"", R"(^dyn-(?!wt)\w+\()", R"(/n=(\d)\1[[:digit:]]{2}/)", R"(\brank$)",
                             R"(\u0072an[^]$)", R"((q)?\1rank)", R"(zipf\/n\=)"}) {
        EXPECT_TRUE(finds(text)) << text;
    }
    for (const char* text : {"^zipf", "^(?!.*/n=3300/)", R"((\d)\1\1)", R"(\bank)", "rank[]"}) {
        EXPECT_FALSE(finds(text)) << text;
    }
}

TEST(name_pattern, is_refused_before_it_overflows_the_stack) {
    for (const std::string& text :
         {std::string(60'000, '('), std::string(90'000, 'a'), std::string("((){5000}.)*[xy]")}) {
        EXPECT_THAT(test::complaint([&] {
                        (void)name_pattern(text, "here").is_found_in(std::string(99, 'a'));
                    }),
                    ::testing::StartsWith("here: this regular expression"));
    }
}

}  // namespace
}  // namespace dynseq::bench
