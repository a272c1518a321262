// The jobs on a Burrows-Wheeler transform. The string holds it without its terminator, whose row
// the job knows. The counts of smaller symbols are the job's too, and cost the structure nothing.
#include <stdexcept>

#include "workloads/inputs/bwt.hpp"
#include "workloads/traces/recorder.hpp"

namespace dynseq::bench {
namespace {

struct row_range {
    std::uint64_t first;
    std::uint64_t end;
};

/// Plays the steps of a job on the oracle, and writes them down.
class transform_player {
public:
    transform_player(const recording& context, symbol_view start, std::uint64_t terminator_row)
        : out_(context.out),
          alphabet_(context.text.counts),
          oracle_(start, context.text.n()),
          terminator_row_(terminator_row),
          sums_(alphabet_.size() + 1) {
        for (const symbol_count& each : start.empty() ? alphabet_.first(0) : alphabet_) {
            add_to_counts(each.symbol, each.count);
        }
    }

    [[nodiscard]] row_range all_rows() const { return {0, oracle_.size() + 1}; }

    /// A step of backward search: the LF mapping of those of `rows` that have the symbol c.
    row_range step(row_range rows, std::uint32_t c) {
        const auto last_to_first = [&](op kind, std::uint64_t row) {
            const std::uint64_t i = row > terminator_row_ ? row - 1 : row;
            const std::uint64_t rank = oracle_.rank(i, c);
            out_.add({i, c, kind}, rank);
            return first_row_of(c) + rank;
        };
        return {last_to_first(op::rank_pair, rows.first), last_to_first(op::second_rank, rows.end)};
    }

    /// The text grows by c: it takes the terminator's place, and the terminator gets a new row.
    void extend(std::uint32_t c) {
        const std::uint64_t rank = oracle_.rank(terminator_row_, c);
        oracle_.insert(terminator_row_, c);
        out_.add({terminator_row_, c, op::insert_and_rank}, rank);
        add_to_counts(c, 1);
        terminator_row_ = first_row_of(c) + rank;
    }

    void finish(std::uint64_t symbols) {
        out_.units = symbols;
        out_.longest = oracle_.size();
        out_.set_final_content(oracle_.content());
    }

private:
    [[nodiscard]] std::size_t index_of(std::uint32_t c) const {
        return static_cast<std::size_t>(
            std::ranges::lower_bound(alphabet_, c, {}, &symbol_count::symbol) - alphabet_.begin());
    }

    // sums_ is a Fenwick tree over the alphabet.

    void add_to_counts(std::uint32_t c, std::uint64_t count) {
        for (std::size_t at = index_of(c) + 1; at < sums_.size(); at += at & (~at + 1)) {
            sums_[at] += count;
        }
    }

    [[nodiscard]] std::uint64_t first_row_of(std::uint32_t c) const {
        std::uint64_t row = 1;
        for (std::size_t at = index_of(c); at > 0; at &= at - 1) {
            row += sums_[at];
        }
        return row;
    }

    trace& out_;
    std::span<const symbol_count> alphabet_;
    string_oracle oracle_;
    std::uint64_t terminator_row_;
    std::vector<std::uint64_t> sums_;
};

void require_sorted_alike(const recording& context) {
    const symbol_view text = context.text.symbols;
    symbol_builder reversed(text.width());
    for (std::uint64_t left = text.size(); left > 0; --left) {
        reversed.push_back(text[left - 1]);
    }
    trace sorted;
    sorted.set_final_content(burrows_wheeler(reversed.finish(), context.text.sigma));
    if (sorted.final_blocks != context.out.final_blocks) {
        throw std::logic_error("the transform that was built online is not divsufsort's");
    }
}

}  // namespace

void record_online_bwt(const recording& context) {
    const symbol_view text = context.text.symbols;
    transform_player player(context, text.slice(0, 0), 0);
    for (std::uint64_t at = 0; at < text.size(); ++at) {
        player.extend(text[at]);
    }
    player.finish(text.size());
    require_sorted_alike(context);
}

/// A phrase is the longest string that also starts earlier, and one more symbol. `rows` are the
/// prefixes of the text so far that end with the present phrase.
void record_lz77(const recording& context) {
    const symbol_view text = context.text.symbols;
    transform_player player(context, text.slice(0, 0), 0);
    row_range rows = player.all_rows();
    for (std::uint64_t at = 0; at < text.size(); ++at) {
        rows = player.step(rows, text[at]);
        player.extend(text[at]);
        const bool ends_phrase = rows.first == rows.end || at + 1 == text.size();
        rows = ends_phrase ? player.all_rows() : row_range{rows.first, rows.end + 1};
        context.out.found += ends_phrase ? 1 : 0;
    }
    player.finish(text.size());
    require_sorted_alike(context);
}

void record_backward_search(const recording& context) {
    const symbol_view text = context.text.symbols;
    std::uint64_t terminator_row = 0;
    const symbol_array transform = burrows_wheeler(text, context.text.sigma, &terminator_row);
    transform_player player(context, transform, terminator_row);
    const std::uint64_t length = context.workload.values.integer("pattern_length");
    const auto search = [&](random_source& random) {
        const std::uint64_t start = random.below(text.size() - length + 1);
        row_range rows = player.all_rows();
        for (std::uint64_t left = length; left > 0; --left) {
            rows = player.step(rows, text[start + left - 1]);
        }
        return rows.end - rows.first;
    };
    if (auto random = context.warm_up_random) {
        while (context.out.operations.size() <
               // Four queries for each cache line of a text of bytes, within bounds.
               std::clamp<std::uint64_t>(text.size() / 16, 1 << 15, 1 << 18)) {
            search(*random);
        }
        context.out.keep_as_warm_up(0);
    }
    while (context.out.operations.size() < context.length()) {
        context.out.found += search(context.random);
    }
    player.finish(context.length() / 2);
}

}  // namespace dynseq::bench
