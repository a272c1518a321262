#include <algorithm>
#include <cmath>

#include "workloads/inputs/bwt.hpp"
#include "workloads/limits.hpp"
#include "workloads/traces/outside_trace.hpp"
#include "workloads/traces/recorder.hpp"

namespace dynseq::bench {
namespace {

constexpr std::uint64_t rehearsed_symbols = 16384;
constexpr std::uint64_t rehearsed_operations = 4096;

parameter_list joined(parameter_list first, const parameter_list& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

parameter independent_key() {
    return parameter::flag("independent", false,
                           "let an operation start before the last has answered");
}

parameter_list mix_keys(problem task) {
    parameter_list common{
        parameter::integer("operations", {}, 1, limits::operations,
                           "the length of the trace, which the harness chooses if it is not given")
            .or_multiple(),
        parameter::integer("prior_inserts", 0, 0, limits::operations,
                           "unmeasured random inserts before the trace, which add to its length")
            .or_multiple(),
        parameter::real("prior_share", 0, 0, 16, "more such inserts, as a share of the length"),
        independent_key()};
    if (task != problem::collection) {
        common.push_back(parameter::integer("prior_updates", 0, 0, limits::operations,
                                            "unmeasured inserts and erases in turn, after those")
                             .or_multiple());
    }
    parameter_list task_keys;
    if (task == problem::string) {
        task_keys = {
            parameter::choice("symbols", "text", {"text", "uniform"},
                              "the symbols that queries ask for")
                .or_symbol(),
            parameter::choice("inserted", "text", {"text", "neighbour"},
                              "a new symbol is drawn from the input, or repeats its neighbour"),
            parameter::integer("batch", 1, 1, max_batch,
                               "independent queries per call, for a mix of one kind of query; "
                               "above 1 there is no latency"),
            parameter::integer("range_length", 1024, 1, longest_range,
                               "the length of a range query or a bulk edit"),
            parameter::integer("extract_length", 64, 1, longest_range, "the length of an extract")};
    } else if (task == problem::collection) {
        task_keys = {
            parameter::integer("pattern_length", 8, 1, 1 << 20, "the length of a pattern"),
            parameter::integer("most_occurrences", 1000, 1, limits::symbols,
                               "locate lengthens a pattern that occurs more often than this"),
            // An operation holds this length in 16 signed bits.
            parameter::integer("extract_length", 64, 1, 32767, "the length of an extract")};
    }
    return joined(common, joined(task_keys, position_parameters()));
}

template <std::uint64_t Operations>
std::uint64_t for_each_element(const workload_spec& /*workload*/, std::uint64_t n) {
    return Operations * n;
}

void record_build(const recording& context) {
    context.out.longest = context.out.units = context.text.symbols.size();
    context.out.set_final_content(context.text.symbols);
}

std::vector<workload_kind_info> general_kinds(problem task) {
    constexpr std::array recorders{record_string, record_sums, record_collection};
    const auto record = recorders.at(static_cast<std::size_t>(task));
    const parameter in_order = parameter::flag(
        "ends_as_input", false, "take the symbols in the order that leaves the input itself");
    const parameter texts =
        parameter::integer("batch", 1, 1, limits::symbols,
                           "texts per call, for a structure that inserts many together");
    std::vector<workload_kind_info> kinds{
        {workload_kind::mix, "mix", "perform a weighted mix of operations on the input",
         mix_keys(task), record,
         [](const workload_spec& workload, std::uint64_t n) {
             return workload.unmeasured(n) + workload.mix_length(n);
         }},
        {workload_kind::build,
         "build",
         "build the structure in bulk; times are per symbol, and there is no latency",
         parameter_list(task == problem::collection ? 1 : 0, texts),
         record_build,
         for_each_element<0>,
         {},
         start_state::unbuilt,
         "symbol"},
        {workload_kind::grow,
         "grow",
         "insert the input's elements into an empty structure",
         joined(position_parameters(), parameter_list(task == problem::string ? 1 : 0, in_order)),
         record,
         for_each_element<1>,
         {op::insert},
         start_state::empty},
    };
    if (task != problem::sums) {  // there, only zeros can be erased
        kinds.push_back({workload_kind::drain,
                         "drain",
                         "erase the input",
                         joined(position_parameters(),
                                {parameter::real("share", 1, 0.001, 1,
                                                 "the share of the input that is erased")}),
                         record,
                         [](const workload_spec& workload, std::uint64_t n) {
                             return static_cast<std::uint64_t>(
                                 std::ceil(static_cast<double>(n) * workload.values.real("share")));
                         },
                         {op::erase}});
    }
    return kinds;
}

workload_spec with_value(workload_spec workload, const char* key, setting_value value) {
    if (workload.values.has(key)) {
        workload.values.set({key, std::move(value), settings::origin::given, false});
    }
    return workload;
}

/// A mix with the trace's own shares of updates.
rehearsal rehearse_trace(const input& text) {
    workload_spec mix{"", workload_kind::mix,
                      settings::defaults(workload_kinds(problem::string).front().parameters),
                      settings::defaults(mix_parameters(problem::string))};
    std::array<double, op_infos.size()> counts{};
    for (const operation& step : text.recorded->steps.measured()) {
        ++counts.at(static_cast<std::size_t>(step.kind));
    }
    for (const op kind : all_ops) {
        if (const double count = counts.at(static_cast<std::size_t>(kind)); count > 0) {
            mix.weights.set({std::string(name_of(kind)), count, settings::origin::given, false});
        }
    }
    return rehearsal_for(text.recorded->inserted,
                         with_value(mix, "range_length", std::uint64_t{16}));
}

std::vector<workload_kind_info> kinds_of_real_work() {
    return {
        {.kind = workload_kind::online_bwt,
         .name = "online-bwt",
         .description = "build the BWT of the reversed input online; times are per symbol",
         .parameters = {},
         .record = record_online_bwt,
         .length = for_each_element<1>,
         .operations = {op::insert_and_rank},
         .start = start_state::empty,
         .unit = "symbol",
         .takes_transform = false},
        {.kind = workload_kind::lz77,
         .name = "lz77",
         .description = "parse the input into LZ77 phrases over such a BWT; times are per symbol",
         .parameters = {},
         .record = record_lz77,
         .length = for_each_element<3>,
         .operations = {op::insert_and_rank, op::rank},
         .start = start_state::empty,
         .unit = "symbol",
         .finds = "phrases",
         .takes_transform = false},
        {.kind = workload_kind::backward_search,
         .name = "backward-search",
         .description =
             "search the input's BWT for pieces of the input; times are per symbol of those",
         .parameters = {parameter::integer("operations", 10'000, 1, limits::operations,
                                           "the number of patterns")
                            .or_multiple(),
                        parameter::integer("pattern_length", 16, 1, 1 << 20,
                                           "the length of a pattern")},
         .record = record_backward_search,
         .length =
             [](const workload_spec& workload, std::uint64_t n) {
                 return 2 * std::min(workload.values.amount("operations", n), limits::operations) *
                        workload.values.integer("pattern_length");
             },
         .operations = {op::rank},
         .unit = "symbol",
         .finds = "occurrences",
         .takes_transform = false,
         .content =
             [](const input& text) {
                 return input{burrows_wheeler(text.symbols, text.sigma), text.sigma};
             }},
        {.kind = workload_kind::trace,
         .name = "trace",
         .description = R"(perform the trace that the input names with "trace")",
         .parameters = {independent_key()},
         .record = record_outside_trace,
         .length = for_each_element<0>,  // the input's reader has seen to its limit
         .takes_transform = false,
         .content = [](const input& text) { return text.recorded->inserted; },
         .rehearse = rehearse_trace},
    };
}

std::vector<workload_kind_info> make_kinds(problem task) {
    std::vector<workload_kind_info> kinds = general_kinds(task);
    if (task == problem::string) {
        std::ranges::copy(kinds_of_real_work(), std::back_inserter(kinds));
    }
    for (workload_kind_info& kind : kinds) {
        if (kind.start == start_state::built) {
            kind.parameters.push_back(parameter::choice(
                "state", "aged", {"aged", "built"},
                "a dynamic structure starts as after long use, or straight from its constructor"));
        }
        kind.parameters.push_back(
            parameter::choice("cache", "warm", {"warm", "cold"},
                              "whether a pass is warmed up, or starts with empty caches"));
    }
    return kinds;
}

}  // namespace

const std::vector<workload_kind_info>& workload_kinds(problem task) {
    static const std::array all{make_kinds(problem::string), make_kinds(problem::sums),
                                make_kinds(problem::collection)};
    return all.at(static_cast<std::size_t>(task));
}

parameter_list mix_parameters(problem task) {
    parameter_list weights;
    const op_set optional =
        task == problem::string ? range_queries.with(compound_operations) : op_set();
    for (const std::string_view name : info_of(task).operations.with(optional).names()) {
        weights.push_back(parameter::real(std::string(name), 0, 0, 1e9, "weight"));
    }
    return weights;
}

/// A symbol of a collection costs as much as several operations on a string.
// NOLINTNEXTLINE(misc-no-recursion): a trace is rehearsed as a mix.
rehearsal rehearsal_for(const input& text, const workload_spec& workload) {
    if (workload.info().rehearse != nullptr) {
        return workload.info().rehearse(text);
    }
    const bool is_collection = workload.task == problem::collection;
    const std::uint64_t symbols = is_collection ? 1024 : rehearsed_symbols;
    workload_spec small = with_value(workload, "operations", rehearsed_operations);
    small.fixed_length = is_collection ? 32 : rehearsed_operations;
    small.may_drift = true;
    for (const auto& [key, nothing] :
         {std::pair<const char*, setting_value>{"prior_inserts", std::uint64_t{0}},
          {"prior_updates", std::uint64_t{0}},
          {"prior_share", 0.0},
          {"symbols", "text"}}) {
        if (small.values.has(key) && (key != std::string_view("symbols") || small.only_symbol())) {
            small.values.set({key, nothing, settings::origin::fallback, true});
        }
    }
    if (!small.operations().without(string_operations.with(range_queries)).empty() &&
        small.values.has("range_length")) {
        small = with_value(small, "range_length",
                           std::min<std::uint64_t>(small.values.integer("range_length"), 256));
        small.fixed_length /= 8;
    }
    return {text.prefix(workload.kind == workload_kind::build ? symbols / 4 : symbols), small};
}

}  // namespace dynseq::bench
