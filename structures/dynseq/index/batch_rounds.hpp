// Inserts many texts together, as Bauer, Cox and Rosone do. A round fills in the open row of each
// text that does not wait. The rows are kept in rising order, so a round sweeps each string once.
#pragma once

#include <dynseq/index/batch_pace.hpp>
#include <dynseq/index/sampled_bwt.hpp>

namespace dynseq::detail {

/// The state between two rounds. Rounds that go on in a copy of the index use a copy of it.
class batch_rounds {
    /// Rising rows, and the text of each.
    struct row_list {
        static constexpr size_type bytes_per_row = sizeof(size_type) + sizeof(std::uint32_t);

        explicit row_list(std::size_t room) : rows(room), owners(room) {}

        void push_back(size_type row, std::uint32_t owner) noexcept {
            rows[size] = row;
            owners[size++] = owner;
        }

        std::vector<size_type> rows;
        std::vector<std::uint32_t> owners;
        std::size_t size = 0;
    };

public:
    /// The memory per text: its batch_text, the scratch space and one copy of the state. A long
    /// text also counts the memory for waiting twice, as up to half of the texts may be short.
    static constexpr size_type bytes_for_text(size_type length) noexcept {
        constexpr size_type to_wait = row_list::bytes_per_row + 2 * batch_pace::bytes_per_text;
        return sizeof(batch_text) + 3 * row_list::bytes_per_row + sizeof(symbol_type) +
               sizeof(std::uint16_t) + (length >= batch_pace::long_text ? 2 * to_wait : 0);
    }

    /// Allocates all the state that the rounds need. Needs fewer than 2^32 texts.
    explicit batch_rounds(std::span<const batch_text> texts)
        : texts_(texts), pace_(texts), open_(texts.size()), filled_(texts.size()) {
        const auto end_of = [&](std::size_t q) {
            return texts[q].bytes.empty() ? '\0' : texts[q].bytes.back();
        };
        for (std::size_t q = 1; q < texts.size(); ++q) {  // a forecast of the first round
            edits_ += size_type{end_of(q) != end_of(q - 1)};
        }
    }

    /// Scratch space, which a copy of the state may share.
    struct next_round {
        explicit next_round(const batch_rounds& rounds)
            : opened(rounds.texts_.size()),
              going(rounds.pace_.may_anybody_wait() ? rounds.texts_.size() : 0),
              symbols(rounds.texts_.size()),
              by_text(rounds.texts_.size()) {}

        row_list opened;
        row_list going;  // the rows that the round fills, where the column will have them
        std::vector<symbol_type> symbols;  // of those rows
        std::vector<std::uint16_t> by_text;
        std::array<std::uint32_t, index_symbols> places{};  // zeros between rounds
    };

    [[nodiscard]] bool is_done() const noexcept { return open_.size == 0; }

    /// The separate edits so far, and the rows that they have filled.
    [[nodiscard]] size_type edits() const noexcept { return edits_; }
    [[nodiscard]] size_type filled() const noexcept { return filled_; }

    template <class Index>
    void begin(Index& index) {
        for (size_type row = index.bwt.open(texts_.size()); open_.size < texts_.size(); ++row) {
            open_.push_back(row, static_cast<std::uint32_t>(open_.size));
        }
    }

    /// Runs a whole round or, if it throws, none of it. After an exception only undo() may follow.
    template <class Index>
    void step(Index& index, next_round& next) {
        const bool do_some_wait = pace_.does_anybody_wait();
        if (do_some_wait) {
            leave_out_waiting(next.going);
        }
        fill(index, do_some_wait ? next.going : open_, next);
        if (do_some_wait) {
            merge_with_waiting(next.opened, next.going);
        }
        std::swap(open_, do_some_wait ? next.going : next.opened);
        pace_.advance({open_.owners.data(), open_.size});
    }

    /// Takes out the texts that are open, with no need of memory. Those that have ended stay.
    template <class Index>
    void undo(Index& index) {
        for (std::span rows(open_.rows.data(), open_.size); !rows.empty();) {
            const auto closed = static_cast<std::size_t>(std::ranges::count_if(
                rows, [&](size_type row) { return index.bwt.is_opening(row); }));
            index.bwt.close(closed);
            rows = rows.subspan(closed);
            for (size_type& row : rows) {
                row = index.bwt.previous(row - closed);
            }
            std::ranges::sort(rows);
            std::for_each(rows.rbegin(), rows.rend(), [&](size_type row) { index.remove(row); });
        }
    }

private:
    /// From this many texts on, a round reads them in their order and not in that of their rows, so
    /// that the processor can prefetch.
    static constexpr std::size_t texts_in_cache = 1024;

