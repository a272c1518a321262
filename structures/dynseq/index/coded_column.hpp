// A dynamic string of bytes and terminators, held as the strings of a byte_code.
#pragma once

#include <dynseq/index/byte_code.hpp>
#include <dynseq/index/string_steps.hpp>
#include <vector>

namespace dynseq::detail {

/// The most inserts or queries in one call, whose work space lies on the stack.
inline constexpr std::size_t most_inserts = 1024;
inline constexpr std::size_t most_walks = 64;

/// Over a tuned String the code can be changed, and must be set before the first insert. Any other
/// keeps its first code, so that it holds the bytes as its paper says. Arguments must be valid.
/// With a String whose erase cannot fail, a call that throws changes nothing.
template <class String>
class coded_column {
public:
    static constexpr bool can_recode = tuned_string<String>;

    template <class... Options>
    explicit coded_column(const Options&... options)
        : top_(256, options...), groups_(first_groups(options...)) {}

    template <class... Options>
        requires(!can_recode)
    explicit coded_column(const expected_bytes& expected, const Options&... options)
        : code_(expected),
          top_(code_.digits(), options...),
          groups_{group_string{String(code_.members(0), options...)}} {}

    /// Copies a column that is held in strings of another kind.
    template <class Other>
    explicit coded_column(const coded_column<Other>& other)
        : code_(other.code_), top_(other.top_.sigma(), other.top_) {
        groups_.reserve(other.groups_.size());
        for (const auto& [members] : other.groups_) {
            groups_.push_back({String(members.sigma(), members)});
        }
    }

    [[nodiscard]] size_type size() const { return top_.size(); }
    [[nodiscard]] const byte_code& code() const noexcept { return code_; }

    [[nodiscard]] size_type size_in_bytes() const noexcept {
        size_type bytes = sizeof code_ + top_.size_in_bytes() + (can_recode ? sizeof groups_ : 0);
        for (const auto& [members] : groups_) {
            bytes += members.size_in_bytes();
        }
        return bytes;
    }

    /// The bits of its symbols, were they not compressed.
    [[nodiscard]] size_type plain_bits(const symbol_counts& counts) const noexcept {
        size_type bits = 0;
        for (unsigned c = 0; c < index_symbols; ++c) {
            const unsigned digit = code_[c].digit;
            bits += counts[c] * (bits_for(code_.digits()) +
                                 (code_.is_group(digit) ? bits_for(code_.members(digit)) : 0));
        }
        return bits;
    }

    /// The ranks at i < j.
    [[nodiscard]] std::pair<size_type, size_type> rank_pair(size_type i, size_type j,
                                                            unsigned c) const {
        const auto [digit, member] = code_[c];
        const auto ranks = detail::rank_pair(top_, i, j, digit);
        if (!code_.is_group(digit)) {
            return ranks;
        }
        if (ranks.first == ranks.second) {
            const size_type both = groups_[digit].members.rank(ranks.first, member);
            return {both, both};
        }
        return detail::rank_pair(groups_[digit].members, ranks.first, ranks.second, member);
    }

    [[nodiscard]] size_type count(unsigned c) const {
        return size() == 0 ? 0 : rank_pair(0, size(), c).second;
    }

    /// k counts from 1.
    [[nodiscard]] size_type select(size_type k, unsigned c) const {
        const auto [digit, member] = code_[c];
        return top_.select(code_.is_group(digit) ? groups_[digit].members.select(k, member) + 1 : k,
                           digit);
    }

    [[nodiscard]] ranked_symbol inverse_select(size_type i) const {
        const auto [rank, digit] = top_.inverse_select(i);
        return resolved({rank, digit});
    }

    void inverse_select(std::span<const size_type> positions, std::span<ranked_symbol> out) const {
        inverse_select_all(top_, positions, out);
        for (ranked_symbol& each : out) {
            each = resolved(each);
        }
    }

    /// Calls take(symbols) on one stretch after another.
    template <class Take>
    void for_each_block(Take take) const {
        std::vector<symbol_type> block;
        std::vector<std::vector<symbol_type>> members(groups_.size());
        std::array<size_type, byte_code::most_groups> passed{};
        for (size_type done = 0; done < size(); done += block.size()) {
            block.resize(std::min(stored_block_symbols, size() - done));
            top_.extract(done, block.size(), block.begin());
            for (unsigned g = 0; g < groups_.size(); ++g) {
                members[g].resize(static_cast<std::size_t>(std::ranges::count(block, g)));
                groups_[g].members.extract(passed[g], members[g].size(), members[g].begin());
                passed[g] += members[g].size();
            }
            std::array<std::size_t, byte_code::most_groups> next{};
            for (symbol_type& c : block) {
                c = code_.is_group(c) ? code_.symbol_of(c, members[c][next[c]++])
                                      : code_.symbol_of(c);
            }
            take(std::span<const symbol_type>(block));
        }
    }

    /// Returns the rank of c at i.
    size_type insert(size_type i, unsigned c) {
        const byte_code::spelling spelled = code_[c];
        const size_type rank = insert_and_rank(top_, i, spelled.digit);
        return code_.is_group(spelled.digit) ? insert_member(i, spelled, rank) : rank;
    }

    /// Returns the number of separate edits that it took.
    size_type insert(sorted_inserts added) {
        std::array<symbol_type, most_inserts> digits;
        unsigned present = 0;  // a bit for each group
        for (std::size_t q = 0; q < added.size(); ++q) {
            digits[q] = code_[added.symbols[q]].digit;
            present |= code_.is_group(digits[q]) ? 1U << digits[q] : 0;
        }
        const size_type edits = insert_sorted(
            top_, {added.positions, std::span(digits).first(added.size()), added.ranks});
        return edits + or_undo([&] { return insert_members(added, present); },
                               [&] { erase_sorted(top_, added.positions); });
    }

