// The overall result of a comparison. A lack of evidence does not count as a pass.
#pragma once

#include <cstdint>
#include <string>

#include "experiments/compare/comparison.hpp"

namespace dynseq::bench {

struct outcome {
    enum class type : std::uint8_t { passed, failed, unknown };

    type kind;
    std::string text;
};

enum class comparer : std::uint8_t { compare, ab, gate };

/// The gate fails unless it could judge everything.
outcome outcome_of(const comparison& found, comparer by);

std::string as_text(const comparison& found, const outcome& whole);
std::string as_markdown(const comparison& found, const outcome& whole);
std::string as_json(const comparison& found);

}  // namespace dynseq::bench
