#pragma once

#include <dynseq/tuned/dynamic_string.hpp>
#include <type_traits>

#include "experiments/plugin.hpp"

namespace dynseq::bench {

using module_kernels = std::conditional_t<std::is_same_v<module_meter, work_meter>,
                                          kernels::metered<kernels::native>, kernels::native>;

}  // namespace dynseq::bench
