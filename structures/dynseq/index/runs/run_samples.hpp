// Samples at the ends of the BWT's runs: the r-index of Gagie, Navarro and Prezza, kept up to date
// as by Bannai, Gagie and I.
//
// A suffix has a *position*, its text's first_sample plus its offset. A run's first row is its
// *head*, and each terminator is a run by itself. Two neighbours in a run stay neighbours after a
// step, which takes one from both positions. So φ, which maps a row's position to that of the row
// above, rises by one from position to position, but where that of a head comes. Two lists hold it:
//
//     runs_   over the rows        each run, with the position of its head and its symbol
//     above_  over the positions   an interval from each head's position on, with φ of that
//
// After the last row comes a *sentinel*, with position 0 and a terminator. It is above row 0 too.
//
// It departs from the two papers in four ways.
// - A search carries no sample along. locate() finds one afterwards, by stepping back to the
//   nearest head, so count() and step() pay nothing for it.
// - A run keeps only the sample of its head. That of its last row is φ of the next run's.
// - It holds many texts, and can erase them. An erase first walks the text to move the samples off
//   its rows, and then removes the rows.
// - For extract() it keeps the row of one position in 1024, which is not in proportion to the runs.
#pragma once

#include <dynseq/index/runs/interval_list.hpp>
#include <dynseq/index/runs/position_rows.hpp>
#include <dynseq/index/runs/run_records.hpp>
#include <dynseq/index/runs/text_starts.hpp>
#include <dynseq/index/sampling.hpp>

namespace dynseq::detail {

/// See samples_over. The changes of an insert, and those that prepare an erase, are drafts of the
/// two lists until all has gone well.
template <class String, unsigned NodeSize>
class run_samples {
    using bwt_type = collection_bwt<String>;
    using list = interval_list<NodeSize>;
    using place = typename list::place;

public:
    [[nodiscard]] const text_table& texts() const noexcept { return texts_; }

    [[nodiscard]] size_type size_in_bytes() const noexcept {
        return sizeof(*this) + runs_.allocated_bytes() + above_.allocated_bytes() +
               texts_.allocated_bytes() + starts_.allocated_bytes() + rows_.allocated_bytes();
    }

    template <class Found>
    void locate(const bwt_type& bwt, size_type first, size_type last, Found found) const {
        for (size_type position = position_of(bwt, last); last > first; --last) {
            position = phi(above_.find(position), position);
            const auto [start, id] = starts_.owner_of(position);
            found(id, position - start);
        }
    }

    [[nodiscard]] known_suffix suffix_from(const text_record& text, size_type offset) const {
        return rows_.suffix_from(text, offset, texts_.rank_of(text.id));
    }

    text_record add_text(size_type id, size_type length) {
        const auto last = texts_.last();
        const text_record text{id, last ? end_of(*last) : sentinel + 1, length};
        is_inserting_ = true;
        if (runs_.empty()) {
            runs_.push_back({1, {sentinel, terminator}});
            above_.push_back({1, {sentinel}});
        }
        if (const size_type total = above_.total(); total < end_of(text)) {
            above_.lengthen(above_.find(total - 1), end_of(text) - total);
        }
        starts_.append(text);
        texts_.append(text);
        return text;
    }

    auto row_writer(const bwt_type& bwt, const text_record& text) {
        return [this, &bwt, text, position = end_of(text), below = unknown](
                   size_type row, ranked_symbol held) mutable {
            rows_.add(row, text, --position);
            below = or_undo([&] { return add_row(bwt, row, held, position, below); },
                            [&] { rows_.remove(row); });
        };
    }

    void keep_texts() noexcept {
        runs_.keep_draft();
        above_.keep_draft();
        is_inserting_ = false;
    }

    void drop_texts_from(size_type id) noexcept {
        drop_drafts();
        texts_.drop_from(id);
        starts_.follow(texts_);
    }

    /// Puts the heads where they will be without the text. Its rows then only pad other runs.
    [[gnu::noinline]] void prepare_erase(const bwt_type& bwt, const text_record& text) {
        const auto move_heads = [&] {
            size_type below = unknown;
            walk(bwt, text, [&](size_type row, size_type position, symbol_type /*c*/) {
                const place run = runs_.find_kept(row);
                const bool is_last = row + 1 == run.end();
                if (is_last || below == unknown) {
                    below = position_of(bwt, row + 1);
                }
                if (!is_in(text, below)) {
                    pass_over(text, run, row, position, below);
                }
                below = is_last ? unknown : below - 1;
            });
        };
        or_undo(move_heads, [&] { drop_drafts(); });
        keep_texts();
    }

    void remove_row(size_type row, ranked_symbol /*held*/) {
        rows_.remove(row);
        if (!is_inserting_) {  // or else it goes with the draft
            runs_.shorten_kept(row);
        }
    }

    void remove_text(size_type id) noexcept {
        texts_.erase(id);
        starts_.follow(texts_);
        if (texts_.size() == 0) {
            *this = {};
        }
    }

    [[nodiscard]] static word setting() noexcept { return 0; }

