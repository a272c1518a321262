#include <cstring>
#include <new>
#include <optional>

#include "tests/support/failing_updates.hpp"
#include "tests/support/tiny_tuning.hpp"

namespace dynseq::test {
namespace {

double bits_per_symbol(const dynamic_string& string) {
    return 8.0 * static_cast<double>(string.size_in_bytes()) / static_cast<double>(string.size());
}

TEST(tuned_memory, an_empty_string_allocates_nothing_at_any_sigma) {
    const allocation_failure none_allowed(0);
    const dynamic_string string(max_sigma);
    EXPECT_LE(string.size_in_bytes(), 128U);
}

TEST(tuned_memory, size_in_bytes_is_what_was_allocated) {
    const auto content = symbol_source(1000, text::skewed, 1).take(300'000);
    const std::int64_t before = live_bytes();
    const dynamic_string string(1000, content);
    EXPECT_EQ(live_bytes() - before, string.size_in_bytes() - sizeof string);
}

TEST(tuned_memory, erasing_gives_memory_back) {
    for (const where place : {where::uniform, where::front, where::hotspot}) {
        dynamic_string string(256, symbol_source(256, text::uniform, 1).take(1 << 20));
        place_source places(1);
        while (string.size() > 1 << 18) {
            string.erase(places(place, string.size()));
        }
        EXPECT_LT(bits_per_symbol(string), 10.2);
        while (!string.empty()) {
            string.erase(places(place, string.size()));
        }
        EXPECT_EQ(string.size_in_bytes(), sizeof string);
    }
}

TEST(tuned_memory, a_short_string_is_small) {
    for (const text kind : all_texts) {
        const auto content = symbol_source(256, kind, 1).take(100);
        compressed_string grown(256);
        std::ranges::for_each(content, [&](symbol_type c) { grown.push_back(c); });
        EXPECT_LT(grown.size_in_bytes(), 300U);
        EXPECT_LT(dynamic_string(256, content).size_in_bytes(), 300U);
    }
}

TEST(tuned_memory, a_large_alphabet_costs_only_for_the_symbols_in_use) {
    dynamic_string string(max_sigma);
    symbol_source next_symbol(max_sigma, text::extremes, 1);
    place_source places(1);
    while (string.size() < 200'000) {
        string.insert(places(where::uniform, string.size() + 1), next_symbol());
    }
    EXPECT_LT(bits_per_symbol(string), 8);
}

TEST(tuned_memory, compression_follows_the_text_with_no_frequencies_given) {
    const auto bits = [](const auto& string) {
        return 8 * string.size_in_bytes() * 100 / string.size();
    };
    const auto random = symbol_source(256, text::uniform, 1).take(1 << 18);
    compressed_string string(256, random);
    EXPECT_LE(bits(string), bits(dynamic_string(256, random)) * 105 / 100);
    place_source places(1);
    for (size_type left = random.size(); left > 0;
         --left) {  // the random text gives way to four symbols
        string.erase(places(where::uniform, left));
        string.insert(left - 1 + places(where::uniform, string.size() - left + 2),
                      random[left - 1] % 4);
    }
    EXPECT_LT(bits(string), 280U);
}

/// A rebuild, or an array that doubles, would show as one large step.
TEST(tuned_memory, no_update_allocates_or_frees_much) {
    dynamic_string string(256);
    symbol_source next_symbol(256, text::uniform, 1);
    place_source places(1);
    std::int64_t largest_step = 0;
    for (int update = 0; update < 2'000'000; ++update) {
        const std::int64_t before = live_bytes();
        if (update < 1'000'000) {
            string.insert(places(where::uniform, string.size() + 1), next_symbol());
        } else {
            string.erase(places(where::uniform, string.size()));
        }
        largest_step = std::max(largest_step, std::abs(live_bytes() - before));
    }
    EXPECT_LT(largest_step, 128 << 10);
}

/// Fills a pool until its blocks come from chunks. Each has four lines, and starts with its index.
class filled_pool : public ::testing::Test {
protected:
    static constexpr std::size_t four_lines = detail::block::rounded(200);

    filled_pool() {
        for (std::size_t i = 0; i < slot_array.size(); ++i) {
            slot_array.at(i) = pool.allocate(four_lines, slot_array.data());
            std::memcpy(slot_array.at(i), &i, sizeof i);
        }
        while (static_cast<std::byte*>(slot_array.at(first + 1)) !=
               static_cast<std::byte*>(slot_array.at(first)) + 4 * detail::block::line_bytes) {
            ++first;
        }
    }

    ~filled_pool() override {
        for (std::size_t i = 0; i < slot_array.size(); ++i) {
            if (slot_array.at(i) != nullptr) {
                EXPECT_EQ(std::memcmp(slot_array.at(i), &i, sizeof i), 0);
                pool.release(slot_array.at(i));
            }
        }
        EXPECT_EQ(pool.bytes(), 0U);
    }

    detail::block_pool pool{2};
    std::array<void*, 200> slot_array{};
    std::size_t first = 100;  // of two neighbours in a chunk
};

TEST_F(filled_pool, a_block_shrinks_in_place_and_grows_back) {
    const void* const place = slot_array.at(first);
    for (const std::size_t bytes : {std::size_t{8}, four_lines}) {
        pool.resize(slot_array.at(first), 8, bytes);
        EXPECT_EQ(slot_array.at(first), place);
        EXPECT_EQ(detail::block::capacity(place), detail::block::rounded(bytes));
    }
}

TEST_F(filled_pool, a_block_grows_into_a_hole_and_moves_if_that_is_too_short) {
    const void* const place = slot_array.at(first);
    pool.release(std::exchange(slot_array.at(first + 1), nullptr));
    pool.resize(slot_array.at(first), 8, 2 * four_lines);
    EXPECT_EQ(slot_array.at(first), place);
    pool.resize(slot_array.at(first), 8, 3 * four_lines);
    EXPECT_NE(slot_array.at(first), place);
}

template <class S>
class without_memory : public ::testing::Test {};

using tiny_types = ::testing::Types<tiny_string, tiny_compressed_string>;
TYPED_TEST_SUITE(without_memory, tiny_types, );

TYPED_TEST(without_memory, an_insert_changes_nothing) {
    for (const size_type sigma : {size_type{2}, size_type{300}, max_sigma}) {
        TypeParam string(sigma);
        symbol_source next_symbol(sigma, text::skewed, 1);
        place_source places(1);
        int failures = 0;
        while (string.size() < 700 && !this->HasFailure()) {
            const size_type i = places(where::uniform, string.size() + 1);
            failures += fail_until_done(string, [&, c = next_symbol()] { string.insert(i, c); });
        }
        EXPECT_GT(failures, 1);
    }
}

TYPED_TEST(without_memory, a_replace_changes_nothing) {
    std::vector<symbol_type> content(700);
    TypeParam string(300, content);
    symbol_source next_symbol(300, text::uniform, 1);
    int failures = 0;
    for (size_type i = 0; i < content.size() && !this->HasFailure(); ++i) {
        content[i] = next_symbol();
        failures += fail_until_done(string, [&] { string.replace(i, content[i]); });
    }
    EXPECT_GT(failures, 1);
    EXPECT_EQ(content_of(string), content);
}

TYPED_TEST(without_memory, shrinking_to_fit_changes_nothing) {
    TypeParam string(300, symbol_source(300, text::skewed, 1).take(200));
    EXPECT_GT(fail_until_done(string, [&] { string.shrink_to_fit(); }), 1);
}

TYPED_TEST(without_memory, erase_succeeds) {
    auto content = symbol_source(300, text::skewed, 1).take(2000);
    TypeParam string(300, content);
    place_source places(1);
    while (!content.empty()) {
        const size_type i = places(where::hotspot, content.size());
        {
            const allocation_failure failure(content.size() % 500 < 400 ? 0 : 2);
            ASSERT_EQ(string.erase(i), content[i]);
        }
        content.erase(content.begin() + static_cast<std::ptrdiff_t>(i));
        ASSERT_TRUE(string.check_invariants());
        ASSERT_EQ(content_of(string), content);
    }
}

TEST(tuned_memory, a_failed_construction_or_copy_leaks_nothing) {
    const auto content = symbol_source(300, text::skewed, 1).take(300);
    const tiny_string original(300, content);
    tiny_string target(2, {1, 0});
    const std::int64_t before = live_bytes();
    int successes = 0;
    for (; target.sigma() == 2; ++successes) {
        ASSERT_EQ(live_bytes(), before);
        ASSERT_EQ(target.size(), 2U);
        try {
            const allocation_failure failure(successes);
            const tiny_string built(300, content);
            target = original;
        } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch): the loop checks
        }
    }
    EXPECT_GT(successes, 100);
    EXPECT_EQ(content_of(target), content);
}

}  // namespace
}  // namespace dynseq::test
