// A string that writes its calls as a trace, for dynseq-bench to replay on any structure.
#pragma once

#include <algorithm>
#include <dynseq/basics/checked_string.hpp>
#include <ostream>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace dynseq {

/// It has the calls of String. Each call that returns writes one line with its answer, whatever the
/// stream's locale. Even its const calls are therefore for one thread at a time.
template <queryable_string String>
class traced {
public:
    using value_type = symbol_type;

    /// Builds a String from the other arguments. If that is not empty, the trace starts with its
    /// content and with `start`. The stream must outlive this.
    template <class... Arguments>
    explicit traced(std::ostream& out, Arguments&&... arguments)
        : out_(&out), string_(std::forward<Arguments>(arguments)...) {
        constexpr size_type per_line = 4096;
        for (size_type i = 0; i < size(); i += per_line) {
            numbers line{i};
            for (size_type at = i; at < std::min(i + per_line, size()); ++at) {
                line.push_back(string_.access(at));
            }
            write("insert_range", line);
        }
        if (size() > 0) {
            write("start", {});
        }
    }

    // A copy would write into the same trace.
    traced(const traced&) = delete;
    traced& operator=(const traced&) = delete;
    traced(traced&&) = default;
    traced& operator=(traced&&) = default;
    ~traced() = default;

    /// For calls that are to stay out of the trace.
    [[nodiscard]] const String& untraced() const noexcept { return string_; }

    [[nodiscard]] size_type size() const { return string_.size(); }
    [[nodiscard]] bool empty() const { return size() == 0; }
    [[nodiscard]] size_type sigma() const { return string_.sigma(); }
    [[nodiscard]] size_type size_in_bytes() const { return string_.size_in_bytes(); }
    [[nodiscard]] auto begin() const { return string_.begin(); }
    [[nodiscard]] auto end() const { return string_.end(); }

    // NOLINTBEGIN(modernize-use-nodiscard): a query may be made for the trace alone.

    symbol_type access(size_type i) const { return answered("access", {i}, string_.access(i)); }
    symbol_type operator[](size_type i) const { return access(i); }

    size_type rank(size_type i, detail::symbol_argument c) const {
        // A trace has no symbol beyond the greatest alphabet.
        return c.value < max_sigma ? answered("rank", {i, c.value}, string_.rank(i, narrow(c))) : 0;
    }

    size_type select(size_type k, detail::symbol_argument c) const {
        return answered("select", {k, c.value}, string_.select(k, narrow(c)));
    }

    /// It is written as an access and a rank.
    ranked_symbol inverse_select(size_type i) const {
        const symbol_type c = access(i);
        return {rank(i, c), c};
    }

    /// It is written as two ranks.
    std::pair<size_type, size_type> rank_pair(size_type i, size_type j,
                                              detail::symbol_argument c) const {
        detail::check_range("rank_pair", i, j, size());
        return {rank(i, c), rank(j, c)};
    }

    template <std::output_iterator<symbol_type> Out>
    Out extract(size_type i, size_type length, Out out) const {
        std::vector<symbol_type> symbols;
        string_.extract(i, length, std::back_inserter(symbols));
        write_answered("extract", {i, length}, {symbols.begin(), symbols.end()});
        return std::copy(symbols.begin(), symbols.end(), std::move(out));
    }

    size_type range_count(size_type i, size_type j, detail::symbol_argument low,
                          detail::symbol_argument high) const {
        return answered("range_count", {i, j, low.value, high.value},
                        string_.range_count(i, j, low.value, high.value));
    }

    symbol_type quantile(size_type i, size_type j, size_type k) const {
        return answered("quantile", {i, j, k}, string_.quantile(i, j, k));
    }

    auto next_value(size_type i, size_type j, detail::symbol_argument c) const {
        const auto found = string_.next_value(i, j, c.value);
        write_answered("next_value", {i, j, c.value}, found ? numbers{*found} : numbers{});
        return found;
    }

    // NOLINTEND(modernize-use-nodiscard)

    template <std::invocable<symbol_type, size_type, size_type> Visit>
    void for_each_symbol(size_type i, size_type j, Visit&& visit) const {
        numbers visits;
        string_.for_each_symbol(i, j, [&](symbol_type c, size_type at_i, size_type at_j) {
            visits.insert(visits.end(), {c, at_i, at_j});
            visit(c, at_i, at_j);
        });
        write_answered("for_each_symbol", {i, j}, visits);
    }

    /// It is written as an extract without an answer.
    template <std::invocable<symbol_type, size_type> Visit>
    void for_each_run(size_type i, size_type j, Visit&& visit) const {
        string_.for_each_run(i, j, visit);
        write("extract", {i, j - i});
    }

    void insert(size_type i, detail::symbol_argument c) {
        string_.insert(i, narrow(c));
        write("insert", {i, c.value});
    }

    void push_back(detail::symbol_argument c) { insert(size(), c); }

    size_type insert_and_rank(size_type i, detail::symbol_argument c) {
        return answered("insert_and_rank", {i, c.value}, string_.insert_and_rank(i, narrow(c)));
    }

    void insert_run(size_type i, detail::symbol_argument c, size_type count) {
        string_.insert_run(i, narrow(c), count);
        write("insert_run", {i, c.value, count});
    }

    template <integer_range R = std::initializer_list<std::int64_t>>
    void insert_range(size_type i, R&& symbols) {
        const std::vector<symbol_type> all = detail::checked_symbols(symbols, max_sigma);
        string_.insert_range(i, all);
        numbers line{i};
        line.insert(line.end(), all.begin(), all.end());
        write("insert_range", line);
    }

    void erase_range(size_type i, size_type length) {
        string_.erase_range(i, length);
        write("erase_range", {i, length});
    }

    /// It changes no symbol, and is not written.
    void shrink_to_fit() { string_.shrink_to_fit(); }

    auto erase(size_type i) {
        return edited("erase", {i}, [&] { return string_.erase(i); });
    }

    auto replace(size_type i, detail::symbol_argument c) {
        return edited("replace", {i, c.value}, [&] { return string_.replace(i, narrow(c)); });
    }

private:
    using numbers = std::vector<size_type>;

    static symbol_type narrow(detail::symbol_argument c) {
        return detail::checked_symbol(c, max_sigma);
    }

    static std::string spelt(const numbers& all) {
        std::string text;
        for (const size_type each : all) {
            text.append(" ").append(std::to_string(each));
        }
        return text;
    }

    void write(const char* name, const numbers& arguments, const std::string& end = "") const {
        const std::string line = name + spelt(arguments) + end + "\n";
        out_->write(line.data(), static_cast<std::streamsize>(line.size()));
    }

    void write_answered(const char* name, const numbers& arguments, const numbers& answer) const {
        write(name, arguments, answer.empty() ? " = none" : " =" + spelt(answer));
    }

    template <class Answer>
    Answer answered(const char* name, const numbers& arguments,
                    Answer answer) const {  // NOLINT(modernize-use-nodiscard)
        write_answered(name, arguments, {static_cast<size_type>(answer)});
        return answer;
    }

    /// For an edit that may or may not return the symbol that it took away.
    template <class Edit>
    auto edited(const char* name, const numbers& arguments, Edit edit) {
        if constexpr (std::is_void_v<decltype(edit())>) {
            edit();
            write(name, arguments);
        } else {
            return answered(name, arguments, edit());
        }
    }

    std::ostream* out_;
    String string_;
};

}  // namespace dynseq
