#include "workloads/traces/outside_trace.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "workloads/inputs/unpacking.hpp"
#include "workloads/limits.hpp"
#include "workloads/traces/recorder.hpp"
#include "workloads/traces/written_trace.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

bool takes(op kind, char letter) {
    return info_of(kind).arguments.find(letter) != std::string_view::npos;
}

/// The symbols that a trace mentions, each with its number in their order.
class numbering {
public:
    explicit numbering(const written_trace& written) {
        std::set<std::uint32_t> seen(written.start.begin(), written.start.end());
        seen.insert(written.calls.symbols.begin(), written.calls.symbols.end());
        for (const operation& step : written.calls.operations) {
            if (takes(step.kind, 'c')) {
                seen.insert(string_call::of(step, written.calls.extra()).c());
            }
        }
        symbols_.assign(seen.begin(), seen.end());
    }

    [[nodiscard]] std::uint64_t sigma() const {
        return std::max<std::uint64_t>(symbols_.size(), 1);
    }

    /// Of a symbol, or of a bound on symbols.
    [[nodiscard]] std::uint64_t operator()(std::uint64_t written) const {
        return static_cast<std::uint64_t>(std::ranges::lower_bound(symbols_, written) -
                                          symbols_.begin());
    }

    void apply_to(symbol_vector& text) const {
        for (std::uint32_t& c : text) {
            c = static_cast<std::uint32_t>((*this)(c));
        }
    }

    void apply_to(string_call& call) const {
        call.value =
            takes(call.kind, 'c') || takes(call.kind, 'l') ? (*this)(call.value) : call.value;
        call.high = takes(call.kind, 'h') ? std::max((*this)(call.high), call.value) : 0;
    }

    [[nodiscard]] std::uint64_t as_written(std::uint64_t c) const { return symbols_[c]; }

    [[nodiscard]] answer_list as_written(op kind, answer_list answer) const {
        constexpr op_set counting{op::rank, op::select, op::range_count, op::insert_and_rank};
        const std::size_t stride = kind == op::for_each_symbol ? 3 : 1;
        for (std::size_t at = 0; at < answer.size() && !counting.has(kind); at += stride) {
            answer[at] = as_written(answer[at]);
        }
        return answer;
    }

private:
    symbol_vector symbols_;
};

std::string shown(std::span<const std::uint64_t> answer) {
    constexpr std::size_t most = 12;
    return answer.empty()
               ? "none"
               : fmt::format("{}{}", fmt::join(answer.first(std::min(answer.size(), most)), " "),
                             answer.size() > most ? " ..." : "");
}

symbol_array packed_for(std::span<const symbol_view> pieces, std::uint64_t sigma) {
    symbol_builder whole(symbol_view::width_for(sigma));
    for (const symbol_view piece : pieces) {
        piece.visit([&whole](auto symbols) {
            for (const std::uint32_t c : symbols) {
                whole.push_back(c);
            }
        });
    }
    return whole.finish();
}

void require_end(const symbol_vector& stated, symbol_view found, const numbering& numbers,
                 const std::string& path) {
    std::uint64_t at = 0;
    for (;
         at < std::min(stated.size(), found.size()) && numbers.as_written(found[at]) == stated[at];
         ++at) {
    }
    if (at < std::max(stated.size(), found.size())) {
        throw user_error(fmt::format(
            R"({}: the patches end in {} characters and "endContent" has {}, which differ from position {} on. Positions must count code points.)",
            path, found.size(), stated.size(), at));
    }
}

