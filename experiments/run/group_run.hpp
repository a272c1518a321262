// The cells of one input and workload while they are measured. In a round, each makes one pass.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "experiments/measure/machine.hpp"
#include "experiments/run/input_processes.hpp"
#include "experiments/run/progress.hpp"

namespace dynseq::bench {

class group_run {
public:
    /// A predicate on a cell, which is given by its index in the group.
    using cell_test = std::function<bool(std::size_t)>;

    /// Makes the trace.
    group_run(const planned_part& part, const planned_group& group, input_processes& processes,
              progress& meter, unsigned lane);

    group_run(const group_run&) = delete;
    group_run& operator=(const group_run&) = delete;
    group_run(group_run&&) = delete;
    group_run& operator=(group_run&&) = delete;
    ~group_run();

    const planned_part& part;
    const planned_group& group;
    workload_spec workload;

    /// One for each cell of the group. A failure replaces all that a cell had found.
    std::vector<measurement> found;

    [[nodiscard]] const input& text() const { return processes_.text(); }

    [[nodiscard]] const input_spec& spec() const { return processes_.spec(); }
    [[nodiscard]] std::uint32_t checksum() const { return work_->steps.checksum(); }

    /// Null if every cell is unsupported.
    [[nodiscard]] const shared_trace* work() const { return work_.get(); }

    /// The trace on which a cell is timed and counted. For a structure that rebuilds itself, a
    /// growing mix goes on until the length has doubled, as a shorter one would meet the rebuild
    /// only by chance.
    [[nodiscard]] const shared_trace& timed_work(std::size_t cell) const;

    [[nodiscard]] bool has_latency() const;

    /// Moves the next rounds to a core that runs at full speed, and says whether it found one in so
    /// many seconds. Cores differ, so the passes of one round always share one.
    bool seek_quiet_core(double seconds = 0);

    /// For the next rounds, builds the structures anew with their code and data in other places.
    void place(unsigned placement);

    /// Comes first, as it may lengthen the trace for the rebuilds that the structures declare.
    void check_round();
    void count_round();
    void miss_round();
    void time_round(const cell_test& takes_part);
    void replay_round(const cell_test& takes_part);

private:
    using command = process_request::command;

    /// Null if the workload means nothing on this input, and then every cell says why.
    std::unique_ptr<shared_trace> trace_for(const workload_spec& wanted);
    void leave_cells();
    void round(command what, const cell_test& takes_part);
    void pass(command what, std::size_t cell);
    void timed_pass(structure_process& process, command what, std::size_t cell);
    const pass_reply& ask(structure_process& process, command what, std::size_t cell);

    input_processes& processes_;
    progress& meter_;
    unsigned lane_;
    std::unique_ptr<shared_trace> work_;
    std::unique_ptr<shared_trace> doubling_;
    shared_memory mailbox_;
    std::vector<std::size_t> order_;
    std::vector<structure_process*> entered_;  // by cell; null until it has a cell process
    int core_ = present_core();
};

}  // namespace dynseq::bench
