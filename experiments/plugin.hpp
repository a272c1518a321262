// All that an adapter needs to join the harness. baselines/adapters/naive.cpp is the shortest one.
#pragma once

#include "experiments/plugin/collection_subject.hpp"
#include "experiments/plugin/registry.hpp"
#include "experiments/plugin/string_subject.hpp"
#include "experiments/plugin/sums_subject.hpp"
