// One cell as results.json has it. docs/results.md describes each field.
#pragma once

#include <string>

#include "experiments/run/measurement.hpp"
#include "experiments/run/plan.hpp"

namespace dynseq::bench {

struct cell_facts {
    const std::string& id;
    const std::string& part;
    const contender& who;
    const input_spec& spec;
    const input& text;
    const workload_spec& workload;
    const job* work;  // null if no trace was made
};

json cell_record(const cell_facts& facts, const measurement& found, measure_set wanted);

}  // namespace dynseq::bench
