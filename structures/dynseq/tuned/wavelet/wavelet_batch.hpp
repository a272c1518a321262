// Independent queries, a group at a time. Each stage of a descent is taken for the whole group, and
// starts to fetch what the next stage will read, so that the queries' cache misses overlap.
#pragma once

#include <algorithm>
#include <array>
#include <dynseq/tuned/wavelet/wavelet_node.hpp>
#include <span>

namespace dynseq::detail {

enum class query_kind : std::uint8_t { access, inverse_select, rank, select };

/// One query on its way through one wavelet node.
struct batch_query {
    const wavelet_node* node;
    size_type x;        // the position or k, and afterwards the answer
    symbol_type digit;  // given, or afterwards found
    unsigned index;     // in its group
};

inline constexpr std::size_t batch_group = 128;

/// For queries on digit_trees of one width, and of height 1 or more.
template <class Tuning, unsigned Width>
class tree_stages {
    using shape = tree_shape<Tuning, Width>;
    using leaf = typename shape::leaf;
    using length_type = typename shape::length_type;

    static constexpr unsigned size_row = shape::size_row;

public:
    static void prefetch_flat(const sequence_root& root, size_type i) noexcept {
        if (i < root.size) {
            leaf::prefetch(flat_sequence<leaf>::view(root), static_cast<length_type>(i),
                           leaf_use::count);
        }
    }

    /// False if a select has too few occurrences. An access has `is_ranked` false, and then gets no
    /// rank in a node without children.
    template <query_kind Kind>  // NOLINTNEXTLINE(*-cognitive-complexity): each stage is a lambda
    DYNSEQ_FLATTEN [[gnu::noinline]] static bool answer(std::span<batch_query> group,
                                                        bool is_ranked) noexcept {
        constexpr bool selects = Kind == query_kind::select;
        constexpr bool has_digit = selects || Kind == query_kind::rank;
        std::array<probe, std::bit_ceil(last_stage * lag + 1)> probes;
        const auto row_of = [](const batch_query& query) {
            return selects ? query.digit : size_row;
        };
        const auto sum_of = [](const batch_query& query) {
            return selects ? size_row : query.digit;
        };
        const auto counts = [=](const batch_query& query) {
            return has_digit || is_ranked || query.node->shape != nullptr;
        };
        if (selects && std::ranges::any_of(group, [](const batch_query& query) {
                return query.x >= shape::total(query.node->sequence, query.digit);
            })) {
            return false;
        }
        const auto to_lowest = [&](const batch_query& query, probe& state) {
            size_type rest = query.x;
            size_type before = 0;
            auto* const lowest = shape::template descend_to_bottom<false>(
                query.node->sequence, row_of(query), rest, [&](unsigned, auto& node, unsigned j) {
                    before += has_digit ? node.rows[sum_of(query)][j] : 0;
                });
            shape::prefetch(lowest->rows[size_row]);
            shape::prefetch(lowest->children);
            if (has_digit) {
                shape::prefetch(lowest->rows[query.digit]);
            }
            state.at.node = lowest;
            state.rest = rest;
            state.before = before;
        };
        const auto to_leaf = [&](const batch_query& query, probe& state) {
            const auto at = state.at =
                shape::template place_in<false>(state.at.node, row_of(query), state.rest);
            state.view = at.view();
            state.rest =
                selects ? scaled(at.offset, state.view.length, at.total(query.digit)) : at.offset;
            leaf::prefetch(state.view, static_cast<length_type>(state.rest),
                           counts(query) ? leaf_use::count : leaf_use::read);
            for (unsigned row = 0; !has_digit && counts(query) && row < size_row;
                 row += rows_per_line) {
                Tuning::kernels::prefetch(&at.node->rows[row][at.child], 0);
            }
        };
        const auto in_leaf = [&](batch_query& query, probe& state) {
            const auto at = state.at;
            if constexpr (has_digit) {
                const length_type total = at.total(query.digit);
                query.x = state.before + at.node->rows[sum_of(query)][at.child] +
                          (selects ? leaf::select(state.view, total, at.offset, query.digit)
                                   : leaf::rank(state.view, total, at.offset, query.digit));
            } else if (counts(query)) {
                const auto [within, digit] = leaf::inverse_select(
                    state.view, at.offset, [at](symbol_type c) { return at.total(c); });
                size_type before = within + at.node->rows[digit][at.child];
                shape::template descend_to_bottom<false>(
                    query.node->sequence, size_row, query.x,
                    [&, row = digit](unsigned, auto& node, unsigned j) {
                        before += node.rows[row][j];
                    });
                query.x = before;
                query.digit = digit;
            } else {
                query.digit = leaf::access(state.view, at.offset);
            }
        };
        for (std::size_t step = 0; step < group.size() + last_stage * lag; ++step) {
            const auto take = [&](std::size_t stage, auto work) {
                if (const std::size_t q = step - stage * lag; q < group.size()) {
                    work(group[q], probes[q % probes.size()]);
                }
            };
            take(0, to_lowest);
            take(1, to_leaf);
            if constexpr (is_compressed<Tuning>) {
                take(2, [](batch_query& /*query*/, probe& state) {
                    leaf::prefetch_code(state.view, state.rest);
                });
            }
            take(last_stage, in_leaf);
        }
        return true;
    }

private:
    /// Each stage runs so many queries behind the one before, which take about one cache miss.
    static constexpr std::size_t lag = 15;
    static constexpr std::size_t last_stage = is_compressed<Tuning> ? 3 : 2;

