#pragma once

#include "workloads/suite/json_file.hpp"

namespace dynseq::bench {

/// The build and the machine, and what an empty operation measures as on it.
json context_record();

}  // namespace dynseq::bench
