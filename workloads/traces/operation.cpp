#include "workloads/traces/operation.hpp"

#include <fmt/core.h>

namespace dynseq::bench {

std::string describe(const operation& step) {
    if (step.kind == op::access || step.kind == op::erase) {
        return fmt::format("{}({})", name_of(step.kind), step.position);
    }
    return fmt::format("{}({}, {})", name_of(step.kind), step.position, step.symbol);
}

std::vector<std::string_view> op_set::names() const {
    std::vector<std::string_view> members;
    for (std::size_t index = 0; index < op_names.size(); ++index) {
        if (has(static_cast<op>(index))) {
            members.push_back(op_names.at(index));
        }
    }
    return members;
}

}  // namespace dynseq::bench