    static constexpr unsigned rows_per_line =
        std::max<unsigned>(block::line_bytes / sizeof(typename shape::bottom::row), 1);

    /// What the stages so far have found.
    struct probe {
        typename shape::place at;
        typename shape::view_type view;
        size_type rest;    // x within the lowest node, and then a position in the leaf
        size_type before;  // the answer's part from the nodes above the lowest
    };
};

/// Arguments must be valid, but for k. An answer may overwrite its own position or k.
template <class Tuning>
class wavelet_batch {
    using forms = wavelet_forms<Tuning>;
    using cursor = typename forms::template cursor<const wavelet_node>;

public:
    static void access(const wavelet_node& root, std::span<const size_type> positions,
                       std::span<symbol_type> out) noexcept {
        std::ranges::fill(out, 0);
        descend<query_kind::access>(
            root, positions, {},
            [&](std::size_t q, size_type /*rank*/, symbol_type bits) { out[q] |= bits; });
    }

    static void inverse_select(const wavelet_node& root, std::span<const size_type> positions,
                               std::span<ranked_symbol> out) noexcept {
        std::ranges::fill(out, ranked_symbol{});
        descend<query_kind::inverse_select>(root, positions, {},
                                            [&](std::size_t q, size_type rank, symbol_type bits) {
                                                out[q] = {rank, out[q].symbol | bits};
                                            });
    }

    static void rank(const wavelet_node& root, std::span<const size_type> positions,
                     std::span<const symbol_type> symbols, std::span<size_type> out) noexcept {
        descend<query_kind::rank>(
            root, positions, symbols,
            [&](std::size_t q, size_type rank, symbol_type /*bits*/) { out[q] = rank; });
    }

    /// k counts from 1. Stops before a group in which a symbol has too few occurrences, and returns
    /// how many it has answered.
    static std::size_t select(const wavelet_node& root, std::span<const size_type> ks,
                              std::span<const symbol_type> symbols,
                              std::span<size_type> out) noexcept {
        queues waiting;
        for (std::size_t first = 0; first < ks.size(); first += batch_group) {
            const auto count = static_cast<unsigned>(std::min(batch_group, ks.size() - first));
            std::array<std::array<batch_query, batch_group>, forms::max_depth> paths;
            std::array<unsigned, batch_group> depths;
            for (unsigned q = 0; q < count; ++q) {
                unsigned depth = 0;
                for (cursor at = cursor::in(root, 0);; ++depth) {
                    const symbol_type digit = at.part_of(symbols[first + q]);
                    paths[depth][q] = {at.node, ks[first + q] - 1, digit, q};
                    if (!at.enter(digit, 0)) {
                        break;
                    }
                }
                waiting.template add<query_kind::select>(paths[depths[q] = depth][q], true);
            }
            std::array<size_type, batch_group> found;
            if (!waiting.template drain<query_kind::select>([&](const batch_query& done) {
                    const bool goes_on = depths[done.index] > 0;
                    batch_query next = paths[depths[done.index] -= goes_on ? 1 : 0][done.index];
                    found[done.index] = next.x = done.x;
                    waiting.template add<query_kind::select>(next, goes_on);
                })) {
                return first;
            }
            std::copy_n(found.begin(), count, &out[first]);
        }
        return ks.size();
    }

private:
    /// The queries of a group by the width of their nodes, so that no stage has to guess its code.
    /// Queue 0 has those that need no descent.
    class queues {
    public:
        /// It takes no branch on whether the query is wanted.
        template <query_kind Kind>
        void add(const batch_query& query, bool is_wanted) noexcept {
            const sequence_root& root = query.node->sequence;
            const bool descends =
                (root.height > 0) & (Kind != query_kind::rank || query.x < root.size);
            const unsigned width = query.node->width & (0U - static_cast<unsigned>(descends));
            queries_[width][sizes_[width]] = query;
            sizes_[width] += is_wanted ? 1 : 0;
        }

