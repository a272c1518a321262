// One input in shared memory, and the processes of the structures that run on it.
#pragma once

#include <map>
#include <optional>

#include "experiments/measure/timing_probes.hpp"
#include "experiments/run/measurement.hpp"
#include "experiments/run/plan.hpp"
#include "experiments/run/shared_work.hpp"
#include "experiments/run/structure_process.hpp"
#include "experiments/system/subprocess.hpp"

namespace dynseq::bench {

class input_processes {
public:
    input_processes(const planned_part& part, const planned_input& planned);

    [[nodiscard]] const input_spec& spec() const { return spec_; }
    [[nodiscard]] const input& text() const { return text_; }

    /// Builds the structure as that trace starts with it, when it is first asked for, and adds that
    /// time to `seconds`. A lane serves one workload at a time.
    structure_process& process_for(std::size_t structure_index, const workload_kind_info& kind,
                                   const trace_facts& steps, process_form form, unsigned lane,
                                   time_spent& seconds);

    /// What callgrind found in the last pass of a simulated process. Its file is removed.
    [[nodiscard]] instruction_profile take_profile(const structure_process& process) const;

    [[nodiscard]] unsigned placement() const { return placement_; }

    /// From now on, structures are built in that placement. No cell process may be left.
    void place(unsigned placement);

    probe_reading read_probes(int core);

private:
    using content_maker = decltype(workload_kind_info::content);

    /// What structures are built from.
    struct content {
        shared_memory packed;
        std::optional<shared_memory> wide{};
        shared_memory is_kept{};  // if this is what ageing starts from: a bit for each element

        shared_text ids_for(const structure& kind);
    };

    struct process_key {
        std::size_t structure_index;
        process_form form;
        unsigned lane;
        const content* from;
        start_state start;
        std::optional<focus> aged_for;

        friend auto operator<=>(const process_key&, const process_key&) = default;
    };

    content& content_for(content_maker make);
    content& young_content_for(content_maker make, focus where);

    const planned_part& part_;
    const input_spec& spec_;
    input text_;  // its symbols are those of the first content
    std::map<content_maker, content> contents_;
    std::map<std::pair<content_maker, focus>, content> young_contents_;
    std::optional<timing_probes> probes_;
    std::optional<scratch_space> profiles_;
    unsigned placement_ = 0;
    std::map<process_key, structure_process> processes_;
};

}  // namespace dynseq::bench