    static void read_setting(const archive_reader& in, word setting) {
        in.expect(setting == 0 && in.version() >= 3, "a setting is impossible");
    }

    void write_to(archive_writer& out) const {
        texts_.write_to(out);
        run_writer records(out);
        runs_.for_each([&](const interval& run) {
            records.add(
                {run.length, symbol_of(run), head_of(run), above_.find(head_of(run)).values[0]});
        });
        records.finish();
        rows_.write_to(out);
    }

    void read_from(archive_reader& in, const bwt_type& bwt, size_type next_id) {
        texts_ = read_texts(in, bwt, next_id, sentinel + 1, max_length,
                            [](size_type length) { return length + 1; });
        texts_.for_each([&](const text_record& text) { starts_.append(text); });
        const size_type end = end_of(texts_.last().value_or(text_record{}));
        std::vector<interval_values> heads;  // each with its φ
        while (runs_.total() <= bwt.rows()) {
            for (const auto& [length, symbol, head, above] : read_runs(in)) {
                in.expect(length > 0 && length <= bwt.rows() + 1 - runs_.total() &&
                              symbol <= terminator && head < end && above < end,
                          "a run is impossible");
                runs_.push_back({length, {head, symbol}});
                heads.push_back({head, above});
            }
        }
        std::ranges::sort(heads, {}, [](const interval_values& each) { return each[0]; });
        heads.push_back({end});
        for (std::size_t q = 0; q + 1 < heads.size(); ++q) {
            in.expect(heads[q][0] == above_.total() && heads[q][0] < heads[q + 1][0],
                      "two runs have one position");
            above_.push_back({heads[q + 1][0] - heads[q][0], {heads[q][1]}});
        }
        keep_texts();
        in.version() >= 4 ? rows_.read_from(in, bwt.rows())
                          : void(rows_ = walk_all(bwt, [](auto... /*suffix*/) {}));
    }

    void check() const {
        runs_.check();
        above_.check();
        require(runs_.empty() == (texts_.size() == 0), "there are runs if there are texts");
        texts_.for_each([&](const text_record& text) {
            require(starts_.owner_of(text.first_sample).id == text.id &&
                        starts_.owner_of(end_of(text) - 1).id == text.id,
                    "each position leads to its text");
        });
    }

    void check_walks(const bwt_type& bwt) const {
        if (bwt.rows() == 0) {
            return;
        }
        size_type unmatched = 0;
        size_type before = terminator;
        runs_.for_each([&](const interval& run) {
            require(symbol_of(run) == terminator ? run.length == 1 : symbol_of(run) != before,
                    "each run is as long as it can be");
            before = symbol_of(run);
            ++unmatched;
        });
        above_.for_each([&](const interval& /*from_head*/) { --unmatched; });
        require(unmatched == 0 && runs_.total() == bwt.rows() + 1 && before == terminator &&
                    head_of(runs_.find(bwt.rows())) == sentinel,
                "the runs cover the rows, and each has an interval of positions");
        const auto check_head = [&](size_type row, size_type position_above) {
            const size_type head = head_of(runs_.find(row));
            const place from_head = above_.find(head);
            require(from_head.start == head && from_head.values[0] == position_above,
                    "each head has the position of the row above it");
        };
        check_head(0, sentinel);
        const auto found = walk_all(bwt, [&](size_type row, size_type position, symbol_type c) {
            const place run = runs_.find(row);
            require(symbol_of(run) == c && (row > run.start || head_of(run) == position),
                    "each run has its symbol and the position of its head");
            if (row + 1 == run.end()) {
                check_head(row + 1, position);
            }
        });
        require(rows_.agrees_with(found), "each sampled position has its row");
    }

private:
    static constexpr size_type sentinel = 0;
    static constexpr size_type unknown = ~size_type{0};

    static size_type head_of(const interval& run) noexcept { return run.values[0]; }
    static size_type symbol_of(const interval& run) noexcept { return run.values[1]; }

    static bool continues(const interval& run, size_type c) noexcept {
        return symbol_of(run) == c && c != terminator;
    }

    /// φ of a position, given the interval of above_ that holds it.
    static size_type phi(const place& from_head, size_type position) noexcept {
        return from_head.values[0] + (position - from_head.start);
    }

    static size_type end_of(const text_record& text) noexcept {
        return text.first_sample + text.length + 1;
    }

    static bool is_in(const text_record& text, size_type position) noexcept {
        return position - text.first_sample <= text.length;
    }

    void drop_drafts() noexcept {
        runs_.drop_draft();
        above_.drop_draft();
        is_inserting_ = false;
    }

    /// Calls visit(row, position, symbol) on each suffix of a text, from the empty one on.
    template <class Visit>
    void walk(const bwt_type& bwt, const text_record& text, Visit visit) const {
        size_type row = texts_.rank_of(text.id);
        for (size_type offset = text.length;; --offset) {
            const ranked_symbol held = bwt.column().inverse_select(row);
            require((held.symbol == terminator) == (offset == 0),
                    "a text is as long as its record says");
            visit(row, text.first_sample + offset, held.symbol);
            if (offset == 0) {
                return;
            }
            row = bwt.row_after(held);
        }
    }

