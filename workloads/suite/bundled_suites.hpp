#pragma once

#include <string>

namespace dynseq::bench {

/// The path of a suite, given as a path or by the name of one that comes with the executable. What
/// is neither stays as it is.
std::string find_suite(const std::string& given);

}  // namespace dynseq::bench
