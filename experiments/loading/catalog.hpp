// What the bundled adapters register, so that a suite can be read before any of them is built.
//
// experiments/adapters/catalog.json is made from the adapters by `dynseq-bench catalog`.
#pragma once

#include <string>
#include <vector>

#include "experiments/plugin/registry.hpp"

namespace dynseq::bench {

/// The files in the folders `adapters`, as "baselines/adapters/naive.cpp".
std::vector<std::string> bundled_adapters();

/// The packages that an adapter needs and this build lacks, or "".
std::string missing_for(const std::string& adapter);

/// Registers the catalog's structures without their code. Returns the adapters that it lacks.
std::vector<std::string> register_catalog();

/// The structure's line in the catalog.
std::string catalog_entry(const structure& kind);

}  // namespace dynseq::bench
