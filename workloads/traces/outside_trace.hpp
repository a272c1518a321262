// A trace from a file, checked against the oracle and with its symbols numbered densely.
#pragma once

#include <memory>

#include "workloads/traces/trace.hpp"

namespace dynseq::bench {

struct outside_trace {
    trace steps;
    input inserted;      // all that it ever inserts, of which the start is built in bulk
    symbol_array final;  // its content at the end
    std::string reading;
};

/// Throws user_error, with the file and the line.
std::shared_ptr<const outside_trace> load_trace(const file_set& files, const settings& values);

}  // namespace dynseq::bench
