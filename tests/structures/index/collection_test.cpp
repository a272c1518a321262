// The text collection against plain search.
#include <divsufsort.h>

#include <dynseq/dynseq.hpp>
#include <sstream>

#include "tests/support/failing_allocator.hpp"
#include "tests/support/string_model.hpp"
#include "tests/support/text_model.hpp"
#include "tests/support/tiny_tuning.hpp"

namespace dynseq::test {
namespace {

template <class String>
void run_collection(size_type rate, int rounds, const auto&... options) {
    std::mt19937_64 random(rate);
    basic_text_collection<String> texts(rate, options...);
    plain_texts plain;
    for (int round = 0; round < rounds && !::testing::Test::HasFailure(); ++round) {
        const auto some =
            std::next(plain.begin(), static_cast<std::ptrdiff_t>(random() % (plain.size() + 1)));
        if (some == plain.end() || random() % 10 < (round % 200 < 60 ? 8U : 2U)) {
            const std::string text =
                some != plain.end() && round % 5 == 0 ? some->second : some_bytes(random, 30);
            plain[texts.insert(text)] = text;
        } else {
            texts.erase(some->first);
            plain.erase(some);
        }
        expect_equal(texts, plain, random);
    }
}

TEST(collection, agrees_with_plain_search) {
    for (const size_type rate : {1U, 3U, 32U}) {
        run_collection<tiny_string>(rate, 400);
    }
    run_collection<compressed_string>(4, 200);
    run_collection<he_munro_string>(4, 80);
    run_collection<he_munro_string>(4, 40, expected_bytes{"bab"});
}

TEST(collection, over_the_papers_string_is_smaller_for_the_bytes_that_it_expects) {
    const auto bases = symbol_source(4, text::uniform, 1).take(4000);
    const paper_constants constants = literal_constants;  // which give no shape by frequency
    std::string text;
    std::ranges::transform(bases, std::back_inserter(text),
                           [](symbol_type c) { return "ACGT"[c]; });
    basic_text_collection<he_munro_string> any(32, expected_bytes{}, constants);
    basic_text_collection<he_munro_string> told(32, expected_bytes{text}, constants);
    EXPECT_EQ(any.insert(text), told.insert(text));
    EXPECT_LT(told.size_in_bytes(), any.size_in_bytes() * 3 / 4);
    std::stringstream file;
    told.save(file);
    EXPECT_EQ(text_collection::load(file).extract(0, 0, text.size()), text);
}

TEST(collection, bad_arguments_change_nothing) {
    text_collection texts;
    const text_id gone = texts.insert("gone");
    const text_id id = texts.insert("banana");
    texts.erase(gone);
    EXPECT_THROW(texts.erase(gone), std::out_of_range);
    EXPECT_THROW((void)texts.extract(id + 1, 0, 0), std::out_of_range);
    EXPECT_THROW((void)texts.extract(id, 4, 3), std::out_of_range);
    EXPECT_THROW((void)texts.extract(id, 7, 0), std::out_of_range);
    EXPECT_THROW(text_collection(0), std::invalid_argument);
    std::ifstream missing("");
    EXPECT_THROW(texts.insert(missing), storage_error);
    EXPECT_EQ(texts.extract(id, 0, 6), "banana");
    EXPECT_EQ(texts.count(""), 7U);
    const row_range rows = texts.all_rows();
    EXPECT_THROW((void)texts.step(rows, 256), std::invalid_argument);
    const text_id empty = texts.insert("");
    EXPECT_GT(empty, id);
    EXPECT_THROW((void)texts.step(rows, 'a'), std::invalid_argument);
    texts.erase(empty);
    EXPECT_THROW((void)texts.locate(rows), std::invalid_argument);
}

TEST(collection, is_a_value_and_gives_memory_back) {
    text_collection texts;
    const size_type at_first = texts.size_in_bytes();
    for (int text = 0; text < 3000; ++text) {
        texts.insert(std::to_string(text));
    }
    text_collection copy = texts;
    std::ranges::for_each(texts.ids(), [&](text_id id) { texts.erase(id); });
    EXPECT_EQ(texts.size_in_bytes(), at_first);
    texts = std::move(copy);
    text_collection& same = texts;
    texts = std::move(same);
    EXPECT_EQ(texts.locate("2999"), (std::vector<text_match>{{2999, 0}}));
    // NOLINTBEGIN(bugprone-use-after-move): a moved-from collection is empty and usable.
    EXPECT_EQ(copy.count("2") + copy.size() + copy.total_length(), 0U);
    EXPECT_EQ(copy.extract(copy.insert("abc"), 1, 2), "bc");
    // NOLINTEND(bugprone-use-after-move)
}

TEST(collection, without_memory_an_insert_changes_nothing_and_an_erase_succeeds) {
    std::mt19937_64 random(1);
    basic_text_collection<tiny_string> texts(2);
    plain_texts plain;
    int failures = 0;
    while (plain.size() < 12) {
        const std::string text = some_bytes(random, 25);
        failures += count_failures([&] { texts.insert(text); },
                                   [&] { expect_equal(texts, plain, random); });
        plain[plain.size()] = text;
    }
    EXPECT_GT(failures, 12);
    for (; !plain.empty(); expect_equal(texts, plain, random)) {
        const allocation_failure failure(0);
        texts.erase(plain.extract(plain.begin()).key());
    }
}

TEST(collection, builds_the_transform_that_libdivsufsort_does) {
    std::mt19937_64 random(1);
    for (const std::size_t longest : {1U, 50U, 200'000U}) {
        const std::string text = "x" + some_bytes(random, longest);
        std::string expected(text.size(), '\0');
        const saidx_t primary = divbwt(reinterpret_cast<const sauchar_t*>(text.data()),
                                       reinterpret_cast<sauchar_t*>(expected.data()), nullptr,
                                       static_cast<saidx_t>(text.size()));
        std::istringstream in(text);
        std::ostringstream out;
        EXPECT_EQ(build_bwt(in, out), primary);
        EXPECT_EQ(out.str(), expected);
    }
}

}  // namespace
}  // namespace dynseq::test