    void leave_out_waiting(row_list& going) const noexcept {
        going.size = 0;
        for (std::size_t q = 0; q < open_.size; ++q) {
            if (!pace_.waits(open_.owners[q])) {
                going.push_back(open_.rows[q] - (q - going.size), open_.owners[q]);
            }
        }
    }

    /// A row that has waited moves down by the new ones above it.
    void merge_with_waiting(const row_list& opened, row_list& all) const noexcept {
        all.size = 0;
        std::size_t above = 0;
        const auto take_up_to = [&](size_type old_row) {
            for (; above < opened.size && opened.rows[above] - above <= old_row; ++above) {
                all.push_back(opened.rows[above], opened.owners[above]);
            }
        };
        for (std::size_t q = 0; q < open_.size; ++q) {
            if (pace_.waits(open_.owners[q])) {
                take_up_to(open_.rows[q]);
                all.push_back(open_.rows[q] + above, open_.owners[q]);
            }
        }
        take_up_to(max_length);
    }

    /// Lists the rows that follow in next.opened.
    template <class Index>
    void fill(Index& index, const row_list& going, next_round& next) {
        std::array<symbol_type, index_symbols> seen;
        const std::span kinds(seen.data(), read_symbols(going, next, seen));
        std::ranges::sort(kinds);  // the texts that end come last
        next.opened.size = going.size - next.places[terminator];
        for (std::uint32_t place = 0; const symbol_type c : kinds) {
            index.bwt.open_rows(c, next.places[c]);
            place += std::exchange(next.places[c], place);
        }
        std::size_t done = 0;
        or_undo([&] { fill_rows(index, going, next, done); },
                [&] {
                    for (std::size_t q = going.size; q-- > 0;) {
                        q < done ? void(index.remove(going.rows[q]))
                                 : index.bwt.open_rows(next.symbols[q], ~size_type{0});
                    }
                });
        std::ranges::for_each(kinds, [&](symbol_type c) { next.places[c] = 0; });
        filled_ += going.size;
    }

    /// Notes each row's symbol, counts them in next.places, and lists their kinds.
    std::size_t read_symbols(const row_list& going, next_round& next,
                             std::span<symbol_type> kinds) const noexcept {
        const auto symbol_of = [&](std::uint32_t owner) {
            const std::string_view text = texts_[owner].bytes;
            const size_type done = pace_.done(owner);
            return done < text.size() ? static_cast<unsigned char>(text[text.size() - 1 - done])
                                      : terminator;
        };
        const std::span owners(going.owners.data(), going.size);
        if (going.size >= std::max<std::size_t>(texts_.size() / 2, texts_in_cache)) {
            for (std::uint32_t owner = 0; owner < texts_.size(); ++owner) {
                next.by_text[owner] = static_cast<std::uint16_t>(symbol_of(owner));
            }
            std::ranges::transform(owners, next.symbols.begin(),
                                   [&](std::uint32_t owner) { return next.by_text[owner]; });
        } else {
            std::ranges::transform(owners, next.symbols.begin(), symbol_of);
        }
        std::size_t found = 0;
        for (const symbol_type c : std::span(next.symbols).first(going.size)) {
            if (next.places[c]++ == 0) {
                kinds[found++] = c;
            }
        }
        return found;
    }

    /// `done` counts the rows that are in both parts of the index.
    template <class Index>
    void fill_rows(Index& index, const row_list& going, next_round& next, std::size_t& done) {
        const auto suffix_of = [&](std::size_t q) {
            return batch_suffix{texts_[going.owners[q]].first_sample, pace_.done(going.owners[q])};
        };
        std::array<size_type, most_inserts> ranks;
        while (done < going.size) {
            const std::size_t count = std::min(most_inserts, going.size - done);
            const sorted_inserts added{std::span(going.rows).subspan(done, count),
                                       std::span(next.symbols).subspan(done, count),
                                       std::span(ranks).first(count)};
            edits_ += index.bwt.fill(added);
            for (std::size_t q = 0; q < count; ++q) {
                if (const symbol_type c = added.symbols[q]; c != terminator) {
                    const std::uint32_t place = next.places[c]++;
                    next.opened.rows[place] = index.bwt.row_after({ranks[q], c});
                    next.opened.owners[place] = going.owners[done + q];
                }
            }
            const std::size_t end = done + count;
            or_undo(
                [&] { edits_ += index.samples.add_rows(added, pace_.lengths(), suffix_of, done); },
                [&] {
                    for (std::size_t q = end; q-- > done;) {
                        index.bwt.open_rows(index.bwt.remove(going.rows[q]).symbol, 1);
                    }
                });
        }
    }

    std::span<const batch_text> texts_;
    batch_pace pace_;
    row_list open_;
    size_type filled_;
    size_type edits_ = 0;
};

}  // namespace dynseq::detail
