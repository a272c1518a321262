#include "experiments/run/job.hpp"

#include <algorithm>

namespace dynseq::bench {
namespace {

constexpr std::uint64_t rehearsal_symbols = 16384;
constexpr std::uint64_t rehearsal_operations = 1024;

input prefix_of(const input& whole) {
    const auto prefix =
        std::span(whole.symbols).first(std::min(whole.symbols.size(), rehearsal_symbols));
    return {{prefix.begin(), prefix.end()}, whole.sigma};
}

workload_spec shortened(workload_spec workload) {
    if (workload.values.has("operations")) {
        workload.values.set({"operations", rehearsal_operations, settings::origin::given, false});
        workload.values.set({"prior_inserts", std::uint64_t{0}, settings::origin::fallback, true});
    }
    return workload;
}

}  // namespace

job::job(const input& whole, const workload_spec& workload, std::uint64_t seed)
    : text(whole),
      steps(make_trace(whole, workload, seed)),
      rehearsal_text(prefix_of(whole)),
      rehearsal(make_trace(rehearsal_text, shortened(workload), seed)) {}

std::uint64_t job::operation_count() const {
    return steps.start == start_state::unbuilt ? text.symbols.size() : steps.measured().size();
}

}  // namespace dynseq::bench
