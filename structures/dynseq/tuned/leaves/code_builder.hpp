// Converts a whole leaf between bit planes and a code_tree, 64 digits at a time.
#pragma once

#include <algorithm>
#include <dynseq/tuned/leaves/code_tree.hpp>

namespace dynseq::detail {

/// Works out the code_tree of some planes, and then writes it. It needs no memory but its own.
template <class Kernels, unsigned Width, unsigned MaxLength>
class code_builder {
    static constexpr unsigned digits = 1U << Width;
    static_assert(MaxLength < 1U << 16, "a branch counts its ones in 16 bits");

public:
    /// Needs length >= 1.
    code_builder(const word* planes, unsigned length) noexcept {
        const bit_planes<Kernels, kernels::fixed_width<Width>> layout({});
        std::array<unsigned, digits> counts{};
        layout.tally(planes, 0, length, counts);
        shape(counts);
        distribute(planes, length);
        for (unsigned index = 0; index < count_; ++index) {
            formats_[index] = best_run_format(&bits_[branches_[index].start], lengths_[index]);
            words_ += 1 + formats_[index].words;
        }
        Kernels::meter::count(work::words, divide_up(length, word_bits) * (Width + 2 * count_));
    }

    [[nodiscard]] std::size_t bytes() const noexcept { return words_ * sizeof(word); }

    void write(void* block) const noexcept {
        const code_tree<Kernels> tree(block, 0);
        tree.header() = {static_cast<std::uint16_t>(present_), static_cast<std::uint16_t>(count_),
                         words_};
        unsigned start = 1 + count_;
        for (unsigned index = 0; index < count_; start += formats_[index++].words) {
            const code_branch& plan = branches_[index];
            tree.branch(index) = {plan.right_digits, static_cast<std::uint16_t>(start), plan.ones,
                                  static_cast<std::uint16_t>(formats_[index].split)};
            if (formats_[index].split == 0) {
                std::copy_n(&bits_[plan.start], formats_[index].words, tree.bits_of(index));
            } else {
                write_runs(&bits_[plan.start], lengths_[index], formats_[index],
                           tree.bits_of(index));
            }
        }
    }

private:
    /// A digit, or from `digits` on two subtrees that Huffman's algorithm has joined.
    struct subtree {
        unsigned weight;
        unsigned digits;
        std::array<unsigned, 2> sides;
    };

    void shape(const std::array<unsigned, digits>& counts) noexcept {
        std::array<unsigned, digits> roots;
        unsigned open = 0;
        for (unsigned c = 0; c < digits; ++c) {
            subtrees_[c] = {counts[c], 1U << c, {}};
            roots[open] = c;
            open += counts[c] > 0 ? 1U : 0U;
        }
        for (unsigned next = digits; open > 1; ++next) {
            for (const unsigned end : {open, open - 1}) {  // the two lightest go last
                std::swap(roots[end - 1], *std::min_element(roots.begin(), roots.begin() + end,
                                                            [this](unsigned a, unsigned b) {
                                                                return subtrees_[a].weight <
                                                                       subtrees_[b].weight;
                                                            }));
            }
            const subtree& heavier = subtrees_[roots[open - 2]];
            const subtree& lighter = subtrees_[roots[open - 1]];
            subtrees_[next] = {heavier.weight + lighter.weight,
                               heavier.digits | lighter.digits,
                               {roots[open - 2], roots[open - 1]}};
            roots[--open - 1] = next;
        }
        present_ = subtrees_[roots[0]].digits;
        unsigned start = 0;
        number(roots[0], start);
    }

    void number(unsigned id, unsigned& start) noexcept {
        if (id >= digits) {
            const subtree& right = subtrees_[subtrees_[id].sides[1]];
            ids_[count_] = id;
            lengths_[count_] = subtrees_[id].weight;
            branches_[count_++] = {static_cast<std::uint16_t>(right.digits),
                                   static_cast<std::uint16_t>(start),
                                   static_cast<std::uint16_t>(right.weight), 0};
            start += subtrees_[id].weight / word_bits + 2;
            number(subtrees_[id].sides[0], start);
            number(subtrees_[id].sides[1], start);
        }
    }

