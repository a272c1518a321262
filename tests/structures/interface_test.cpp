// What every string of the library promises, whatever is inside it.
#include <gmock/gmock.h>

#include <dynseq/dynseq.hpp>
#include <list>
#include <ranges>
#include <sstream>
#include <string>

#include "tests/support/string_model.hpp"
#include "tests/support/tiny_tuning.hpp"

namespace dynseq::test {
namespace {

static_assert(updatable_string<dynamic_string> && updatable_string<bit_vector> &&
              updatable_string<he_munro_string>);
static_assert(partial_sums<cspsi> && text_index<text_collection>);

using symbols = std::vector<symbol_type>;

template <class S>
class string_interface : public ::testing::Test {};

using string_types = ::testing::Types<dynamic_string, compressed_string, he_munro_string>;
TYPED_TEST_SUITE(string_interface, string_types, );

TYPED_TEST(string_interface, follows_the_conventions_of_sdsl) {
    TypeParam s(5, {3, 1, 3, 0});
    s.push_back(3);
    s.insert(0, 4);
    EXPECT_EQ(s.replace(2, 2), 1U);
    EXPECT_EQ(s.erase(4), 0U);
    EXPECT_EQ(content_of(s), (symbols{4, 3, 2, 3, 3}));
    EXPECT_EQ(s[0], 4U);
    EXPECT_EQ(s.rank(3, 3), 1U);
    EXPECT_EQ(s.select(2, 3), 3U);
    const auto [rank, symbol] = s.inverse_select(4);
    EXPECT_EQ(rank, 2U);
    EXPECT_EQ(symbol, 3U);
    EXPECT_EQ(s.sigma(), 5U);
}

TYPED_TEST(string_interface, gives_runs_and_pairs_of_ranks) {
    const TypeParam s(256, std::string_view("aaabbaccc"));
    std::string runs;
    const auto note = [&](symbol_type c, size_type length) {
        runs += static_cast<char>(c) + std::to_string(length);
    };
    s.for_each_run(4, 4, note);
    s.for_each_run(1, 8, note);
    EXPECT_EQ(runs, "a2b2a1c2");
    using ranks = std::pair<size_type, size_type>;
    EXPECT_EQ(s.rank_pair(2, 9, 'a'), ranks(2, 4));
    EXPECT_EQ(s.rank_pair(9, 9, 'c'), ranks(3, 3));
    EXPECT_EQ(s.rank_pair(0, 9, 256 + 'a'), ranks(0, 0));
    EXPECT_THROW((void)s.rank_pair(3, 2, 'a'), std::out_of_range);
    EXPECT_THROW(s.for_each_run(0, 10, note), std::out_of_range);
}

TYPED_TEST(string_interface, shrinks_to_the_size_of_a_fresh_one) {
    const symbols content = symbol_source(100, text::skewed, 1).take(3000);
    TypeParam s(100, content);
    s.insert_range(1000, symbol_source(100, text::uniform, 2).take(2000));
    s.erase_range(1000, 2000);
    s.shrink_to_fit();
    EXPECT_EQ(content_of(s), content);
    EXPECT_LE(s.size_in_bytes(), TypeParam(100, content).size_in_bytes());
}

TYPED_TEST(string_interface, refuses_bad_arguments_and_stays_unchanged) {
    TypeParam s(5, {3, 1, 3});
    symbols out(4);
    EXPECT_THROW((void)s.access(3), std::out_of_range);
    EXPECT_THROW((void)s.inverse_select(3), std::out_of_range);
    EXPECT_THROW((void)s.rank(4, 1), std::out_of_range);
    EXPECT_THROW((void)s.select(0, 3), std::out_of_range);
    EXPECT_THROW((void)s.select(3, 3), std::out_of_range);
    EXPECT_THROW((void)s.select(max_sigma + 1, 3), std::out_of_range);
    EXPECT_THROW((void)s.select(1, 2), std::out_of_range);
    EXPECT_THROW((void)s.select(1, 11), std::out_of_range);
    EXPECT_THROW(s.extract(1, 3, out.begin()), std::out_of_range);
    EXPECT_THROW(s.extract(2, ~size_type{0}, out.begin()), std::out_of_range);
    EXPECT_THROW(s.insert(4, 0), std::out_of_range);
    EXPECT_THROW(s.erase(3), std::out_of_range);
    EXPECT_THROW(s.replace(3, 0), std::out_of_range);
    EXPECT_THROW(s.insert(0, 5), std::invalid_argument);
    EXPECT_THROW(s.push_back(max_sigma + 1), std::invalid_argument);
    EXPECT_THROW(s.replace(0, 5), std::invalid_argument);
    EXPECT_EQ(s.rank(3, 11), 0U);
    EXPECT_EQ(content_of(s), (symbols{3, 1, 3}));
}

TEST(batches, refuse_bad_arguments) {
    const tiny_string s(5, {3, 1, 3});
    std::vector<size_type> out(2);
    symbols found(2);
    using numbers = std::vector<size_type>;
    EXPECT_THROW(s.access(numbers{0, 3}, found), std::out_of_range);
    EXPECT_THROW(s.access(numbers{0}, found), std::invalid_argument);
    EXPECT_THROW(s.rank(numbers{0, 4}, symbols{1, 1}, out), std::out_of_range);
    EXPECT_THROW(s.select(numbers{1, 0}, symbols{3, 3}, out), std::out_of_range);
    EXPECT_THROW(s.select(numbers{1, 3}, symbols{3, 3}, out), std::out_of_range);
    s.rank(numbers{3, 3}, symbols{3, 99}, out);
    EXPECT_EQ(out, (numbers{2, 0}));
}

TEST(batches, answer_in_place_and_name_the_first_bad_query) {
    const symbols content = symbol_source(300, text::skewed, 1).take(1000);
    const tiny_string s(300, content);
    std::vector<size_type> positions(1000);
    std::iota(positions.begin(), positions.end(), 0);
    std::vector<size_type> both = positions;
    s.rank(both, content, both);
    std::ranges::for_each(both, [](size_type& k) { ++k; });
    std::vector<size_type> wrong = both;
    s.select(both, content, both);
    EXPECT_EQ(both, positions);
    wrong[700] = 1001;
    EXPECT_THAT(
        [&] { s.select(wrong, content, wrong); },
        ::testing::ThrowsMessage<std::out_of_range>(::testing::HasSubstr("occurrence 1001")));
}

TYPED_TEST(string_interface, refuses_bad_alphabets) {
    EXPECT_THROW(TypeParam(0), std::invalid_argument);
    EXPECT_THROW(TypeParam(max_sigma + 1), std::invalid_argument);
    EXPECT_THROW(TypeParam(4, {1, 4}), std::invalid_argument);
    EXPECT_THROW(TypeParam(max_sigma, std::vector{-1}), std::invalid_argument);
    EXPECT_THROW(TypeParam(max_sigma, std::vector{max_sigma}), std::invalid_argument);
}

TYPED_TEST(string_interface, builds_from_any_range_of_integers) {
    EXPECT_EQ(content_of(TypeParam(256, std::string("a\xff"))), (symbols{'a', 255}));
    EXPECT_EQ(content_of(TypeParam(9, std::list<short>{8, 2})), (symbols{8, 2}));
    EXPECT_EQ(content_of(TypeParam(2, std::vector{true, false})), (symbols{1, 0}));
    EXPECT_EQ(content_of(TypeParam(9, std::views::iota(2, 5))), (symbols{2, 3, 4}));
    std::istringstream once("7 0 7");
    EXPECT_EQ(content_of(TypeParam(8, std::views::istream<int>(once))), (symbols{7, 0, 7}));
}

TYPED_TEST(string_interface, is_a_value) {
    for (const std::size_t length : {0U, 10U, 30'000U}) {
        const symbols content = symbol_source(1000, text::skewed, 1).take(length);
        TypeParam original(1000, content);
        TypeParam copy = original;
        original.push_back(7);
        TypeParam moved = std::move(copy);
        TypeParam assigned(2, {1});
        assigned = moved;
        const TypeParam& self = assigned;
        assigned = self;
        original = std::move(moved);
        // NOLINTBEGIN(bugprone-use-after-move): a moved-from string is empty and usable.
        copy.push_back(999);
        EXPECT_EQ(content_of(copy), symbols{999});
        EXPECT_TRUE(moved.empty());
        // NOLINTEND(bugprone-use-after-move)
        for (TypeParam* each : {&original, &assigned}) {
            string_model(std::move(*each), content, text::uniform, 1, 50)
                .churn(300, where::uniform);
        }
    }
    static_assert(std::is_nothrow_move_constructible_v<TypeParam>);
}

TEST(bit_vector_interface, has_its_own_constructors_and_the_generic_ones) {
    EXPECT_TRUE(bit_vector().empty());
    EXPECT_TRUE(bit_vector(2).empty());
    EXPECT_EQ(content_of(bit_vector{1, 0, 1}), (symbols{1, 0, 1}));
    EXPECT_EQ(content_of(bit_vector(std::vector{false, true})), (symbols{0, 1}));
    EXPECT_EQ(content_of(bit_vector(2, symbols{1, 1})), (symbols{1, 1}));
    EXPECT_THROW(bit_vector(100), std::invalid_argument);
    EXPECT_THROW(bit_vector().push_back(2), std::invalid_argument);
}

TYPED_TEST(string_interface, is_a_range_of_its_symbols) {
    static_assert(std::ranges::random_access_range<const TypeParam> &&
                  std::ranges::sized_range<TypeParam>);
    const auto content = symbol_source(300, text::skewed, 1).take(3000);
    const TypeParam s(300, content);
    EXPECT_EQ(symbols(s.begin(), s.end()), content);
    EXPECT_TRUE(std::ranges::equal(s | std::views::reverse, content | std::views::reverse));
    auto it = s.begin() + 1000;
    const auto saved = ++it;
    for (std::size_t i = 1001; i < 2000; ++i) {
        ASSERT_EQ(*it++, content[i]);
    }
    for (std::size_t i = 2000; i-- > 0;) {
        ASSERT_EQ(*--it, content[i]);
    }
    EXPECT_EQ(it, s.cbegin());
    EXPECT_EQ(std::tuple(*saved, saved[-1], s.end() - saved),
              std::tuple(content[1001], content[1000], 1999));
    dynamic_string other(1000, s);
    EXPECT_TRUE(s == other && other == s);
    other.replace(2999, 999);
    EXPECT_TRUE(s != other && TypeParam(2) == dynamic_string(3) && s != TypeParam(300));
}

TYPED_TEST(string_interface, edits_and_queries_ranges) {
    TypeParam s(9, {3, 1, 3, 0});
    s.insert_range(1, {7, 8});
    s.insert_run(6, 5, 2);
    EXPECT_EQ(s.insert_and_rank(4, 3), 1U);
    s.insert_range(0, s | std::views::take(2));
    s.erase_range(3, 2);
    EXPECT_EQ(content_of(s), (symbols{3, 7, 3, 1, 3, 3, 0, 5, 5}));
    EXPECT_EQ(s.range_count(1, 8, 1, 6), 5U);
    EXPECT_EQ(s.range_count(0, 9, 5, ~size_type{0}), 3U);
    EXPECT_EQ(s.range_count(2, 2, 0, 9) + s.range_count(0, 9, 5, 3), 0U);
    EXPECT_EQ(s.quantile(1, 7, 2), 1U);
    EXPECT_EQ(s.next_value(2, 9, 4), 5U);
    EXPECT_FALSE(s.next_value(2, 9, 6) || s.next_value(0, 9, max_sigma) || s.next_value(3, 3, 0));
    std::vector<size_type> visited;
    s.for_each_symbol(1, 5, [&](symbol_type c, size_type from, size_type to) {
        visited.insert(visited.end(), {c, from, to});
    });
    EXPECT_EQ(visited, (std::vector<size_type>{1, 0, 1, 3, 1, 3, 7, 0, 1}));
}

TYPED_TEST(string_interface, refuses_bad_ranges_and_stays_unchanged) {
    TypeParam s(5, {3, 1, 3});
    EXPECT_THROW((void)s.range_count(2, 1, 0, 5), std::out_of_range);
    EXPECT_THROW((void)s.next_value(0, 4, 0), std::out_of_range);
    EXPECT_THROW((void)s.quantile(0, 3, 0), std::out_of_range);
    EXPECT_THROW((void)s.quantile(1, 3, 3), std::out_of_range);
    EXPECT_THROW(s.for_each_symbol(4, 4, [](auto...) {}), std::out_of_range);
    EXPECT_THROW(s.erase_range(1, ~size_type{0}), std::out_of_range);
    EXPECT_THROW(s.insert_run(4, 1, 0), std::out_of_range);
    EXPECT_THROW(s.insert_run(0, 5, 1), std::invalid_argument);
    EXPECT_THROW(s.insert_run(0, 1, ~size_type{0}), std::length_error);
    EXPECT_THROW(s.insert_range(0, {1, 2, -1}), std::invalid_argument);
    EXPECT_THROW(s.insert_and_rank(0, 5), std::invalid_argument);
    EXPECT_EQ(content_of(s), (symbols{3, 1, 3}));
}

TYPED_TEST(string_interface, takes_a_char_as_a_byte_everywhere) {
    const std::string text = "\xe9t\xe9";
    const char high = text[0];
    TypeParam s(256, text);
    s.insert(0, high);
    s.push_back(high);
    s.replace(2, high);
    s.insert_run(0, high, 1);
    EXPECT_EQ(s.insert_and_rank(6, high), 6U);
    EXPECT_EQ(std::tuple(s.rank(7, high), s.select(7, high), s.range_count(0, 7, high, 256)),
              std::tuple(7U, 6U, 7U));
    EXPECT_EQ(s.next_value(0, 7, high), 0xe9U);
}

}  // namespace
}  // namespace dynseq::test
