#include "workloads/traces/trace.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "workloads/limits.hpp"
#include "workloads/traces/recorder.hpp"

namespace dynseq::bench {
namespace {

/// The facts that follow from the operations.
void summarize(trace& steps) {
    for (const operation& step : steps.operations) {
        steps.kinds.add(step.kind);
    }
    for (const operation& step : steps.measured()) {
        steps.measured_kinds.add(step.kind);
        steps.has_updates = steps.has_updates || !is_query(step.kind);
        if (!is_query(step.kind) && step.kind != op::update) {
            steps.updates += step.amount == in_payload ? steps.arguments[step.symbol].length : 1;
        }
    }
    for (const operation& query : steps.warm_up) {
        steps.warm_up_kinds.add(query.kind);
    }
    steps.units = steps.units > 0 ? steps.units : steps.measured().size();
}

}  // namespace

std::uint32_t trace::whole_digest() const {
    std::uint64_t all = unmeasured;
    for (const operation& step : operations) {
        const string_call call = string_call::of(step, extra());
        for (const std::uint64_t each : {std::uint64_t{static_cast<std::uint8_t>(step.kind)},
                                         call.i, call.length, call.value, call.high}) {
            all = scrambled(all + each);
        }
    }
    return digest(std::array{all}, digest(symbols, checksum()));
}

operation trace::pack(const string_call& call) {
    if (info_of(call.kind).arguments.find_first_of("jns") == std::string_view::npos) {
        return {call.i, call.c(), call.kind};
    }
    if (range_queries.has(call.kind) && call.length <= longest_range &&
        call.value < limits::sigma) {
        const std::uint64_t high = call.kind == op::range_count ? call.high : call.value;
        const operation step = range_query{call.i, call.j(), call.c(), high}.as(call.kind);
        if (step.amount >= 0 && range_query::of(step).high == high &&
            range_query::of(step).i == call.i) {
            return step;
        }
    }
    arguments.push_back(
        {call.length, call.kind == op::insert_range ? symbols.size() : call.value, call.high});
    symbols.insert(symbols.end(), call.symbols.begin(), call.symbols.end());
    longest_extract = std::max(longest_extract, call.kind == op::extract ? call.length : 0);
    return {call.i, static_cast<std::uint32_t>(arguments.size() - 1), call.kind, in_payload};
}

void trace::add(operation step, std::uint64_t answer) {
    query_sum += must_answer(step.kind) && operations.size() >= unmeasured ? answer : 0;
    operations.push_back(step);
    answers.push_back(answer);
}

void trace::add(const string_call& call, const answer_list& answer) {
    const std::uint64_t checked = folded(call.kind, answer);
    add(pack(call), call.kind == op::extract ? ends_of(answer) : checked);
    answers.back() = checked;
}

void trace::keep_as_warm_up(std::size_t first) {
    warm_up.assign(operations.begin() + static_cast<std::ptrdiff_t>(first), operations.end());
    operations.resize(first);
    answers.resize(first);
    query_sum = 0;
}

void trace::set_final_content(std::span<const symbol_view> pieces) {
    final_length = 0;
    final_blocks.clear();
    final_runs = 0;
    std::uint32_t last = 0;
    for (const symbol_view piece : pieces) {
        if (!piece.empty()) {
            final_runs += count_runs(piece) - (final_length > 0 && piece[0] == last ? 1 : 0);
            last = piece[piece.size() - 1];
        }
        for (std::uint64_t from = 0; from < piece.size();) {
            if (final_length % block_symbols == 0) {
                final_blocks.push_back(0);
            }
            const std::uint64_t length =
                std::min(block_symbols - final_length % block_symbols, piece.size() - from);
            final_blocks.back() = digest(piece, from, length, final_blocks.back());
            from += length;
            final_length += length;
        }
    }
}

trace make_trace(const input& text, const workload_spec& workload, std::uint64_t seed,
                 bool with_warm_up) {
    trace result;
    // These are ways to run one trace, and do not change it.
    settings values = workload.values;
    for (const char* key : {"independent", "batch", "cache", "state"}) {
        values.set({key, false, settings::origin::fallback, true});
    }
    // Spelling out a default never changes a trace.
    if (workload.kind == workload_kind::mix && values.has("operations") &&
        values.at("operations") == setting_value(usual_operations)) {
        values.set({"operations", false, settings::origin::fallback, true});
    }
    const std::string purpose =
        fmt::format("{}({})({}) on {}", workload.kind_name(), workload.weights.identity(),
                    values.identity(), text.hash);
    random_source random(seed, purpose);
    recording context{text, workload, random, result, {}};
    const bool is_cold = workload.values.text("cache") == "cold";
    if (with_warm_up && !is_cold) {
        context.warm_up_random.emplace(seed, "warm-up for " + purpose);
    }
    workload.info().record(context);
    result.task = workload.task;
    result.start = workload.info().start;
    result.is_aged = workload.ages();
    result.is_cold = is_cold;
    result.independent = workload.values.has("independent") && workload.values.flag("independent");
    (result.start == start_state::unbuilt ? result.texts_per_call : result.batch) =
        workload.batch();
    summarize(result);
    return result;
}

}  // namespace dynseq::bench
