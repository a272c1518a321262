// A user's regular expression, which answers quickly or is refused.
#pragma once

#include <memory>
#include <string>

#include "workloads/suite/json_file.hpp"

namespace dynseq::bench {

/// In the syntax of ECMAScript. Each member throws user_error.
class name_pattern {
public:
    /// `place` says where the user gave it, and starts each message.
    name_pattern(const std::string& text, std::string place);

    /// From a suite, which limits its length.
    explicit name_pattern(const json_node& node);

    /// Refuses a search that exceeds the limits in limits.hpp. Each name has them to itself.
    [[nodiscard]] bool is_found_in(const std::string& name) const;

private:
    struct state;

    std::shared_ptr<state> state_;
};

}  // namespace dynseq::bench
