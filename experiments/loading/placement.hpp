// Links the same code again, with each function in another place.
//
// Where a loop falls within a cache line, and which branches share an entry of the predictor, can
// move a time by a fifth. A placement is a number that decides both. Placement 0 is the usual link.
#pragma once

#include <filesystem>

#include "experiments/loading/plugin_sources.hpp"

namespace dynseq::bench {

struct link_command {
    std::filesystem::path folder;
    word_list words;  // without the output

    friend auto operator<=>(const link_command&, const link_command&) = default;
};

/// A temporary file, which lasts until the next placement is asked for. Throws user_error.
std::filesystem::path link_placed(const link_command& link, unsigned placement);

}  // namespace dynseq::bench
