// Built once per form of the kernels. Each is compared with the definition, bit by bit, on buffers
// of the exact size, so that the sanitizer sees any read beyond them.
#include <gtest/gtest.h>

#include <algorithm>
#include <dynseq/tuned/kernels/native.hpp>
#include <limits>
#include <random>
#include <vector>

namespace dynseq::kernels {
namespace {

std::vector<word> random_words(std::size_t count, std::mt19937_64& random) {
    std::vector<word> words(count);
    std::ranges::generate(words, std::ref(random));
    return words;
}

symbol_type symbol_at(const std::vector<word>& words, unsigned width, std::size_t i) {
    symbol_type symbol = 0;
    for (unsigned plane = 0; plane < width; ++plane) {
        symbol |= static_cast<symbol_type>(words[i / 64 * width + plane] >> (i % 64) & 1) << plane;
    }
    return symbol;
}

template <class T, std::size_t N>
void check_row() {
    std::mt19937_64 random(N);
    const T top = std::numeric_limits<T>::max() >> (sizeof(T) == 8 ? 1 : 0);
    alignas(64) std::array<T, N> row{};
    for (std::size_t j = 1; j < N; ++j) {  // with repeats, and past the sign bit
        row[j] = static_cast<T>(row[j - 1] + (random() % 4 == 0 ? 0 : top / N));
    }
    for (unsigned j = 0; j < N; ++j) {
        for (const T x : {row[j], static_cast<T>(row[j] + 1), static_cast<T>((row[j] - 1) & top)}) {
            EXPECT_EQ(native::last_at_most(row, x),
                      std::ranges::upper_bound(row, x) - row.begin() - 1);
        }
        alignas(64) auto changed = row;
        native::add_after<1>(changed, j);
        for (unsigned k = 0; k < N; ++k) {
            EXPECT_EQ(changed[k], row[k] + (k > j ? 1 : 0));
        }
        native::add_after<-1>(changed, j);
        EXPECT_EQ(changed, row);
    }
}

template <class Width>
void check_counts(Width width) {
    std::mt19937_64 random(width);
    for (unsigned groups = 0; groups <= 21; ++groups) {
        const auto words = random_words(std::size_t{groups} * width, random);
        std::vector<unsigned> expected(1U << width);
        for (std::size_t i = 0; i < std::size_t{groups} * 64; ++i) {
            ++expected[symbol_at(words, width, i)];
        }
        for (symbol_type c = 0; c < expected.size(); ++c) {
            ASSERT_EQ(native::count(words.data(), groups, width, c), expected[c]) << groups;
        }
    }
}

TEST(kernels, the_flags_choose_the_form) { EXPECT_EQ(native::name, DYNSEQ_EXPECTED_KERNELS); }

TEST(kernels, search_and_update_rows) {
    check_row<std::uint16_t, 16>();
    check_row<std::uint16_t, 64>();
    check_row<std::uint32_t, 8>();
    check_row<std::uint32_t, 32>();
    check_row<std::uint64_t, 4>();
    check_row<std::uint64_t, 64>();
}

TEST(kernels, count_symbols) {
    check_counts(fixed_width<1>{});
    check_counts(fixed_width<2>{});
    check_counts(fixed_width<3>{});
    check_counts(fixed_width<4>{});
    check_counts(7U);
}

TEST(kernels, shift_symbols) {
    std::mt19937_64 random(1);
    for (const unsigned width : {1U, 2U, 3U, 4U, 9U, 32U}) {
        for (std::size_t groups = 0; groups <= 19; ++groups) {
            const auto words = random_words((groups + 1) * width, random);
            auto up = words;
            auto down = words;
            native::shift_up(up.data() + width, groups * width, width);
            native::shift_down(down.data(), groups * width, width);
            for (std::size_t i = 0; i < (groups + 1) * 64; ++i) {
                ASSERT_EQ(symbol_at(up, width, i), symbol_at(words, width, i < 64 ? i : i - 1));
                ASSERT_EQ(symbol_at(down, width, i),
                          symbol_at(words, width, i < groups * 64 ? i + 1 : i));
            }
        }
    }
}

TEST(kernels, select_each_bit) {
    std::mt19937_64 random(2);
    auto words = random_words(100, random);
    words.insert(words.end(), {1, word{1} << 63, ~word{0}});
    for (const word bits : words) {
        for (unsigned position = 0, k = 0; position < 64; ++position) {
            if ((bits >> position & 1) != 0) {
                ASSERT_EQ(native::select_bit(bits, k++), position);
            }
        }
    }
}

TEST(kernels, gather_and_scatter_planes) {
    std::mt19937 random(3);
    for (unsigned count = 0; count <= 64; ++count) {
        std::vector<symbol_type> symbols(count);
        std::ranges::generate(symbols, std::ref(random));
        std::vector<word> planes;
        std::vector<symbol_type> again(count);
        for (unsigned plane = 0; plane < 32; ++plane) {
            planes.push_back(native::gather_bits(symbols.data(), count, plane));
            native::scatter_bits(planes.back(), again.data(), count, plane);
        }
        for (unsigned i = 0; i < 64; ++i) {
            ASSERT_EQ(symbol_at(planes, 32, i), i < count ? symbols[i] : 0);
        }
        ASSERT_EQ(again, symbols);
    }
}

}  // namespace
}  // namespace dynseq::kernels
