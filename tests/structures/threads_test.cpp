// Built with ThreadSanitizer, which fails the test if a const call writes.
#include <dynseq/dynseq.hpp>
#include <future>

#include "tests/support/string_model.hpp"

namespace dynseq::test {
namespace {

template <class S>
void query_from_several_threads() {
    const auto content = symbol_source(300, text::skewed, 1).take(20'000);
    const S string(300, content);
    const auto all_right = [&] {
        bool right = string.check_invariants() && content_of(S(string)) == content;
        for (size_type i = 0; i < content.size(); i += 37) {
            right = right && string.select(string.rank(i, string[i]) + 1, content[i]) == i;
        }
        return right;
    };
    auto other = std::async(std::launch::async, all_right);
    EXPECT_TRUE(all_right());
    EXPECT_TRUE(other.get());
}

TEST(threads, dynamic_string) { query_from_several_threads<dynamic_string>(); }

}  // namespace
}  // namespace dynseq::test
