// Goes on with the run that a folder holds: only the cells that it lacks are measured.
//
// A group that has some of its cells is measured with the new ones and one old one, the bridge,
// which is the reference if that ran there. The bridge keeps its old figures. Its two sets of times
// relate the new cells to the old ones, however the machine's speed has changed.
#pragma once

#include <map>
#include <string>

#include "experiments/results/record.hpp"
#include "experiments/run/group_run.hpp"

namespace dynseq::bench {

class continuation {
public:
    /// `run` has what is stored, which may be nothing, and `fresh` describes `whole`. A run that is
    /// resumed must be the same, and one that is extended may have another plan and other code.
    /// Cuts `whole` down to what must run. Throws user_error.
    continuation(run_result& run, const run_result& fresh, plan& whole, const std::string& folder,
                 bool extends);

    /// The group's new cells.
    [[nodiscard]] std::vector<cell_result> new_cells(const group_run& run) const;

private:
    void require_same(const std::string& difference) const;
    void require_same_cells(const plan& whole) const;
    void keep_reference(planned_part& part) const;
    void keep_new_cells(const planned_part& part, planned_group& group) const;

    std::map<std::string, cell_result> old_;  // by id
    std::string refusal_;                     // how each refusal's message starts
    std::size_t extension_;
};

}  // namespace dynseq::bench