        /// Calls then(query) on each once it is answered, which may add one more. False if a select
        /// has too few occurrences.
        template <query_kind Kind>
        bool drain(auto then) noexcept {
            constexpr auto kind = Kind == query_kind::access ? query_kind::inverse_select : Kind;
            for (;;) {
                const auto width =
                    static_cast<unsigned>(std::ranges::max_element(sizes_) - sizes_.begin());
                const std::span group(queries_[width].data(), std::exchange(sizes_[width], 0));
                if (group.empty()) {
                    return true;
                }
                if (!(width == 0 ? answer_singly<Kind>(group)
                                 : forms::template with_tree<tree_stages>(width, [&](auto stages) {
                                       return stages.template answer<kind>(group, Kind == kind);
                                   }))) {
                    return false;
                }
                for (const batch_query done : group) {
                    then(done);
                }
            }
        }

    private:
        std::array<std::array<batch_query, batch_group + 1>, forms::digit_bits + 1> queries_;
        std::array<std::size_t, forms::digit_bits + 1> sizes_{};
    };

    template <query_kind Kind>
    static bool answer_singly(std::span<batch_query> group) noexcept {
        for (const batch_query& query : group) {
            const sequence_root& root = query.node->sequence;
            if (forms::is_bucket(*query.node) || Kind == query_kind::select || root.height > 0) {
                Tuning::kernels::prefetch(root.top, 0);
            } else {
                forms::template with_tree<tree_stages>(
                    query.node->width, [&](auto stages) { stages.prefetch_flat(root, query.x); });
            }
        }
        return std::ranges::all_of(group, [](batch_query& query) {
            const cursor at = cursor::in(*query.node, query.x);
            if constexpr (Kind == query_kind::rank) {
                query.x = at.rank(query.digit);
            } else if constexpr (Kind == query_kind::select) {
                query.x = at.select(query.x, query.digit);
            } else if (Kind == query_kind::access && !at.is_branch()) {
                query.digit = at.access();
            } else {
                const ranked_symbol found = at.inverse_select();
                query = {query.node, found.rank, found.symbol, query.index};
            }
            return query.x != not_found;
        });
    }

    /// Calls take(query, its rank, the bits of its symbol) on each level.
    template <query_kind Kind, class Take>
    static void descend(const wavelet_node& root, std::span<const size_type> positions,
                        std::span<const symbol_type> symbols, Take take) noexcept {
        queues waiting;
        for (std::size_t first = 0; first < positions.size(); first += batch_group) {
            const auto start = [&](const wavelet_node& node, size_type i, unsigned q,
                                   bool is_wanted) {
                const symbol_type digit =
                    Kind == query_kind::rank ? cursor::in(node, i).part_of(symbols[first + q]) : 0;
                waiting.template add<Kind>({&node, i, digit, q}, is_wanted);
            };
            for (unsigned q = 0; q < std::min(batch_group, positions.size() - first); ++q) {
                start(root, positions[first + q], q, true);
            }
            waiting.template drain<Kind>([&](const batch_query& done) {
                const cursor at = cursor::in(*done.node, done.x);
                take(first + done.index, done.x, at.value_of(done.digit));
                if (at.is_branch()) {
                    start(forms::child(*done.node, done.digit), done.x, done.index,
                          at.goes_on(done.digit));
                }
            });
        }
    }
};

}  // namespace dynseq::detail
