// What a reader must know about some of a cell's figures. docs/results.md lists the marks.
#pragma once

#include "experiments/results/record.hpp"
#include "experiments/run/group_run.hpp"

namespace dynseq::bench {

/// The compound operations of its trace that the harness made from others.
op_set emulated_in(const group_run& run, std::size_t cell);

std::vector<mark> marks_for(const group_run& run, std::size_t cell);

mark measured_later();

}  // namespace dynseq::bench
