// What a whole comparison comes to. No evidence is no pass.
#pragma once

#include <cstdint>
#include <string>

#include "workloads/suite/json_file.hpp"

namespace dynseq::bench {

struct outcome {
    enum class type : std::uint8_t { passed, failed, unknown };

    type kind;
    std::string text;
};

/// A comparison with "is_gate" fails unless all of it could be judged.
outcome outcome_of(const json& comparison);

}  // namespace dynseq::bench
