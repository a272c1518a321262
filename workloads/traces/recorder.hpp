// Plays a workload on a problem's oracle, and writes down what happens.
#pragma once

#include <algorithm>

#include "workloads/traces/positions.hpp"
#include "workloads/traces/trace.hpp"

namespace dynseq::bench {

/// What each problem's recorder is given.
struct recording {
    const input& text;
    const workload_spec& workload;
    random_source& random;
    trace& out;

    [[nodiscard]] bool is_growth() const { return workload.kind == workload_kind::grow; }
    [[nodiscard]] std::uint64_t length() const { return workload.length(text.elements()); }

    void record(operation step, std::uint64_t answer) const {
        out.operations.push_back(step);
        out.answers.push_back(answer);
        out.query_sum += is_query(step.kind) ? answer : 0;
    }
};

/// A Player has elements(), the things that positions count; symbols(); insert_at(i); content();
/// and play(kind, picker), which is false if that kind is impossible now.
template <class Player>
void record_with(const recording& job, Player& player) {
    trace& out = job.out;
    operation_picker picker(job.workload, player.elements(), job.random);
    out.operations.reserve(job.length());
    out.answers.reserve(job.length());
    out.unmeasured = job.workload.unmeasured(job.text.elements());
    while (out.operations.size() < out.unmeasured) {
        player.insert_at(job.random.below(player.elements() + 1));
    }
    out.longest = player.symbols();
    while (out.operations.size() < job.length()) {
        const op kind = picker.next_kind();
        if (kind == op::insert || player.elements() == 0 || !player.play(kind, picker)) {
            if (job.workload.weight(op::insert) == 0 && out.operations.size() > out.unmeasured) {
                break;
            }
            player.insert_at(picker.next_position(player.elements() + 1));
        }
        out.longest = std::max(out.longest, player.symbols());
    }
    out.set_final_content(player.content());
}

void record_string(const recording& job);
void record_sums(const recording& job);
void record_collection(const recording& job);

}  // namespace dynseq::bench
