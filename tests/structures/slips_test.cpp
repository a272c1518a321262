// Ordinary slips of a caller. Each gives the right answer or throws.
#include <dynseq/dynseq.hpp>
#include <sstream>

#include "tests/support/failing_allocator.hpp"
#include "tests/support/string_model.hpp"

namespace dynseq::test {
namespace {

template <class S>
class string_slips : public ::testing::Test {};

using slipping_types = ::testing::Types<dynamic_string, compressed_string, he_munro_string>;
TYPED_TEST_SUITE(string_slips, slipping_types, );

TYPED_TEST(string_slips, a_literal_means_its_letters) {
    const TypeParam letters(256, std::string_view("banana"));
    EXPECT_EQ(*std::make_unique<TypeParam>(256, "banana"), letters);
    EXPECT_EQ(TypeParam(256, u8"banana"), letters);
    std::ostringstream trace;
    traced<TypeParam> recorded(trace, 256U, "ban");
    recorded.insert_range(3, "ana");
    EXPECT_EQ(recorded.untraced(), letters);
    TypeParam s(256, "a\0b");
    s.insert_range(0, "");
    s.insert_range(3, U"c");
    EXPECT_EQ(content_of(s), (std::vector<symbol_type>{'a', 0, 'b', 'c'}));
    // NOLINTBEGIN(modernize-avoid-c-arrays)
    char text_or_numbers[] = "ab";
    char numbers[] = {0, 1};
    // NOLINTEND(modernize-avoid-c-arrays)
    EXPECT_THROW(s.insert_range(0, text_or_numbers), std::invalid_argument);
    s.insert_range(0, numbers);
    EXPECT_EQ(s.size(), 6U);
}

TYPED_TEST(string_slips, a_negative_symbol_is_refused) {
    TypeParam s(256, "\xe9t\xe9");
    const auto narrow = static_cast<signed char>(-23);
    EXPECT_THROW((void)s.rank(3, -23), std::invalid_argument);
    EXPECT_THROW((void)s.rank(3, narrow), std::invalid_argument);
    EXPECT_THROW((void)s.rank_pair(0, 3, -23L), std::invalid_argument);
    EXPECT_THROW((void)s.select(1, narrow), std::invalid_argument);
    EXPECT_THROW((void)s.range_count(0, 3, -1, 256), std::invalid_argument);
    EXPECT_THROW((void)s.next_value(0, 3, -1), std::invalid_argument);
    std::vector<bool> bits{true};
    s.push_back(bits[0]);
    EXPECT_EQ(s.rank(4, 1), 1U);
}

TYPED_TEST(string_slips, an_iterator_gives_the_present_symbol) {
    TypeParam s(9, std::vector(200, 1));
    auto it = s.begin();
    for (int step = 0; step < 100; ++step) {
        ++it;
    }
    const auto before = it++;
    s.replace(100, 2);
    s.replace(101, 3);
    s.replace(102, 4);
    EXPECT_EQ(*before, 2U);
    EXPECT_EQ(*it, 3U);
    EXPECT_EQ(*++it, 4U);
    for (int step = 0; step < 40; ++step) {
        ++it;
    }
    s = TypeParam(9, std::vector(200, 5));
    EXPECT_EQ(*it, 5U);
    const TypeParam taker = std::move(s);
    EXPECT_THROW((void)*it, std::out_of_range);
}

TYPED_TEST(string_slips, an_iterator_that_turns_reads_no_window) {
    const TypeParam s(9, std::vector(5000, 1));
    auto it = s.begin() + 2500;
    const allocation_failure none(0);
    size_type sum = 0;
    for (int turn = 0; turn < 100; ++turn) {
        sum += *++it;
        sum += *--it;
    }
    EXPECT_EQ(sum, 200U);
}

TYPED_TEST(string_slips, a_visitor_that_edits_ends_the_call) {
    TypeParam s(300, symbol_source(300, text::uniform, 1).take(3000));
    EXPECT_THROW(s.for_each_run(0, 3000, [&](auto...) { s.erase_range(0, 1000); }),
                 std::logic_error);
    EXPECT_THROW(s.for_each_symbol(0, 2000, [&](auto...) { s.push_back(1); }), std::logic_error);
    s.extract(0, 2001, std::back_inserter(s));
    EXPECT_EQ(s.size(), 4002U);
    EXPECT_TRUE(s.check_invariants());
}

template <class Index>
void expect_own_rows_only(auto update) {
    Index first;
    Index second;
    update(first);
    update(second);
    const row_range rows = first.all_rows();
    EXPECT_THROW((void)second.step(rows, 'a'), std::invalid_argument);
    EXPECT_THROW((void)Index(first).step(rows, 'a'), std::invalid_argument);
    second = std::move(first);
    EXPECT_EQ(second.step(rows, 'a').size(), 1U);
}

TEST(index_slips, rows_belong_to_one_index) {
    expect_own_rows_only<text_collection>([](auto& texts) { texts.insert("a"); });
    expect_own_rows_only<online_bwt>([](auto& bwt) { bwt.push_back('a'); });
}

/// Fails each allocation of the updates in turn. Afterwards the structure is whole, or says that it
/// is lost until it is assigned to.
template <class S>
void expect_whole_or_lost(const S& start, auto update, auto query) {
    int losses = 0;
    for (int successes = 0;; ++successes) {
        S s = start;
        try {
            const allocation_failure failure(successes);
            update(s);
            break;
        } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch): the checks follow
        }
        try {
            EXPECT_TRUE(s.check_invariants());
        } catch (const lost_content_error&) {
            ++losses;
            EXPECT_THROW((void)s.size(), lost_content_error);
            EXPECT_THROW((void)query(s), lost_content_error);
            EXPECT_THROW(update(s), lost_content_error);
            s = start;
            EXPECT_EQ(query(s), query(start));
        }
    }
    EXPECT_GT(losses, 5);
}

template <class S>
void expect_string_whole_or_lost(const paper_constants& constants) {
    const std::vector<symbol_type> content = symbol_source(40, text::skewed, 1).take(100);
    expect_whole_or_lost(
        S(40, content, constants),
        [&](S& s) {
            s.insert_range(50, content);
            s.erase_range(10, 180);
        },
        [](const S& s) { return s.select(1, 0); });
}

TEST(paper_slips, running_out_of_memory_never_leaves_wrong_answers) {
    expect_string_whole_or_lost<he_munro_string>({});
    expect_string_whole_or_lost<he_munro_string>(literal_constants);
    expect_string_whole_or_lost<he_munro_amortized_string>({.leaf_bits = 16});
    expect_whole_or_lost(
        cspsi(2, 8, {1, 2}),
        [](cspsi& sums) {
            for (size_type i = 0; i < 100; ++i) {
                sums.insert(i / 2);
                sums.update(1, i / 2, 3);
            }
        },
        [](const cspsi& sums) { return sums.search(1, 1); });
    basic_text_collection<he_munro_string> texts(2);
    texts.insert("banana");
    expect_whole_or_lost(
        texts,
        [](auto& collection) {
            collection.insert("bandanas and bananas");
            collection.insert_all({"cabana", "an anagram of a banana"});
            collection.erase(1);
        },
        [](const auto& collection) { return collection.count("an"); });
}

}  // namespace
}  // namespace dynseq::test
