#include "workloads/suite/structure_notes.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "workloads/suite/json_file.hpp"

namespace dynseq::bench {

const std::vector<structure_notes>& all_structure_notes() {
    static const std::vector<structure_notes> all = [] {
        const json entries = json::parse(
#include "structures.json.inc"
        );
        std::vector<structure_notes> read;
        for (const auto& [name, entry] : entries.items()) {
            structure_notes& notes = read.emplace_back(structure_notes{name, entry.at("title")});
            std::tie(notes.query_ns, notes.update_ns) =
                entry.value("ns", std::pair(notes.query_ns, notes.update_ns));
            notes.cycle = entry.value("cycle", 0.0);
            std::tie(notes.least_usual_sigma, notes.most_usual_sigma) =
                entry.value("usual", std::pair(0UL, 0UL));
        }
        return read;
    }();
    return all;
}

structure_notes notes_on(const std::string& name) {
    const auto found = std::ranges::find(all_structure_notes(), name, &structure_notes::name);
    return found != all_structure_notes().end() ? *found : structure_notes{name, name};
}

}  // namespace dynseq::bench
