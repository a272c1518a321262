// The paper's constants: its formulas in lg n, the practical factors on them, and a user's own.
// docs/paper.md says why each factor keeps the paper's bounds.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <dynseq/basics/bits.hpp>
#include <dynseq/basics/concepts.hpp>
#include <stdexcept>
#include <string>

namespace dynseq {

/// When a structure is rebuilt, a few steps in each update, for the constants of its present
/// length.
enum class rebuild_schedule : std::uint8_t {
    usual,    // the one that its design and its constants imply
    length,   // as its length doubles or halves, or once lazy deletion has left too many leaves
    updates,  // after updates of half its length, as in Appendix I
    always,   // each update moves a symbol or two, as the paper describes after Lemma 5
    never,    // the amortized forms renew only their tables
};

/// A 0 stands for the default, which follows n from one rebuild to the next.
struct paper_constants {
    double leaf_scale = 0;      // the factor on the paper's L and block size; from 1/16 to 256
    unsigned block_bits = 0;    // from 8 to 65536
    unsigned degree = 0;        // b, of a string's tree; from 2 to 16
    unsigned sums_degree = 0;   // f, of a CSPSI's tree; from 2 to 16
    unsigned arity = 0;         // q, of the wavelet tree; 2, 4, 8 or 16
    unsigned chunk_length = 0;  // symbols that are compressed together; up to 1024
    unsigned lookup_bits = 0;   // that index a table; from 4 to 20, and at most lg n
    unsigned leaf_bits = 0;     // L; from 8 to 2^20
    unsigned lg_n = 0;          // what the formulas take for lg n; from 4 to 64
    rebuild_schedule schedule = rebuild_schedule::usual;
    bool is_literal = false;  // the defaults are the paper's formulas and choices, as printed
};

inline constexpr paper_constants literal_constants{.is_literal = true};

namespace detail {

inline constexpr unsigned most_digit_bits = 4;
inline constexpr unsigned most_chunk_bits = 4096;  // before coding

inline paper_constants checked_constants(const paper_constants& given) {
    const auto check = [](const char* name, unsigned value, unsigned least, unsigned most) {
        if (value != 0 && (value < least || value > most)) {
            throw std::invalid_argument(std::string("dynseq: ") + name + " must be 0 or from " +
                                        std::to_string(least) + " to " + std::to_string(most) +
                                        ", not " + std::to_string(value));
        }
    };
    check("block_bits", given.block_bits, 8, 65536);
    check("degree", given.degree, 2, 16);
    check("sums_degree", given.sums_degree, 2, 16);
    check("arity", given.arity, 2, 1U << most_digit_bits);
    check("chunk_length", given.chunk_length, 1, most_chunk_bits / most_digit_bits);
    check("lookup_bits", given.lookup_bits, 4, 20);
    check("leaf_bits", given.leaf_bits, 8, 1U << 20);
    check("lg_n", given.lg_n, 4, 64);
    if (std::popcount(given.arity) > 1) {
        throw std::invalid_argument("dynseq: arity must be a power of two, not " +
                                    std::to_string(given.arity));
    }
    const bool is_scale_in_range = given.leaf_scale >= 1.0 / 16 && given.leaf_scale <= 256;
    if (given.leaf_scale != 0 && !is_scale_in_range) {
        throw std::invalid_argument("dynseq: leaf_scale must be 0 or from 1/16 to 256, not " +
                                    std::to_string(given.leaf_scale));
    }
    if (given.schedule == rebuild_schedule::never) {
        throw std::invalid_argument("dynseq: only the amortized classes never rebuild");
    }
    return given;
}

/// ceil(lg n), and no less than 4.
constexpr unsigned floored_lg(size_type n) noexcept { return std::max(bits_for(n), 4U); }

/// At most 20 bits, at which the literal tables take 25 MB for each width of digit.
inline unsigned lookup_bits_for(size_type n, const paper_constants& given) noexcept {
    const unsigned lg_n = given.lg_n != 0 ? given.lg_n : floored_lg(n);
    return std::min(
        given.lookup_bits != 0 ? given.lookup_bits : std::clamp((lg_n + 1) / 2, 4U, 20U), lg_n);
}

/// A design's L: the formula that its paper prints, and the practical factor. A larger factor means
/// fewer leaves and nodes, but longer scans.
struct leaf_formula {
    double (*bits)(double lg_n);
    double practical_factor;
};

/// The factor gives about 7000 bits at n = 2^24. In the suite `fronts`, smaller leaves cost much
/// space, and larger ones much time.
inline constexpr leaf_formula he_munro_leaves{
    [](double lg_n) { return lg_n * lg_n / std::log2(lg_n); }, 56};

/// The constants at one n. The practical ones are the paper's formulas times fixed factors.
class paper_sizes {
public:
    /// The structure is planned for a length of n, and must be able to take `most` inserts.
    [[gnu::cold]] paper_sizes(size_type n, size_type most, const paper_constants& given,
                              leaf_formula leaves)
        : is_literal(given.is_literal),
          lg_n(either(given.lg_n, floored_lg(n))),
          surplus_bits(static_cast<unsigned>(std::bit_width(most / (4 * n + 256)))),
          chunk_length(given.chunk_length),
          has_given_arity(given.arity != 0),
          has_given_leaves(given.leaf_bits != 0 || given.leaf_scale != 0),
          scans_by_table(is_literal || given.lookup_bits != 0),
          has_given_blocks(given.block_bits != 0) {
        const double root = std::sqrt(lg_n);
        const double scale = given.leaf_scale != 0 ? given.leaf_scale : 1;
        superblock_bits =
            either(given.leaf_bits,
                   round_up(leaves.bits(lg_n) *
                                (has_given_leaves ? scale : factor(leaves.practical_factor)),
                            1));
        block_bits = either(given.block_bits, default_block_bits(given.leaf_scale));
        // A full superblock has at most 1024 blocks, as freeing one walks their list.
        if (block_bits < superblock_bits / 512) {
            block_bits = has_planes() ? divide_up(superblock_bits / 512, group_bits) * group_bits
                                      : superblock_bits / 512;
        }
        leaf_capacity = in_whole_blocks(2 * superblock_bits, block_bits);
        degree = either(given.degree, std::min(round_up(root * factor(3), 2), 15U));
        sums_degree = either(given.sums_degree,
                             std::min(round_up(std::pow(lg_n, 0.4) * factor(1.75), 2), 7U));
        const auto arity = static_cast<unsigned>(root * factor(4));
        digit_bits = std::min(bits_for(either(given.arity, arity) + 1) - 1, most_digit_bits);
        lookup_bits = lookup_bits_for(n, given);
        least_saving = is_literal ? 0 : 0.2 * std::log2(lg_n) / root;
    }

