#include "experiments/run/job.hpp"

namespace dynseq::bench {
namespace {

constexpr std::uint64_t rehearsal_symbols = 16384;
constexpr std::uint64_t rehearsal_operations = 1024;

workload_spec shortened(workload_spec workload) {
    if (workload.values.has("operations")) {
        const std::uint64_t operations =
            workload.task == problem::collection ? 8 : rehearsal_operations;
        workload.values.set({"operations", operations, settings::origin::given, false});
        workload.values.set({"prior_inserts", std::uint64_t{0}, settings::origin::fallback, true});
        workload.values.set({"prior_share", 0.0, settings::origin::fallback, true});
    }
    return workload;
}

}  // namespace

job::job(const input& whole, const workload_spec& workload, std::uint64_t seed)
    : text(whole),
      steps(make_trace(whole, workload, seed)),
      rehearsal_text(whole.prefix(rehearsal_symbols)),
      rehearsal(make_trace(rehearsal_text, shortened(workload), seed)) {}

std::uint64_t job::operation_count() const {
    return steps.start == start_state::unbuilt ? text.symbols.size() : steps.measured().size();
}

}  // namespace dynseq::bench
