// Reads the "structures" and the "reference" of a suite. All of these throw user_error.
#pragma once

#include <vector>

#include "experiments/run/plan.hpp"

namespace dynseq::bench {

const structure& structure_of(const json_node& entry);

/// One for each point of each entry's sweep, or the usual ones if the suite lists none.
std::vector<configured_structure> read_structures(const suite& source);

/// Finds the reference by its label, or by a structure's name, which means its first setting.
std::size_t find_reference(const suite& source,
                           const std::vector<configured_structure>& structures);

}  // namespace dynseq::bench
