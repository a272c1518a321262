// All that an adapter needs to join the harness. baselines/adapters/naive.cpp is the shortest one.
#pragma once

#include "experiments/plugin/collection_subject.hpp"
#include "experiments/plugin/registry.hpp"
#include "experiments/plugin/string_subject.hpp"
#include "experiments/plugin/sums_subject.hpp"

/// Checks the plugin's version before its registrations run, as they could crash another version.
[[gnu::constructor(101)]] static void dynseq_announce_this_plugin() {
    dynseq_announce_cpp_plugin(dynseq::bench::cpp_plugin_version);
}