    [[gnu::noinline]] ranked_symbol erase(size_type i) {
        const auto [rank, digit] = top_.inverse_select(i);
        const ranked_symbol erased = resolved({rank, digit});
        if (code_.is_group(digit)) {
            groups_[digit].members.erase(rank);
        }
        top_.erase(i);
        return erased;
    }

    /// Needs can_recode.
    [[gnu::noinline]] void recode(const byte_code& code) {
        coded_column fresh;
        fresh.code_ = code;
        fresh.top_ = String(code.digits());
        fresh.groups_.reserve(code.groups());
        for (unsigned g = 0; g < code.groups(); ++g) {
            fresh.groups_.push_back({String(code.members(g))});
        }
        fresh.append_all(*this);
        *this = std::move(fresh);
    }

    /// Gives back what an empty column holds.
    void release() noexcept {
        if constexpr (can_recode) {
            groups_ = group_list();
        }
    }

    /// Needs a column that is not empty.
    void write_to(archive_writer& out) const {
        code_.write_to(out);
        write_string(out, top_);
        for (const auto& [members] : groups_) {
            write_string(out, members);
        }
    }

    /// Needs a new column. Version 1 has the plain code.
    void read_from(archive_reader& in) {
        if constexpr (can_recode) {
            if (in.version() >= 2) {
                code_.read_from(in);
            }
            top_ = read_string<String>(in, code_.digits());
            groups_.reserve(code_.groups());
            for (unsigned g = 0; g < code_.groups(); ++g) {
                groups_.push_back({read_string<String>(in, code_.members(g))});
            }
            in.expect(groups_fit(), "the strings of the BWT do not fit each other");
        } else {
            coded_column<dynamic_string> stored;
            stored.read_from(in);
            append_all(stored);
        }
    }

    void check() const {
        top_.check_invariants();
        for (const auto& [members] : groups_) {
            members.check_invariants();
        }
        require(groups_fit(), "a group's string has a symbol for each of its digits");
    }

private:
    template <class>
    friend class coded_column;

    /// Wraps a String in a type of ours, so that a vector of them is compiled separately for each
    /// instruction set.
    struct group_string {
        String members;
    };

    using group_list =
        std::conditional_t<can_recode, std::vector<group_string>, std::array<group_string, 1>>;

    template <class... Options>
    static group_list first_groups([[maybe_unused]] const Options&... options) {
        if constexpr (can_recode) {
            return {};
        } else {
            return {group_string{String(2, options...)}};
        }
    }

    [[nodiscard]] bool groups_fit() const {
        return std::ranges::all_of(
            std::views::iota(std::size_t{0}, groups_.size()),
            [&](std::size_t g) { return groups_[g].members.size() == top_.rank(size(), g); });
    }

    /// Turns a digit of the top string and its rank into the symbol and its rank.
    [[nodiscard]] ranked_symbol resolved(ranked_symbol digit) const {
        if (!code_.is_group(digit.symbol)) {
            return {digit.rank, code_.symbol_of(digit.symbol)};
        }
        const auto [rank, member] = groups_[digit.symbol].members.inverse_select(digit.rank);
        return {rank, code_.symbol_of(digit.symbol, member)};
    }

    /// Completes an insert after the top string has got its digit at i, with that rank.
    [[gnu::noinline]] size_type insert_member(size_type i, byte_code::spelling spelled,
                                              size_type rank) {
        return or_undo(
            [&] { return insert_and_rank(groups_[spelled.digit].members, rank, spelled.member); },
            [&] { top_.erase(i); });
    }

    /// Completes the inserts after the top string has got their digits, whose ranks are the
    /// positions in the groups.
    size_type insert_members(sorted_inserts added, unsigned present) {
        if (present == 0) {
            return 0;
        }
        const auto group = static_cast<unsigned>(std::countr_zero(present));
        std::vector<size_type> positions;
        std::vector<symbol_type> members;
        for (std::size_t q = 0; q < added.size(); ++q) {
            if (code_[added.symbols[q]].digit == group) {
                positions.push_back(added.ranks[q]);
                members.push_back(code_[added.symbols[q]].member);
            }
        }
        std::vector<size_type> ranks(positions.size());
        const size_type edits = insert_sorted(groups_[group].members, {positions, members, ranks});
        for (std::size_t q = 0, next = 0; next < ranks.size(); ++q) {
            if (code_[added.symbols[q]].digit == group) {
                added.ranks[q] = ranks[next++];
            }
        }
        return edits + or_undo([&] { return insert_members(added, present & (present - 1)); },
                               [&] { erase_sorted(groups_[group].members, positions); });
    }

    template <class Other>
    void append_all(const coded_column<Other>& other) {
        std::vector<symbol_type> digits;
        std::vector<std::vector<symbol_type>> members(groups_.size());
        other.for_each_block([&](std::span<const symbol_type> symbols) {
            for (const symbol_type c : symbols) {
                if (code_.is_group(digits.emplace_back(code_[c].digit))) {
                    members[digits.back()].push_back(code_[c].member);
                }
            }
            append(top_, std::exchange(digits, {}));
            for (std::size_t g = 0; g < members.size(); ++g) {
                append(groups_[g].members, std::exchange(members[g], {}));
            }
        });
    }

    byte_code code_;
    String top_;
    group_list groups_;
};

}  // namespace dynseq::detail
