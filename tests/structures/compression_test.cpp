// The space of the compressed string, at the shipped sizes.
#include <cmath>
#include <dynseq/dynseq.hpp>
#include <sstream>

#include "tests/support/failing_allocator.hpp"
#include "tests/support/run_model.hpp"

namespace dynseq::test {
namespace {

double bits_of(const auto& string) { return 8.0 * static_cast<double>(string.size_in_bytes()); }

TEST(compression, follows_the_runs_however_long_they_are) {
    constexpr size_type runs = 40'000;
    for (const auto& [lg_length, most_bits] : {std::pair{7, 26.0}, {12, 26.0}, {30, 85.0}}) {
        std::mt19937_64 random(1);
        compressed_string string(4);
        for (size_type run = 0; run < runs; ++run) {
            string.insert_run(string.size(), run % 4, 1 + random() % (size_type{2} << lg_length));
        }
        EXPECT_LT(bits_of(string) / runs, most_bits) << lg_length;
    }
}

TEST(compression, returns_to_the_runs_when_the_noise_is_erased) {
    compressed_string string(4);
    string.insert_run(0, 0, size_type{1} << 33);
    place_source places(1);
    for (int inserts = 0; inserts < 60'000; ++inserts) {
        string.insert(places(where::uniform, inserts % 2 == 0 ? 50'000 : string.size()),
                      1 + places(where::uniform, 3));
    }
    const double noisy = bits_of(string);
    for (symbol_type c = 1; c < 4; ++c) {
        for (size_type left = string.rank(string.size(), c); left > 0; --left) {
            string.erase(string.select(1 + places(where::uniform, left), c));
        }
    }
    EXPECT_TRUE(string.check_invariants());
    EXPECT_LT(bits_of(string), noisy / 10);
}

TEST(compression, heals_by_itself_after_noise_in_long_runs) {
    for (const size_type sigma : {2U, 4U, 256U, 70'000U}) {
        symbol_source noise(sigma, text::uniform, 1);
        std::vector<symbol_type> content;
        while (content.size() < 1 << 20) {
            content.resize(content.size() + 2000, noise());
        }
        compressed_string string(sigma, content);
        const double fresh = bits_of(string);
        bit_vector is_noise(std::vector<bool>(content.size()));
        place_source places(1);
        for (int inserts = 0; inserts < 60'000; ++inserts) {
            const size_type i = places(where::uniform, string.size() + 1);
            string.insert(i, noise());
            is_noise.insert(i, 1);
        }
        for (size_type left = 60'000; left > 0; --left) {
            const size_type i = is_noise.select(1 + places(where::uniform, left), 1);
            string.erase(i);
            is_noise.erase(i);
        }
        EXPECT_LT(bits_of(string), 3 * (fresh + 8 * 4096)) << sigma;
        string.shrink_to_fit();
        EXPECT_LE(bits_of(string), fresh) << sigma;
        EXPECT_EQ(content_of(string), content);
    }
}

/// Past the size from which a string fetches ahead. The other class is the oracle, as a vector of
/// this length would be too slow.
TEST(compression, long_runs_are_compared_and_shrunk_by_their_number) {
    std::mt19937_64 random(1);
    compressed_string string(256);
    for (size_type run = 0; run < 5000; ++run) {  // 2^52 symbols, with a stretch of short runs
        string.insert_run(string.size(), random() % 256,
                          run / 1500 == 1 ? 2 : 1 + random() % (size_type{1} << 41));
    }
    compressed_string other = string;
    other.shrink_to_fit();
    EXPECT_TRUE(other == string && other.check_invariants());
    other.replace(other.size() - 9, other[other.size() - 9] ^ 1);
    EXPECT_FALSE(other == string);
}

TEST(compression, a_large_string_takes_updates_while_memory_fails) {
    constexpr size_type sigma = 1 << 16;
    std::vector<symbol_type> content;
    for (std::uint64_t part = 0; content.size() < 15 << 19; ++part) {
        const text kind = part % 4 == 0 ? all_texts.at(part / 4 % 4) : text::uniform;
        std::ranges::copy(symbol_source(sigma, kind, part).take(100'000),
                          std::back_inserter(content));
    }
    compressed_string string(sigma, content);
    dynamic_string expected(sigma, content);
    ASSERT_GT(string.size_in_bytes(), compressed_tuning<>::cached_bytes);
    place_source places(1);
    int refused = 0;
    for (size_type step = 0; step < 24'000; ++step) {
        const size_type i = places(all_places.at(step / 2000 % 6), expected.size() - 700);
        const symbol_type c = expected[step % 2 == 0 ? i : step];
        const auto edit = [&](auto& s) {
            const size_type length = step % 50 < 3 ? step % 700 : 1;
            step % 3 == 0   ? s.erase_range(i, length)
            : step % 3 == 1 ? s.insert_run(i, c, length)
                            : s.insert_range(i, std::span(content).subspan(step, length));
        };
        try {
            const allocation_failure failure(static_cast<int>(step % 7 < 4 ? 0 : step % 37));
            edit(string);
        } catch (const std::bad_alloc&) {
            ++refused;
            continue;
        }
        edit(expected);
        const ranked_symbol found = string.inverse_select(i);
        ASSERT_EQ(found, expected.inverse_select(i));
        ASSERT_EQ(string.select(found.rank + 1, found.symbol), i);
        ASSERT_EQ(string.rank(i, c), expected.rank(i, c));
    }
    EXPECT_GT(refused, 400);
    EXPECT_TRUE(string.check_invariants());
    std::vector<size_type> positions(300);
    std::ranges::generate(positions, [&] { return places(where::uniform, expected.size() - 1); });
    std::array<std::array<symbol_type, 300>, 2> found{};
    string.access(positions, found[0]);
    expected.access(positions, found[1]);
    EXPECT_EQ(found[0], found[1]);
    EXPECT_EQ(string, expected);
}

TEST(compression, a_bulk_build_leaves_room_in_each_leaf_where_the_text_changes) {
    std::mt19937_64 random(1);
    std::vector<std::uint8_t> content(1 << 22);
    for (std::size_t at = 0; at < content.size(); ++at) {  // stretches of little noise, and of much
        content[at] = static_cast<std::uint8_t>(random() % (at / 30'000 % 2 == 0 ? 16 : 2));
    }
    const compressed_string string(16, content);
    using edits = detail::tree_edits<compressed_tuning<>, 4>;
    int full = 0;
    int leaves = 0;
    edits::for_each_leaf(detail::engine_access::of(string).root().sequence, [&](auto leaf) {
        full += edits::leaf::is_full(leaf) ? 1 : 0;
        ++leaves;
    });
    EXPECT_LT(full * 10, leaves);
}

TEST(compression, comes_near_the_entropy_of_independent_bits) {
    for (const double p : {0.01, 0.03, 0.1, 0.2, 0.3, 0.5, 0.93}) {
        std::mt19937_64 random(1);
        std::vector<std::uint8_t> content(1 << 23);
        std::ranges::generate(content,
                              [&] { return static_cast<double>(random()) < std::ldexp(p, 64); });
        const double entropy = -p * std::log2(p) - (1 - p) * std::log2(1 - p);
        const double bits =
            bits_of(compressed_bit_vector(content)) / static_cast<double>(content.size());
        EXPECT_GT(bits, entropy) << p;
        EXPECT_LT(bits, 1.08 * entropy + 0.05) << p;
    }
}

TEST(compression, is_kept_in_the_file) {
    for (const size_type sigma : {2U, 5U, 256U, 1U << 20}) {
        for (const text kind : all_texts) {
            const compressed_string string(sigma, symbol_source(sigma, kind, 1).take(300'000));
            std::stringstream file;
            string.save(file);
            EXPECT_LE(file.str().size(), string.size_in_bytes());
            const auto again = compressed_string::load(file);
            EXPECT_TRUE(again.check_invariants() && again == string);
            EXPECT_LE(again.size_in_bytes(), string.size_in_bytes() * 103 / 100);
        }
    }
}

TEST(compression, a_text_drifts_at_the_shipped_sizes) {
    for (const size_type sigma : {2U, 5U, 256U, 70'000U}) {
        run_drifting_text<compressed_string>(sigma, sigma == 5 ? 17 : 40, 2500);
        run_drifting_text<dynamic_string>(sigma, 15, 1000);
    }
}

}  // namespace
}  // namespace dynseq::test