    /// Each branch takes, of the places whose digit is below it, whether that is on its right.
    void distribute(const word* planes, unsigned length) noexcept {
        std::array<unsigned, digits> filled{};
        for (unsigned index = 0; index < count_; ++index) {
            bits_[branches_[index].start] = 0;
        }
        for (unsigned done = 0; done < length; done += word_bits, planes += Width) {
            std::array<word, 2 * digits> places;
            places_of_digits<Width>(planes, low_mask_inclusive(length - done), places.data());
            for (unsigned index = count_; index-- > 0;) {
                const auto [left, right] = subtrees_[ids_[index]].sides;
                const word both = places[ids_[index]] = places[left] | places[right];
                const word taken = Kernels::extract_bits(places[right], both);
                word* at = &bits_[branches_[index].start + filled[index] / word_bits];
                at[0] |= taken << (filled[index] % word_bits);
                at[1] = taken >> 1 >> (word_bits - 1 - filled[index] % word_bits);
                filled[index] += count_ones(both);
            }
        }
    }

    std::array<subtree, 2 * digits> subtrees_;
    std::array<unsigned, digits> ids_;  // of the branches, in preorder
    std::array<unsigned, digits> lengths_;
    std::array<code_branch, digits> branches_;
    std::array<run_format, digits> formats_;
    unsigned count_ = 0;
    unsigned present_ = 0;
    std::uint32_t words_ = 1;
    // Huffman's code is no longer than Width.
    std::array<word, MaxLength * Width / word_bits + 2 * digits> bits_;
};

/// Reads the digits of a code_tree from a position on.
template <class Kernels, unsigned Width>
class code_reader {
    using tree_type = code_tree<Kernels>;

public:
    code_reader(const tree_type& tree, unsigned from) noexcept {
        enter(tree, tree.root(), from, 0);
    }

    /// Writes the next `count` <= 64 digits as one group of planes.
    void take(unsigned count, word* group) noexcept {
        std::fill_n(group, Width, 0);
        std::array<word, 2 * tree_type::max_branches + 1> places;
        places[0] = low_mask_inclusive(count);
        for (unsigned index = 0; index < branch_count_; ++index) {
            source& branch = branches_[index];
            const word own = places[branch.slot];
            const word right =
                own == 0 ? 0 : Kernels::deposit_bits(branch.take(count_ones(own)), own);
            places[2 * index + 1] = own & ~right;
            places[2 * index + 2] = right;
        }
        for (unsigned index = 0; index <= branch_count_; ++index) {
            for (unsigned plane = 0; plane < Width; ++plane) {
                group[plane] |=
                    places[leaves_[index].slot] & spread_bit(leaves_[index].digit, plane);
            }
        }
        Kernels::meter::count(work::words, Width + branch_count_);
    }

private:
    struct source {
        unsigned slot;      // of its places
        const word* plain;  // null for runs
        unsigned next;
        typename run_bits<Kernels>::reader runs;

        /// May give further bits above the `count`.
        word take(unsigned count) noexcept {
            if (plain == nullptr) {
                return runs.take(count);
            }
            const unsigned skip = next % word_bits;
            const word* at = plain + next / word_bits;
            next += count;
            return at[0] >> skip | (skip + count > word_bits ? at[1] << (word_bits - skip) : 0);
        }
    };

    struct code_leaf {
        unsigned slot;
        symbol_type digit;
    };

    void enter(const tree_type& tree, typename tree_type::cursor at, unsigned i,
               unsigned slot) noexcept {
        // The second test is implied by the first. Without it GCC 12 warns of an overflow.
        if (!at.is_branch() || branch_count_ == branches_.size()) {
            leaves_[leaf_count_++] = {slot, at.digit()};
            return;
        }
        source& branch = branches_[branch_count_++];
        branch.slot = slot;
        branch.next = i;
        branch.plain = tree.branch(at.index).split == 0 ? tree.bits_of(at.index) : nullptr;
        if (branch.plain == nullptr && i < at.length) {
            branch.runs = {tree.runs_of(at.index), i};
        }
        const unsigned ones = i == 0 ? 0 : tree.ones_before(at, i);
        enter(tree, tree.child(at, 0), i - ones, 2 * at.index + 1);
        enter(tree, tree.child(at, 1), ones, 2 * at.index + 2);
    }

    std::array<source, (1U << Width) - 1> branches_;
    std::array<code_leaf, 1U << Width> leaves_;
    unsigned branch_count_ = 0;
    unsigned leaf_count_ = 0;
};

}  // namespace dynseq::detail
