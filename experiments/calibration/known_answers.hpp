// The suite that `calibrate` runs, and what its figures should be.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "workloads/suite/json_file.hpp"

namespace dynseq::bench {

json calibration_suite(std::uint64_t cache_bytes);

struct calibration_row {
    std::string subject;
    std::string unit;
    double known;
    double measured;
    double low;  // of the measurement's interval
    double high;
    double allowed;  // in the same unit

    /// Whether the whole interval misses the known answer by more than is allowed. A noisy machine
    /// only widens the interval, and is no fault of the harness.
    [[nodiscard]] bool is_off() const { return low > known + allowed || high < known - allowed; }
};

/// `cells` are those of the suite, and all of them `ok`.
std::vector<calibration_row> calibration_rows(const json& cells);

}  // namespace dynseq::bench
