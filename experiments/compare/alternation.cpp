#include "experiments/compare/alternation.hpp"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include <set>

#include "experiments/measure/statistics.hpp"
#include "workloads/suite/measures.hpp"

namespace dynseq::bench {
namespace {

/// The verdicts are looked at after so many rounds. Each look takes its share of the risk, so that
/// stopping at a lucky one raises no false alarm. Four placements make a whole set.
constexpr std::array<unsigned, 9> look_rounds{12, 16, 24, 40, 64, 104, 168, 272, 544};

/// A placement costs a link and a build, and a pass little. What stays unclear is mostly noisy.
constexpr unsigned passes_in(unsigned round) { return std::min(4 * (1 + round / 16), 16U); }

/// What a round counts for. Its repetitions do the same work from the same state, and the machine's
/// other load can only slow them, so the fastest varies least.
double figure_of_round(const json& part, const std::string& figure) {
    return part.contains("samples")
               ? std::ranges::min(part.at("samples").get<std::vector<double>>())
               : part.at(figure).get<double>();
}

/// One side's first record, with the later rounds' figures added to its cells.
class side_record {
public:
    void add(const json& run, bool is_new_round) {
        if (record_.is_null()) {
            record_ = run;
        }
        for (const json& cell : run.at("cells")) {
            const auto own = std::ranges::find(record_["cells"], cell.at("id"),
                                               [](const json& each) { return each.at("id"); });
            if (cell.at("status") != "ok") {
                *own = cell;
            }
            for (const declared_measure& measure : declared_measures()) {
                if (const json::json_pointer field(measure.field);
                    measure.is_timed && measure.verdict && cell.contains(field) &&
                    own->contains(field)) {
                    const std::string& figure = field.back();
                    json& part = own->at(measure.family());
                    json& rounds = part["rounds"][figure];
                    const double found = figure_of_round(cell.at(measure.family()), figure);
                    if (is_new_round) {
                        rounds.push_back(found);
                    } else if (!rounds.empty()) {
                        rounds.back() = std::min(rounds.back().get<double>(), found);
                    }
                    part[figure] = median(rounds.get<std::vector<double>>());
                }
            }
        }
    }

    [[nodiscard]] const json& record() const { return record_; }

private:
    json record_;
};

/// Asks for the cells and measures that are still unclear. False if there are none.
bool narrow(const json& comparison, round_request& request) {
    std::set<std::string> measures;
    request.cells.clear();
    for (const json& cell : comparison.at("cells")) {
        for (const json& row : cell.at("measures")) {
            if (row.at("verdict") == "inconclusive" && cell.at("verdict") != "worse") {
                const std::string name = row.at("measure");
                measures.insert(name.substr(0, name.find(':')));
                request.cells.push_back(cell.at("id"));
            }
        }
    }
    request.cells.erase(std::unique(request.cells.begin(), request.cells.end()),
                        request.cells.end());
    request.measures.assign(measures.begin(), measures.end());
    return !measures.empty();
}

void measure_round(const std::function<json(const round_request&)>& measure,
                   const round_request& request, unsigned round,
                   std::array<side_record, 2>& sides) {
    const bool repeats =
        request.measures.empty() || std::ranges::count(request.measures, "time") > 0;
    round_request pass = request;
    for (unsigned turn = 0; turn < (repeats ? 2 * passes_in(round) : 2); ++turn) {
        // Old new, new old: a steady drift cancels out.
        pass.is_new_side = (round + turn + turn / 2) % 2 == 1;
        pass.measures = turn < 2 ? request.measures : std::vector<std::string>{"time"};
        sides[pass.is_new_side ? 1 : 0].add(measure(pass), turn < 2);
    }
}

}  // namespace

json alternate(const std::function<json(const round_request&)>& measure,
               const std::function<bool()>& has_time, const thresholds& limits) {
    std::array<side_record, 2> sides;
    round_request request{};
    json comparison;
    unsigned rounds = 0;
    for (const unsigned look : look_rounds) {
        for (; rounds < look && (rounds == 0 || has_time()); ++rounds) {
            request.placement = rounds + 1;
            measure_round(measure, request, rounds, sides);
            // What has no noise is measured once, and one round tells nothing of the rest.
            if (rounds == 0 &&
                !narrow(compare_records(sides[0].record(), sides[1].record(), limits), request)) {
                return compare_records(sides[0].record(), sides[1].record(), limits);
            }
        }
        comparison =
            compare_records(sides[0].record(), sides[1].record(), limits, look_rounds.size());
        if (!narrow(comparison, request) || !has_time()) {
            break;
        }
    }
    comparison["rounds"] = rounds;
    return comparison;
}

}  // namespace dynseq::bench