outside_trace checked(written_trace written, const std::string& path) {
    if (written.calls.measured().empty()) {
        throw user_error(fmt::format("{}: this trace has no operation to measure.", path));
    }
    const numbering numbers(written);
    numbers.apply_to(written.start);
    numbers.apply_to(written.calls.symbols);
    const symbol_array start = packed_for(std::array{symbol_view(written.start)}, numbers.sigma());
    string_oracle oracle(start, start.size() + written.inserted);
    symbol_builder inserted(start.width());
    std::ranges::for_each(written.start, [&](std::uint32_t c) { inserted.push_back(c); });
    outside_trace out;
    out.steps.unmeasured = written.calls.unmeasured;
    std::span<const std::uint64_t> stated = written.stated;
    for (std::size_t index = 0; index < written.lines.size(); ++index) {
        string_call call = string_call::of(written.calls.operations[index], written.calls.extra());
        numbers.apply_to(call);
        const auto fail = [&](const std::string& why) {
            throw user_error(fmt::format("{}:{}: operation {}, {}: {}.", path, written.lines[index],
                                         index + 1, name_of(call.kind), why));
        };
        if (const std::string why = objection_to(call, oracle); !why.empty()) {
            fail(why);
        }
        const std::uint64_t before = oracle.size();
        const answer_list answer = perform(call, oracle);
        if (!stated.empty() && stated.front() == index) {
            const auto claimed = stated.subspan(2, stated[1]);
            if (const answer_list right = numbers.as_written(call.kind, answer);
                !std::ranges::equal(claimed, right)) {
                fail(fmt::format("the answer is {}, and not {}", shown(right), shown(claimed)));
            }
            stated = stated.subspan(2 + claimed.size());
        }
        for (std::uint64_t at = 0; at + before < oracle.size() + (call.kind == op::replace ? 1 : 0);
             ++at) {
            inserted.push_back(call.kind == op::insert_range ? call.symbols[at] : call.c());
        }
        out.steps.add(call, answer);
        out.steps.kinds.add(call.kind);
        out.steps.longest =
            index < out.steps.unmeasured ? 0 : std::max({out.steps.longest, before, oracle.size()});
    }
    out.final = packed_for(oracle.content(), numbers.sigma());
    if (written.end) {
        require_end(*written.end, out.final, numbers, path);
    }
    out.steps.set_final_content(out.final);
    out.inserted = {
        .symbols = inserted.finish(), .sigma = numbers.sigma(), .built_length = start.size()};
    out.inserted.counts = count_symbols(out.inserted.symbols);
    return out;
}

outside_trace read_trace(byte_source& bytes) {
    text_source source(bytes);
    int first = source.get();
    while (first == ' ' || first == '\t' || first == '\n') {
        first = source.get();
    }
    outside_trace read = checked(
        first == '{' ? read_editing_trace(source) : read_trace_text(source, first), bytes.path());
    read.reading = fmt::format("{} as {} trace: {} operations", bytes.path(),
                               first == '{' ? "an editing" : "a", read.steps.operations.size());
    return read;
}

}  // namespace

void written_trace::add(const string_call& call, const text_source& source) {
    if (const effect does = info_of(call.kind).does;
        does == effect::adds || does == effect::changes) {
        inserted += takes(call.kind, 'n') || takes(call.kind, 's')
                        ? std::min(call.length, limits::symbols + 1)
                        : 1;
    }
    if (calls.operations.size() == limits::operations ||
        start.size() + inserted > limits::symbols) {
        source.fail(fmt::format("a trace may have {} operations, and insert {} symbols.",
                                limits::operations, limits::symbols));
    }
    calls.operations.push_back(calls.pack(call));
    lines.push_back(source.line());
}

/// Planning reads a trace just before the run does, so the last one is kept.
std::shared_ptr<const outside_trace> load_trace(const file_set& files, const settings& values) {
    static std::pair<std::string, std::shared_ptr<const outside_trace>> last;
    const std::string key = fmt::format("{}\n{}", files.paths.front(), files.member);
    if (last.first != key) {
        last = {};
        std::shared_ptr<outside_trace> read;
        for_each_unpacked(
            files.paths.front(), files.member, values, [&read](const unpacked_file& found) {
                if (read) {
                    found.bytes.fail(R"(an input is one trace. Let "member" name one.)");
                }
                read = std::make_shared<outside_trace>(read_trace(found.bytes));
            });
        if (!read) {
            throw user_error(fmt::format("{} holds no trace.", files.paths.front()));
        }
        last = {key, read};
    }
    return last.second;
}

/// The warm-up reads random places of what is there when the measuring starts.
void record_outside_trace(const recording& context) {
    const outside_trace& recorded = *context.text.recorded;
    context.out = recorded.steps;
    const symbol_view start = recorded.inserted.symbols.slice(0, recorded.inserted.start_length());
    auto random = context.warm_up_random;
    if (!random || start.empty() || recorded.steps.unmeasured > 0) {
        return;
    }
    const std::span measured = recorded.steps.measured();
    for (std::uint64_t left =
             // Four queries for each cache line of the content, within bounds.
         std::clamp<std::uint64_t>(start.as<std::byte>().size() / 16, 1 << 15, 1 << 20);
         left > 0; --left) {
        const op model = measured[random->below(measured.size())].kind;
        const bool ranks =
            model == op::rank || model == op::select || info_of(model).does == effect::adds;
        context.out.warm_up.push_back({random->below(start.size()),
                                       start[random->below(start.size())],
                                       ranks ? op::rank : op::access});
    }
}

}  // namespace dynseq::bench
