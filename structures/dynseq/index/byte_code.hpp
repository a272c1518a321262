// How a collection codes its 256 bytes and its terminator.
//
// A symbol is a digit of the top string. The first few digits each stand for a *group* of symbols,
// and each group has a second string that tells its members apart. So a frequent symbol takes one
// level of a wavelet tree, where a plain byte takes two.
#pragma once

#include <algorithm>
#include <array>
#include <dynseq/basics/bits.hpp>
#include <dynseq/storage/archive.hpp>
#include <numeric>
#include <string_view>
#include <utility>

namespace dynseq {

/// An option of a collection over one of the paper's strings: the bytes that its texts will have.
/// Its alphabet is then those and one more symbol, which stands for the terminator and the rest.
struct expected_bytes {
    std::string_view bytes;  // in any order, and with any repeats
};

}  // namespace dynseq

namespace dynseq::detail {

inline constexpr unsigned terminator = 256;
inline constexpr unsigned index_symbols = terminator + 1;

using symbol_counts = std::array<size_type, index_symbols>;

class byte_code {
public:
    static constexpr unsigned most_groups = 16;

    struct spelling {
        std::uint8_t digit;
        std::uint8_t member;  // of its group
    };

    /// Each byte is its own digit, and the terminator shares that of byte 0.
    [[gnu::noinline]] byte_code() noexcept : groups_(1), starts_{0, 2} {
        std::iota(order_.begin() + 1, order_.end(), 0);
        order_[0] = 0;
        order_[1] = terminator;
        spell();
    }

    /// Each of the bytes has a digit, and one group has the rest.
    explicit byte_code(expected_bytes expected) noexcept : byte_code() {
        std::array<bool, index_symbols> is_expected{};
        for (const char byte : expected.bytes) {
            is_expected[static_cast<unsigned char>(byte)] = true;
        }
        const auto others = std::ranges::count(is_expected, false);
        if (others >= 2 && others <= 256) {
            std::ranges::sort(order_, {}, [&](unsigned c) { return std::pair(is_expected[c], c); });
            starts_[1] = static_cast<std::uint16_t>(others);
            spell();
        }
    }

    /// The cheapest code with 8 or 16 digits, in which each group but the last has 16 members.
    [[gnu::noinline]] explicit byte_code(const symbol_counts& counts) noexcept : byte_code() {
        auto by_count = order_;
        std::ranges::sort(by_count, [&](unsigned a, unsigned b) {
            return std::pair(counts[b], a) < std::pair(counts[a], b);
        });
        double least = -1;
        for (const unsigned digits : {8U, 16U}) {
            for (unsigned groups = 1; groups < digits; ++groups) {
                byte_code tried = *this;
                tried.groups_ = groups;
                for (unsigned g = 0; g < groups; ++g) {
                    tried.starts_[g] = static_cast<std::uint16_t>(16 * g);
                }
                tried.starts_[groups] = static_cast<std::uint16_t>(index_symbols - digits + groups);
                std::ranges::rotate_copy(by_count, by_count.begin() + digits - groups,
                                         tried.order_.begin());
                if (const double cost = tried.cost(counts); least < 0 || cost < least) {
                    least = cost;
                    *this = tried;
                }
            }
        }
        spell();
    }

    [[nodiscard]] unsigned digits() const noexcept {
        return groups_ + index_symbols - starts_[groups_];
    }
    [[nodiscard]] unsigned groups() const noexcept { return groups_; }
    [[nodiscard]] bool is_group(unsigned digit) const noexcept { return digit < groups_; }
    [[nodiscard]] unsigned members(unsigned group) const noexcept {
        return static_cast<unsigned>(starts_[group + 1] - starts_[group]);
    }

    [[nodiscard]] spelling operator[](unsigned symbol) const noexcept { return spellings_[symbol]; }

    [[nodiscard]] unsigned symbol_of(unsigned digit) const noexcept {
        return order_[starts_[groups_] + digit - groups_];
    }
    [[nodiscard]] unsigned symbol_of(unsigned group, unsigned member) const noexcept {
        return order_[starts_[group] + member];
    }

    /// Weighs time and space in one figure: each string costs its bits per symbol, plus four for
    /// each of its levels.
    [[nodiscard]] double cost(const symbol_counts& counts) const noexcept {
        const auto of_string = [&](unsigned sigma, unsigned first, unsigned end) {
            double symbols = 0;
            for (; first < end; ++first) {
                symbols += static_cast<double>(counts[order_[first]]);
            }
            return symbols * (bits_for(sigma) + 4 * divide_up(bits_for(sigma), 4U));
        };
        double all = of_string(digits(), 0, index_symbols);
        for (unsigned g = 0; g < groups_; ++g) {
            all += of_string(members(g), starts_[g], starts_[g + 1]);
        }
        return all;
    }

    void write_to(archive_writer& out) const {
        std::array<word, stored_words> words{groups_};
        for (unsigned at = 0; at < most_groups + index_symbols; ++at) {
            const word value = at >= most_groups ? order_[at - most_groups]
                               : is_group(at)    ? members(at)
                                                 : 0;
            words[1 + at / 4] |= value << 16 * (at % 4);
        }
        out.write(words);
    }

    void read_from(archive_reader& in) {
        const auto words = in.read<stored_words>();
        const auto value = [&](unsigned at) {
            return static_cast<std::uint16_t>(bits_at(&words[1], 16 * at, 16));
        };
        in.expect(words[0] >= 1 && words[0] <= most_groups, "the code has too many groups");
        groups_ = static_cast<unsigned>(words[0]);
        for (unsigned g = 0; g < groups_; ++g) {
            in.expect(
                value(g) >= 2 && value(g) <= 256 && starts_[g] + value(g) <= int{index_symbols},
                "a group of the code is impossible");
            starts_[g + 1] = static_cast<std::uint16_t>(starts_[g] + value(g));
        }
        std::array<bool, index_symbols> is_taken{};
        for (unsigned at = 0; at < index_symbols; ++at) {
            order_[at] = value(most_groups + at);
            in.expect(order_[at] < index_symbols && !std::exchange(is_taken[order_[at]], true),
                      "the code misses a byte");
        }
        spell();
    }

private:
    static constexpr std::size_t stored_words = 1 + divide_up(most_groups + index_symbols, 4U);

    void spell() noexcept {
        for (unsigned digit = 0, at = 0; digit < digits(); ++digit) {
            for (unsigned member = 0; member < (is_group(digit) ? members(digit) : 1); ++member) {
                spellings_[order_[at++]] = {static_cast<std::uint8_t>(digit),
                                            static_cast<std::uint8_t>(member)};
            }
        }
    }

    unsigned groups_;
    std::array<std::uint16_t, most_groups + 1> starts_;  // of each group in order_
    std::array<std::uint16_t, index_symbols> order_{};   // the symbols, by their spelling
    std::array<spelling, index_symbols> spellings_{};
};

}  // namespace dynseq::detail
