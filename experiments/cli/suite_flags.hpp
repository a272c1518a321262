// The flags that `run` and `plan` take in place of a suite. All they do is to write one.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "experiments/run/plan.hpp"
#include "experiments/system/subprocess.hpp"

namespace dynseq::bench {

/// The values of the flags, by the key of a suite that each stands for.
using suite_flags = std::map<std::string, std::string>;

struct suite_flag {
    std::string key;
    std::string help;
    bool is_basic;
};

std::vector<suite_flag> known_suite_flags();

/// "--max-unpacked-mb" for the key "max_unpacked_mb".
std::string flag_for(std::string key);

/// The plan of a suite, or of the one that the flags write.
class asked_plan {
public:
    /// Throws user_error, in the words of the flags if there are any.
    asked_plan(plan_options options, const suite_flags& flags);

    plan whole;

    /// Says which files were too long to be used whole, in a line for each.
    std::string notes;

    /// Leaves a suite that the flags wrote as suite.json, with its paths relative to that.
    void keep_in(const std::filesystem::path& folder) const;

private:
    std::optional<scratch_space> scratch_;
};

}  // namespace dynseq::bench
