// Makes a subject of any class that satisfies the library's string concepts.
#pragma once

#include <algorithm>
#include <array>
#include <dynseq/basics/concepts.hpp>
#include <memory>
#include <utility>

#include "experiments/plugin/loops.hpp"
#include "experiments/plugin/registry.hpp"
#include "experiments/plugin/string_calls.hpp"

namespace dynseq::bench {

template <queryable_string S>
class string_subject final : public looping_subject<string_subject<S>, S> {
    using base = looping_subject<string_subject, S>;
    using base::both;
    using base::tested_;

public:
    template <class... Arguments>
    explicit string_subject(Arguments&&... arguments)
        : base(std::forward<Arguments>(arguments)...) {}

    step_result step(const operation& next, std::uint64_t wait) {
        const size_type i = next.position + wait;
        const auto c = static_cast<symbol_type>(next.symbol + wait);
        switch (next.kind) {
            case op::access:
                return both(std::as_const(tested_).access(i));
            case op::rank:
                return both(std::as_const(tested_).rank(i, c));
            case op::select:
                return both(std::as_const(tested_).select(i, c));
            case op::insert:
                calls().insert(i, c);
                return {wait, no_answer};
            case op::erase:
                return {wait, calls().erase(i)};
            default:
                return other_step(next, wait);
        }
    }

    void use(const payload& extra) override { extra_ = &extra; }

    [[nodiscard]] subject_habits habits() const override {
        subject_habits found = base::habits();
        for (const op kind : all_ops) {
            found.own = calls().has(kind) ? found.own.with({kind}) : found.own;
        }
        found.lacks_insert = !requires(S& s, size_type i, symbol_type c) { s.insert(i, c); };
        return found;
    }

    void answer_batch(operation_span queries, std::span<std::uint64_t> answers) override {
        std::array<size_type, max_batch> positions;
        std::array<symbol_type, max_batch> symbols;
        const auto is = std::span(positions).first(queries.size());
        const auto cs = std::span(symbols).first(queries.size());
        const auto out = answers.first(queries.size());
        if constexpr (requires {
                          tested_.access(is, cs);
                          tested_.rank(is, cs, out);
                          tested_.select(is, cs, out);
                      }) {
            std::ranges::transform(queries, is.begin(), &operation::position);
            std::ranges::transform(queries, cs.begin(), &operation::symbol);
            if (queries.front().kind == op::access) {
                tested_.access(is, cs);
                std::ranges::copy(cs, out.begin());
            } else {
                queries.front().kind == op::rank ? tested_.rank(is, cs, out)
                                                 : tested_.select(is, cs, out);
            }
        } else {
            this->answer(queries, answers);
        }
    }

    void read(std::uint64_t from, std::span<std::uint32_t> content) const override {
        calls().extract(from, content);
    }

    [[nodiscard]] std::uint64_t size() const override { return tested_.size(); }

private:
    [[nodiscard]] string_calls<S> calls() const { return string_calls<S>(const_cast<S&>(tested_)); }

    [[nodiscard]] string_call call_of(const operation& next, std::uint64_t wait) const {
        return string_call::of(next, *extra_, wait);
    }

    /// Out of line, so that the loop over the five plain operations stays small.
    [[gnu::noinline]] step_result other_step(const operation& next, std::uint64_t wait) {
        const auto c = static_cast<symbol_type>(next.symbol + wait);
        switch (next.kind) {
            case op::insert_and_rank:
                return both(calls().insert_and_rank(next.position + wait, c));
            case op::rank_pair: {
                const auto [first, second] =
                    calls().rank_pair(next.position + wait, (&next)[1].position + wait, c);
                second_rank_ = second;
                return both(first);
            }
            case op::second_rank:
                return both(second_rank_ + wait);
            default:
                return long_step(call_of(next, wait), wait);
        }
    }

    [[gnu::noinline]] step_result long_step(const string_call& call, std::uint64_t wait) {
        if (call.kind == op::extract) {
            const auto out = extra_->room.first(call.length);
            if (!out.empty()) {
                calls().extract(call.i, out);
            }
            return both(ends_of(out));
        }
        return is_query(call.kind) ? both(calls().query_range(call))
                                   : step_result{wait, calls().edit(call)};
    }

    static constexpr payload no_payload{};

    const payload* extra_ = &no_payload;
    size_type second_rank_ = 0;
};

/// Constructs an S in place from the arguments.
template <queryable_string S, class... Arguments>
std::unique_ptr<subject> make_string(Arguments&&... arguments) {
    return std::make_unique<string_subject<S>>(std::forward<Arguments>(arguments)...);
}

/// Constructs S(sigma, symbols, options...), where `symbols` is a range of unsigned integers of
/// whatever type reads the packed input fastest.
template <queryable_string S, class... Options>
std::unique_ptr<subject> make_string_from(const source& from, const Options&... options) {
    return from.packed_symbols.visit(
        [&](auto symbols) { return make_string<S>(from.sigma, symbols, options...); });
}

}  // namespace dynseq::bench
