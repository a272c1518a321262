// What structures.json notes of the bundled structures. A structure works without an entry there.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace dynseq::bench {

struct structure_notes {
    std::string name;
    std::string title;  // in print

    // Roughly, on bits within the caches. For a collection they are the times of a count, and of
    // inserting one symbol. Only the estimate of a run's duration uses these.
    double query_ns = 100;
    double update_ns = 400;
    double cycle = 0;  // the updates from one rebuild to the next, over n

    // The alphabets on which a suite without "structures" measures it.
    std::uint64_t least_usual_sigma = 0;
    std::uint64_t most_usual_sigma = 0;
};

const std::vector<structure_notes>& all_structure_notes();

/// The title of a structure without an entry is its name.
structure_notes notes_on(const std::string& name);

}  // namespace dynseq::bench
