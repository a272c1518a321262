// Synthetic texts.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "workloads/random.hpp"
#include "workloads/settings.hpp"

namespace dynseq::bench {

struct generator {
    std::string name;
    std::string description;
    parameter_list parameters;  // n and sigma among them
    void (*fill)(std::span<std::uint32_t> text, const settings& values, random_source& random);
};

const std::vector<generator>& generators();

/// Needs the name of one of them.
const generator& find_generator(const std::string& name);

}  // namespace dynseq::bench
