// The text that a cell runs on: where it comes from, and what is recorded about it.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "workloads/settings.hpp"

namespace dynseq::bench {

using symbol_vector = std::vector<std::uint32_t>;

/// One point of one entry of a suite's "inputs".
struct input_spec {
    std::string name;
    std::string source;  // the generator, the corpus or the file, as the suite names it
    std::string path;    // empty for a generator
    settings values;
    std::string place;  // in the suite, to start a message with
};

struct input_shape {
    std::uint64_t n = 0;
    std::uint64_t sigma = 1;
};

struct input {
    symbol_vector symbols;
    std::uint64_t sigma = 1;
    std::uint64_t distinct = 0;
    double h0 = 0;
    std::uint32_t hash = 0;
};

/// The keys that every input has, whatever its source.
parameter_list transform_parameters();

/// Reads a file to know its shape, but generates nothing. Throws user_error.
input_shape inspect_input(const input_spec& spec);

input load_input(const input_spec& spec, std::uint64_t seed);

}  // namespace dynseq::bench
