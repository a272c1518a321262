// The calls that a string need not have: its own where it has them, and else the obvious loop.
#pragma once

#include <dynseq/basics/concepts.hpp>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include "experiments/plugin/subject.hpp"
#include "workloads/traces/string_call.hpp"

namespace dynseq::bench {

template <class S>
class string_calls {
public:
    explicit string_calls(S& string) : s_(string) {}

    /// A class whose calls depend on its instance says with offers(op) which it has.
    [[nodiscard]] bool has(op kind) const {
        if constexpr (requires { s_.offers(kind); }) {
            return s_.offers(kind);
        } else {
            return declared().has(kind);
        }
    }

    void insert(size_type i, symbol_type c) const {
        if constexpr (requires { s_.insert(i, c); }) {
            s_.insert(i, c);
        } else {
            refuse(op::insert);
        }
    }

    std::uint64_t erase(size_type i) const {  // NOLINT(modernize-use-nodiscard)
        if constexpr (requires { s_.erase(i); }) {
            return answer_of([&] { return s_.erase(i); });
        } else {
            refuse(op::erase);
        }
    }

    [[nodiscard]] size_type insert_and_rank(size_type i, symbol_type c) const {
        if constexpr (declared().has(op::insert_and_rank)) {
            if (has(op::insert_and_rank)) {
                return s_.insert_and_rank(i, c);
            }
        }
        const size_type before = std::as_const(s_).rank(i, c);
        insert(i, c);
        return before;
    }

    [[nodiscard]] std::pair<size_type, size_type> rank_pair(size_type i, size_type j,
                                                            symbol_type c) const {
        if constexpr (declared().has(op::rank_pair)) {
            if (has(op::rank_pair)) {
                const auto [first, second] = std::as_const(s_).rank_pair(i, j, c);
                return {first, second};
            }
        }
        return {std::as_const(s_).rank(i, c), std::as_const(s_).rank(j, c)};
    }

    void extract(size_type i, std::span<std::uint32_t> out) const {
        if constexpr (declared().has(op::extract)) {
            if (has(op::extract)) {
                s_.extract(i, out.size(), out.data());
                return;
            }
        }
        for (std::uint32_t& symbol : out) {
            symbol = static_cast<std::uint32_t>(std::as_const(s_).access(i++));
        }
    }

    /// Gives no_answer, or what replace returned.
    [[nodiscard]] std::uint64_t edit(const string_call& call) const {
        if (call.kind != op::replace && call.length == 0) {
            return no_answer;
        }
        if (has(call.kind)) {
            return native_edit(call);
        }
        if (call.kind == op::replace) {
            insert(call.i, call.c());
            return erase(call.i + 1);
        }
        for (size_type done = 0; done < call.length; ++done) {
            if (call.kind == op::erase_range) {
                erase(call.i);
            } else {
                insert(call.i + done, call.kind == op::insert_run ? call.c() : call.symbols[done]);
            }
        }
        return no_answer;
    }

    [[nodiscard]] std::uint64_t query_range(const string_call& call) const {
        [[maybe_unused]] const S& s = s_;
        std::uint64_t answer = call.kind == op::next_value ? no_next_value : 0;
        if (call.length == 0 || (call.kind == op::range_count && call.value == call.high)) {
            return answer;
        }
        [[maybe_unused]] const auto visit = [&answer](symbol_type c, size_type at_i,
                                                      size_type at_j) {
            answer = with_symbol(answer, c, at_i, at_j);
        };
        if constexpr (requires { s.range_count(call.i, call.j(), call.c(), call.high); }) {
            if (call.kind == op::range_count) {
                return s.range_count(call.i, call.j(), call.c(), call.high);
            }
        }
        if constexpr (requires { s.quantile(call.i, call.j(), call.value); }) {
            if (call.kind == op::quantile) {
                return s.quantile(call.i, call.j(), call.value);
            }
        }
        if constexpr (requires { *s.next_value(call.i, call.j(), call.c()); }) {
            if (call.kind == op::next_value) {
                const auto found = s.next_value(call.i, call.j(), call.c());
                return found ? *found : answer;
            }
        }
        if constexpr (requires { s.for_each_symbol(call.i, call.j(), visit); }) {
            if (call.kind == op::for_each_symbol) {
                s.for_each_symbol(call.i, call.j(), visit);
                return answer;
            }
        }
        refuse(call.kind);
    }

private:
    using symbol_span = std::span<const std::uint32_t>;

    static constexpr op_set declared() {
        op_set offered;
        const auto add = [&offered](op kind, bool is_there) {
            offered = is_there ? offered.with({kind}) : offered;
        };
        add(
            op::extract,
            requires(const S& s, size_type i, std::uint32_t* out) { s.extract(i, i, out); });
        add(op::replace, requires(S& s, size_type i, symbol_type c) { s.replace(i, c); });
        add(op::insert_run, requires(S& s, size_type i, symbol_type c) { s.insert_run(i, c, i); });
        add(
            op::insert_range,
            requires(S& s, size_type i, const symbol_span& all) { s.insert_range(i, all); });
        add(op::erase_range, requires(S& s, size_type i) { s.erase_range(i, i); });
        add(
            op::insert_and_rank,
            requires(S& s, size_type i, symbol_type c) { s.insert_and_rank(i, c); });
        add(
            op::rank_pair,
            requires(const S& s, size_type i, symbol_type c) { s.rank_pair(i, i, c); });
        return offered;
    }

    template <class Call>
    static std::uint64_t answer_of(Call call) {
        if constexpr (std::is_void_v<decltype(call())>) {
            call();
            return no_answer;
        } else {
            return call();
        }
    }

    [[nodiscard]] std::uint64_t native_edit(const string_call& call) const {
        if constexpr (declared().has(op::replace)) {
            if (call.kind == op::replace) {
                return answer_of([&] { return s_.replace(call.i, call.c()); });
            }
        }
        if constexpr (declared().has(op::insert_run)) {
            if (call.kind == op::insert_run) {
                s_.insert_run(call.i, call.c(), call.length);
            }
        }
        if constexpr (declared().has(op::insert_range)) {
            if (call.kind == op::insert_range) {
                s_.insert_range(call.i, call.symbols);
            }
        }
        if constexpr (declared().has(op::erase_range)) {
            if (call.kind == op::erase_range) {
                s_.erase_range(call.i, call.length);
            }
        }
        return no_answer;
    }

    [[noreturn, gnu::noinline]] static void refuse(op kind) {
        throw std::logic_error("it is registered with " + std::string(name_of(kind)) +
                               ", but lacks it");
    }

    S& s_;
};

}  // namespace dynseq::bench
