// Built once per form of the kernels. Each is compared with the definition, bit by bit, on buffers
// of the exact size, so that the sanitizer sees any read beyond them.
#include <gtest/gtest.h>

#include <algorithm>
#include <dynseq/kernels/native.hpp>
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

template <unsigned Groups, unsigned W>
void check_fixed_scans() {
    constexpr fixed_width<W> width{};
    std::mt19937_64 random(Groups + W);
    const auto words = random_words(std::size_t{Groups} * W, random);
    EXPECT_EQ(native::last_symbol(words.data(), width), symbol_at(words, W, 63));
    for (symbol_type c = 0; c < 1U << W; ++c) {
        const unsigned all = portable::count(words.data(), Groups, width, c);
        for (unsigned i = 0, before = 0; i < 64 * Groups;
             before += symbol_at(words, W, i++) == c ? 1U : 0U) {
            ASSERT_EQ(native::count_beside<Groups>(words.data(), i, 0, width, c), before);
            ASSERT_EQ(native::count_beside<Groups>(words.data(), i, 1, width, c), before - all);
        }
    }
    for (int round = 0; round < 100; ++round) {
        const auto from = static_cast<unsigned>(random() % (64 * Groups));
        const auto to = static_cast<unsigned>(from + random() % (64 * Groups + 1 - from));
        std::vector<size_type> expected(1U << W, 7);
        std::vector<size_type> found = expected;
        for (unsigned i = from; i < to; ++i) {
            ++expected[symbol_at(words, W, i)];
        }
        native::tally(words.data(), from, to, width, found.data());
        ASSERT_EQ(found, expected);
    }
}

template <unsigned W>
void check_counter() {
    std::mt19937_64 random(W);
    for (unsigned groups = 1; groups <= 17; ++groups) {
        const auto words = random_words(std::size_t{groups} * W, random);
        const auto c = static_cast<symbol_type>(random() % (1U << W));
        unsigned expected = portable::count(words.data(), groups, W, c);
        for (unsigned first = 0; first <= groups * 64; ++first) {
            native::counter<W> found(c);
            found.add(words.data(), groups);
            found.add_first(words.data(), groups, first);
            ASSERT_EQ(found.total(), expected) << groups << " groups, and " << first;
            expected += first < groups * 64 && symbol_at(words, W, first) == c ? 1U : 0U;
        }
    }
}

TEST(kernels, count_over_several_arrays) {
    check_counter<1>();
    check_counter<2>();
    check_counter<3>();
    check_counter<4>();
}

TEST(kernels, scan_a_fixed_number_of_groups) {
    check_fixed_scans<8, 1>();
    check_fixed_scans<4, 2>();
    check_fixed_scans<8, 2>();
    check_fixed_scans<4, 3>();
    check_fixed_scans<1, 4>();
    check_fixed_scans<8, 4>();
}

TEST(kernels, find_the_first_prefix) {
    std::array<symbol_type, 16> firsts{};
    std::array<std::uint8_t, 16> rests{};
    for (unsigned d = 0; d < 16; ++d) {  // each holds the one before
        rests[d] = static_cast<std::uint8_t>(2 * d);
        firsts[d] = ~symbol_type{0} << 2 * d;
    }
    for (unsigned d = 0; d < 16; ++d) {
        EXPECT_EQ(native::first_prefix(firsts, rests, firsts[d]), d);
    }
}

template <class Width>
void check_shifts(Width width) {
    std::mt19937_64 random(width);
    for (unsigned groups = 1; groups <= 19; ++groups) {
        const auto words = random_words(std::size_t{groups} * width, random);
        for (unsigned at = groups % 2 * 63; at < groups * 64; at += 32 + at % 2) {
            const auto c = static_cast<symbol_type>(random() & detail::low_mask(width));
            auto up = words;
            auto down = words;
            native::insert_symbol(up.data(), groups, width, at, c);
            native::erase_symbol(down.data(), groups, width, at);
            for (unsigned i = 0; i < groups * 64; ++i) {
                ASSERT_EQ(symbol_at(up, width, i),
                          i == at ? c : symbol_at(words, width, i < at ? i : i - 1));
                ASSERT_EQ(symbol_at(down, width, i),
                          i + 1 == groups * 64 ? 0 : symbol_at(words, width, i < at ? i : i + 1));
            }
        }
    }
}

TEST(kernels, insert_and_erase_symbols) {
    check_shifts(fixed_width<1>{});
    check_shifts(fixed_width<2>{});
    check_shifts(fixed_width<3>{});
    check_shifts(fixed_width<4>{});
    check_shifts(9U);
}

template <token_key Key, class Token>
void check_token_seeks() {
    std::mt19937_64 random(sizeof(Token));
    for (unsigned count = 1; count <= 70; count += 1 + count / 20) {
        const token_fields fields{1 + count % 4, count % 11};
        const auto c = static_cast<symbol_type>(random() % 2);
        std::vector<Token> tokens(detail::divide_up(count * sizeof(Token), 32UL) * 32 /
                                  sizeof(Token));
        std::vector<token_sums> before(1);
        for (unsigned at = 0; at < count; ++at) {
            const word token = tokens[at] = static_cast<Token>(random() >> 20);
            const word fill = token >> (fields.digit_bits + fields.literal_bits);
            const word literals = (token >> fields.digit_bits) % (1U << fields.literal_bits);
            const token_sums last = before.back();
            before.push_back({last.size + fill + literals, last.literals + literals,
                              last.fills + (token % (1U << fields.digit_bits) == c ? fill : 0)});
        }
        for (unsigned at = 0; at < 2 * count; ++at) {
            const token_sums start = before[at / 2];
            const size_type end = before[at / 2 + 1].of(Key);
            for (size_type x = start.of(Key); x < end; x = std::max(x + 1, end - 1)) {
                const auto [index, found] = native::seek_token<Key>(tokens.data(), count, fields, x,
                                                                    c, at % 2 == 1, before.back());
                ASSERT_EQ(std::tuple(index, found.size, found.literals, found.fills),
                          std::tuple(at / 2, start.size, start.literals, start.fills));
            }
        }
    }
}

TEST(kernels, seek_among_tokens_from_either_end) {
    check_token_seeks<token_key::size, std::uint16_t>();
    check_token_seeks<token_key::literals, std::uint16_t>();
    check_token_seeks<token_key::fills, std::uint16_t>();
    check_token_seeks<token_key::size, word>();
}

TEST(kernels, extract_and_deposit_bits) {
    EXPECT_EQ(native::extract_bits(0xa000'0000'0000'00f5, 0xf000'0000'0000'000f), 0xa5U);
    EXPECT_EQ(native::deposit_bits(0xfa5, 0xf000'0000'0000'000f), 0xa000'0000'0000'0005);
    EXPECT_EQ(native::deposit_bits(native::extract_bits(77, ~word{0}), ~word{0}), 77U);
    EXPECT_EQ(native::deposit_bits(~word{0}, 0) | native::extract_bits(~word{0}, 0), 0U);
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
