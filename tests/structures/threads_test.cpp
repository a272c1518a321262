// Built with ThreadSanitizer, which fails the test if a const call writes.
#include <dynseq/dynseq.hpp>
#include <future>

#include "tests/support/string_model.hpp"

namespace dynseq::test {
namespace {

template <class Check>
void expect_in_two_threads(Check all_right) {
    auto other = std::async(std::launch::async, all_right);
    EXPECT_TRUE(all_right());
    EXPECT_TRUE(other.get());
}

template <class S>
void query_in_two_threads() {
    const auto content = symbol_source(300, text::skewed, 1).take(20'000);
    const S string(300, content);
    expect_in_two_threads([&] {
        bool right = string.check_invariants() && content_of(S(string)) == content;
        for (size_type i = 0; i < content.size(); i += 37) {
            right = right && string.select(string.rank(i, string[i]) + 1, content[i]) == i;
        }
        return right;
    });
}

TEST(threads, dynamic_string) { query_in_two_threads<dynamic_string>(); }
TEST(threads, compressed_string) { query_in_two_threads<compressed_string>(); }
TEST(threads, he_munro_string) { query_in_two_threads<he_munro_string>(); }

TEST(threads, text_collection) {
    text_collection texts(4);
    for (int number = 0; number < 300; ++number) {
        texts.insert("text " + std::to_string(number));
    }
    expect_in_two_threads([&] {
        return texts.check_invariants() && texts.count("text") == 300 &&
               texts.locate(" 29").size() == 11 && texts.extract(123, 5, 3) == "123";
    });
}

}  // namespace
}  // namespace dynseq::test