    /// Walks every text, and gives the rows of the sampled positions.
    [[nodiscard]] position_rows<String> walk_all(const bwt_type& bwt, auto visit) const {
        return position_rows<String>::of([&](auto note) {
            texts_.for_each([&](const text_record& text) {
                walk(bwt, text, [&](size_type row, size_type position, symbol_type c) {
                    visit(row, position, c);
                    note(row, text, position);
                });
            });
        });
    }

    /// Steps back from a row until its position is known. The row just below those of a pattern
    /// either comes from a head, or from the row just below those of the pattern's rest. So it
    /// takes at most a step for each byte of the pattern.
    [[nodiscard]] size_type position_of(const bwt_type& bwt, size_type row) const {
        for (size_type steps = 0;; ++steps, row = bwt.previous(row)) {
            require(steps <= bwt.rows(), "each row belongs to a text");
            // The BWT already has the rows of an insert's draft, and still has those that an
            // erase's draft has dropped.
            const place run = is_inserting_ ? runs_.find(row) : runs_.find_kept(row);
            if (run.start == row) {
                return head_of(run) - steps;
            }
            if (bwt.is_opening(row)) {
                return end_of(texts_.at_rank(row)) - 1 - steps;
            }
        }
    }

    /// The position of the row below a new one, which the BWT has and runs_ has not yet. Needs that
    /// row to come from a head.
    [[nodiscard, gnu::noinline]] size_type position_below(const bwt_type& bwt, size_type row,
                                                          ranked_symbol held) const {
        const bool follows_open_row = held.symbol != terminator && bwt.row_after(held) <= row + 1;
        const size_type source = bwt.previous(row + 1 + size_type{follows_open_row});
        return head_of(runs_.find(source - size_type{source > row})) - 1;
    }

    /// Adds a row. `below` is the position of the row below it, or unknown if that row comes from a
    /// head. Returns `below` for the text's next row.
    size_type add_row(const bwt_type& bwt, size_type row, ranked_symbol held, size_type position,
                      size_type below) {
        const place run = runs_.find(row);
        if (row == run.start) {
            return add_between_runs(run, held.symbol, position);
        }
        if (below == unknown) {
            below = position_below(bwt, row, held);
        }
        if (continues(run, held.symbol)) {
            runs_.lengthen(run, 1);
            return below - 1;
        }
        runs_.replace(run, {{row - run.start, run.values},
                            {1, {position, held.symbol}},
                            {run.end() - row, {below, symbol_of(run)}}});
        above_.cut(position, {phi(above_.find(below), below)});
        above_.cut(below, {position});
        return unknown;
    }

    /// The case of add_row() in which the row goes just above the head of a run.
    size_type add_between_runs(const place& lower, symbol_type c, size_type position) {
        const place from_head = above_.find(head_of(lower));
        if (continues(lower, c)) {
            runs_.replace(lower, {{lower.length + 1, {position, c}}});
            above_.join(from_head);
            above_.cut(position, from_head.values);
            return head_of(lower) - 1;
        }
        above_.set_values(from_head, {position});
        if (lower.start > 0) {
            if (const place upper = runs_.find(lower.start - 1); continues(upper, c)) {
                runs_.lengthen(upper, 1);
                return unknown;
            }
        }
        runs_.replace(lower, {{1, {position, c}}, lower});
        above_.cut(position, from_head.values);
        return unknown;
    }

    /// Takes the stretch of a text's rows that ends with `row`, and makes it a part of the run of
    /// the row below. That joins the run of the row above if their symbols agree. Stretches share
    /// no head, so each is found in the lists as they were kept.
    void pass_over(const text_record& text, const place& run, size_type row, size_type position,
                   size_type below) {
        size_type top = row + 1;
        do {
            --top;
            position = phi(above_.find_kept(position), position);
        } while (top > 0 && is_in(text, position));
        if (top > run.start && row + 1 < run.end()) {
            return;
        }
        const size_type c = symbol_of(runs_.find_kept(row + 1));
        const bool is_head = top == 0 || !continues(runs_.find_kept(top - 1), c);
        for (size_type end = row + 2; end > top;) {
            const place old = runs_.find_kept(end - 1);
            end = old.start;
            if (old.start >= top && !(is_head && head_of(old) == below)) {
                above_.join(above_.find(head_of(old)));
            }
            if (old.start >= top + size_type{is_head}) {
                runs_.join(runs_.find(old.start));
            }
        }
        if (is_head) {
            runs_.cut(top, {below, c});
            above_.cut(below, {position});
        }
    }

    list runs_;
    list above_;
    text_table texts_;
    text_starts starts_;
    position_rows<String> rows_;
    bool is_inserting_ = false;
};

}  // namespace dynseq::detail

namespace dynseq {

/// Samples at the ends of the BWT's runs, in B+-trees whose nodes have up to NodeSize entries.
template <unsigned NodeSize = 64>
struct run_sampling {
    template <class String>
    using samples = detail::run_samples<String, NodeSize>;

    static constexpr auto kind = detail::archive_kind::repetitive_collection;
};

}  // namespace dynseq
