// Results get published, so they keep no absolute path, and no value that a flag was given.
#pragma once

#include <string>
#include <vector>

#include "workloads/suite/json_file.hpp"

namespace dynseq::bench {

/// Those of a compiler's flags that say how it makes code. A macro is part of the source.
std::string public_flags(const std::vector<std::string>& flags);

/// Each absolute path in the text is cut down to its last name.
std::string without_folders(const std::string& text);

/// The suite, with each absolute path of a file cut down to its last name.
json public_suite(json suite);

}  // namespace dynseq::bench
