#include "workloads/traces/trace.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "workloads/digest.hpp"
#include "workloads/traces/recorder.hpp"

namespace dynseq::bench {

std::uint32_t trace::checksum() const { return digest(final_blocks, digest(answers)); }

void trace::set_final_content(std::span<const std::uint32_t> content) {
    final_length = content.size();
    final_blocks.clear();
    for (std::size_t from = 0; from < content.size(); from += block_symbols) {
        final_blocks.push_back(
            digest(content.subspan(from, std::min(block_symbols, content.size() - from))));
    }
}

trace make_trace(const input& text, const workload_spec& workload, std::uint64_t seed) {
    trace result;
    result.task = workload.task;
    if (workload.kind == workload_kind::build) {
        result.start = start_state::unbuilt;
        result.longest = text.symbols.size();
        result.set_final_content(text.symbols);
        return result;
    }
    result.start = workload.kind == workload_kind::grow ? start_state::empty : start_state::built;
    result.independent = workload.values.has("independent") && workload.values.flag("independent");
    result.batch = workload.batch();
    // Dependent, independent and batched queries are three ways to run one trace.
    settings values = workload.values;
    values.set({"independent", false, settings::origin::fallback, true});
    values.set({"batch", std::uint64_t{1}, settings::origin::fallback, true});
    random_source random(
        seed, fmt::format("{}({})({}) on {}", workload.kind_name(), workload.weights.identity(),
                          values.identity(), text.hash));
    constexpr std::array recorders{record_string, record_sums, record_collection};
    recorders.at(static_cast<std::size_t>(workload.task))({text, workload, random, result});
    return result;
}

}  // namespace dynseq::bench
