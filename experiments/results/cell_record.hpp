// One cell as results.json has it. docs/formats.md describes each field.
#pragma once

#include "experiments/run/group_run.hpp"

namespace dynseq::bench {

json settings_record(const settings& values);

json cell_record(const group_run& run, std::size_t cell);

/// A list of them all.
json cell_records(const group_run& run);

}  // namespace dynseq::bench
