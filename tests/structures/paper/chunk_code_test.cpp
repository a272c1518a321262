#include <dynseq/paper/leaves/compressed_leaf.hpp>

#include "tests/support/string_model.hpp"

namespace dynseq::detail {
namespace {

struct one_leaf {
    one_leaf(unsigned width, unsigned chunk_length, const std::vector<symbol_type>& content,
             bool is_literal = true)
        : sizes(1 << 24, 1 << 24, {.chunk_length = chunk_length, .is_literal = is_literal},
                he_munro_leaves),
          leaf(width, sizes),
          store(limits(), is_literal ? 100 : sizes.block_bits, 0),
          symbols(content.begin(), content.end()) {
        while (leaf.fill_entry()) {
        }
        leaf.fill(store, store.create(), symbols, 0, symbols.size());
    }

    [[nodiscard]] store_limits limits() const {
        store_limits made{1, leaf.most_bits(30'000), 30'000};
        leaf.widen(made);
        return made;
    }

    [[nodiscard]] size_type bits() const { return store.bits(superblock_id{0}); }

    [[nodiscard]] std::vector<std::uint8_t> decoded() const {
        std::vector<std::uint8_t> all;
        leaf.extract(store, 0, 0, 30'000, all);
        return all;
    }

    paper_sizes sizes;
    compressed_leaf<no_meter> leaf;
    superblock_store<no_meter> store;
    std::vector<std::uint8_t> symbols;
};

double entropy_bits(const std::vector<std::uint8_t>& symbols) {
    double bits = 0;
    for (unsigned c = 0; c < 16; ++c) {
        const auto count = static_cast<double>(std::ranges::count(symbols, c));
        bits += count == 0 ? 0 : count * std::log2(static_cast<double>(symbols.size()) / count);
    }
    return bits;
}

TEST(chunk_code, round_trips_and_keeps_the_offsets_within_the_entropy) {
    for (unsigned width = 1; width <= 4; ++width) {
        for (const unsigned chunk_length : {0U, 1U, 2U, 13U, 64U, 1024U}) {
            for (const test::text kind : test::all_texts) {
                const one_leaf coded(width, chunk_length,
                                     test::symbol_source(1U << width, kind, width).take(1020));
                ASSERT_EQ(coded.decoded(), coded.symbols);
                const size_type chunks = divide_up(1020U, coded.leaf.chunk_length());
                EXPECT_LE(static_cast<double>(coded.bits()),
                          entropy_bits(coded.symbols) +
                              static_cast<double>(chunks * coded.leaf.most_overhead()));
            }
        }
    }
}

TEST(chunk_code, numbers_the_classes_without_gaps) {
    EXPECT_EQ(short_chunks<no_meter>(2, 5).header_bits(), 7U);  // there are 126
    for (const unsigned q : {2U, 4U, 16U}) {
        for (word index = 0; index < class_count(q, 4); ++index) {
            const chunk_class counts = class_at(index, q);
            ASSERT_LE(std::reduce(counts.begin(), counts.end(), 0U), 4U);
            ASSERT_EQ(class_index(counts, q), index);
        }
    }
}

TEST(chunk_code, numbers_the_words_of_a_class_from_the_first_to_the_last) {
    const word_code code(0);
    std::mt19937_64 random(1);
    for (unsigned length = 1; length <= word_bits; ++length) {
        for (unsigned ones = 0; ones <= length; ++ones) {
            const word first = low_mask_inclusive(ones);
            const word last = ones == 0 ? 0 : first << (length - ones);
            const word half = random() & low_mask_inclusive(length);
            const word any = half & random();
            for (const word bits : {first, last, any}) {
                const word offset = code.encode(bits, length);
                ASSERT_LE(offset, low_mask_inclusive(code.offset_bits(length, count_ones(bits))));
                ASSERT_EQ(code.decode(offset, length, count_ones(bits)), bits);
            }
        }
    }
    EXPECT_EQ(code.offset_bits(64, 2), 11U);  // there are 2016
}

TEST(chunk_code, only_a_stretch_that_gains_enough_is_coded) {
    for (unsigned width = 1; width <= 4; ++width) {
        auto content = test::symbol_source(1U << width, test::text::uniform, 1).take(8192);
        const one_leaf random(width, 0, content, false);
        EXPECT_EQ(random.store.bits(list_id{0, 1}), 0U);
        std::fill_n(content.begin() + 2048, 4096, 1);
        const one_leaf mixed(width, 0, content, false);
        EXPECT_EQ(mixed.decoded(), mixed.symbols);
        EXPECT_LT(mixed.bits(), random.bits() * 2 / 3);
    }
}

TEST(chunk_code, the_sweep_finds_what_updates_have_made_compressible) {
    for (const test::where place : test::all_places) {
        one_leaf coded(2, 0, test::symbol_source(4, test::text::uniform, 1).take(2000), false);
        test::place_source places(1);
        for (size_type length = 2000; length < 22'000; ++length) {
            const size_type i = places(place, length + 1);
            coded.leaf.insert(coded.store, 0, i, 3);
            coded.symbols.insert(coded.symbols.begin() + static_cast<std::ptrdiff_t>(i), 3);
        }
        EXPECT_EQ(coded.decoded(), coded.symbols);
        EXPECT_LT(static_cast<double>(coded.bits()), entropy_bits(coded.symbols) + 0.5 * 22'000);
    }
}

TEST(chunk_code, has_tables_at_the_length_of_the_paper_only) {
    EXPECT_GT(one_leaf(2, 0, {1}).leaf.table_bytes(), 0U);
    EXPECT_EQ(one_leaf(2, 7, {1}).leaf.table_bytes(), 0U);
}

TEST(chunk_code, one_update_changes_the_size_by_a_few_words_at_most) {
    one_leaf coded(2, 0, test::symbol_source(4, test::text::runs, 1).take(600));
    test::place_source places(1);
    for (int step = 0; step < 1000; ++step) {
        const auto before = static_cast<std::int64_t>(coded.bits());
        const size_type i = places(test::where::uniform, coded.store.length(superblock_id{0}));
        step < 500 ? (void)coded.leaf.insert(coded.store, 0, i, i % 4)
                   : (void)coded.leaf.erase(coded.store, 0, i);
        ASSERT_LE(std::abs(static_cast<std::int64_t>(coded.bits()) - before), 24);
    }
}

}  // namespace
}  // namespace dynseq::detail