    /// Whether uncoded symbols lie in bit planes, which takes blocks of whole groups of 64 symbols.
    [[nodiscard]] bool has_planes() const noexcept {
        return !scans_by_table && block_bits % group_bits == 0;
    }

    /// Extra leaves to plan for, so that a tree of a few leaves does not count as worn.
    [[nodiscard]] unsigned spare_leaves() const noexcept { return surplus_bits > 0 ? 32 : 0; }

    /// The sizes for digits of that width. Wider digits have more counts for each superblock, so
    /// their practical superblocks are larger by 10/7.
    [[nodiscard]] paper_sizes for_width(unsigned width) const noexcept {
        paper_sizes adjusted = *this;
        if (!is_literal && !has_given_leaves && width > 1) {
            adjusted.leaf_capacity = in_whole_blocks(2 * superblock_bits * 10 / 7, block_bits);
        }
        return adjusted;
    }

    /// The most symbols that a level moves as one, if its r-pointers climb through so many tiers
    /// while a leaf takes `least` symbols.
    [[nodiscard]] unsigned batch_within(size_type least, unsigned tiers) const noexcept {
        const size_type most = is_literal ? 1 : word_bits;
        return static_cast<unsigned>(
            std::clamp<size_type>(least / std::max(8U, 2 * tiers), 1, most));
    }

    bool is_literal;
    unsigned lg_n;
    unsigned surplus_bits;  // the limits that follow from `most` are 2^this times what is usual
    unsigned chunk_length;  // 0 for the default
    bool has_given_arity;
    bool has_given_leaves;
    bool scans_by_table;  // with A1 and A2, and not by population counts and vector lanes
    bool has_given_blocks;
    unsigned superblock_bits;  // L
    unsigned block_bits;
    unsigned leaf_capacity;  // the bits at which a string's superblock is full
    unsigned degree;         // b; a practical node's 4b sums fit 64 lanes
    unsigned sums_degree;    // f; its 4f sums fit 32
    unsigned digit_bits;     // lg q
    unsigned lookup_bits;
    double least_saving;  // epsilon: the share of its bits that coding must save of a stretch

private:
    static constexpr unsigned group_bits = most_digit_bits * word_bits;

    static constexpr unsigned vector_bits = 512;

    static unsigned either(unsigned given, unsigned formula) {
        return given != 0 ? given : formula;
    }

    [[nodiscard]] double factor(double practical) const noexcept {
        return is_literal ? 1 : practical;
    }

    /// A practical block is at most an eighth of a full superblock, so that its slack stays small.
    [[nodiscard]] unsigned default_block_bits(double given_scale) const {
        const double printed = std::pow(lg_n, 1.5);
        const double bits = given_scale != 0 ? printed * given_scale
                            : is_literal     ? printed
                                         : std::clamp(superblock_bits / 4.0, printed, 11 * printed);
        const unsigned unit = bits < vector_bits ? group_bits : vector_bits;
        const auto units = static_cast<unsigned>(std::lround(bits / unit));
        return is_literal || units == 0 ? round_up(bits, 8) : units * unit;
    }

    /// Rounds a capacity down to whole blocks, if that keeps at least 3/4 of it. A superblock then
    /// has no block that it could barely use.
    static unsigned in_whole_blocks(unsigned bits, unsigned block) {
        return bits % block <= bits / 4 ? bits - bits % block : bits;
    }

    static unsigned round_up(double value, unsigned least) {
        // The 1e-9 keeps a rounding error from raising a whole number by one.
        return std::max(static_cast<unsigned>(std::ceil(value - 1e-9)), least);
    }
};

}  // namespace detail
}  // namespace dynseq
