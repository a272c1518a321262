// A suite file: one suite, or several as its "parts".
#pragma once

#include <set>
#include <string>
#include <vector>

#include "workloads/suite/suite.hpp"

namespace dynseq::bench {

struct suite_file {
    std::string name;
    bool has_parts;
    std::vector<suite> parts;

    /// The file as it was read, with each part that it names by a path written out.
    [[nodiscard]] json document() const;

    json_node root;
};

/// The corpora that a suite names, installed or not. Reads no input. Throws user_error.
std::set<std::string> corpora_named_in(const std::string& path);

/// Throws user_error.
suite_file read_suite_file(const std::string& path, const problem_guess& guess = {});

}  // namespace dynseq::bench
