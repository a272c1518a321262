#include "experiments/calibration/known_answers.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace dynseq::bench {
namespace {

constexpr double spin_ns = 5000;
constexpr double pause_ns = 200'000;
constexpr double pause_at = 777;
constexpr double held_bytes = 8 << 20;
constexpr double held_blocks = 256;
constexpr double chain_steps = 128;
constexpr double short_chase = 16;
constexpr double long_chase = 512;  // so long that one operation is a plain loop of its own

json named(const char* name, const json& params) { return {{"name", name}, {"params", params}}; }

json part_of(const char* name, const json& structures, const json& measures, int operations,
             const char* positions = "uniform") {
    return {{"name", name},
            {"structures", structures},
            {"measure", measures},
            {"precision", 0.02},
            {"seconds_per_cell", 0.5},
            {"inputs", {{"generator", "uniform"}, {"n", 1 << 24}, {"sigma", 1}}},
            {"workloads",
             {{"mix", {{"access", 1}}}, {"operations", operations}, {"positions", positions}}}};
}

json chase_part(const char* name, std::uint64_t bytes) {
    return part_of(name,
                   named("known-chase", {{"bytes", bytes}, {"steps", {long_chase, short_chase}}}),
                   "time", 1000);
}

/// The last cell of a part, whose ratio is to the first.
const json& cell_of(const json& cells, const std::string& part) {
    return *std::find_if(cells.rbegin(), cells.rend(),
                         [&](const json& cell) { return cell.at("part") == part; });
}

/// The figure times `scale`, with whatever interval it has.
calibration_row row_of(std::string subject, std::string unit, const json& part,
                       const std::string& figure, double known, double allowed, double scale = 1) {
    const double measured = part.at(figure);
    return {std::move(subject),
            std::move(unit),
            known,
            scale * measured,
            scale * part.value(figure + "_low", measured),
            scale * part.value(figure + "_high", measured),
            allowed};
}

}  // namespace

json calibration_suite(std::uint64_t cache_bytes) {
    const json chains = named("known-chain", {{"steps", {chain_steps, 2 * chain_steps}}});
    const json bytes = named("known-bytes", {{"blocks", held_blocks}, {"bytes", held_bytes}});
    const json pause = named("known-pause", {{"at", pause_at}, {"ns", pause_ns}});
    return {{"parts",
             {part_of("empty", "known-empty", "time", 2000),
              part_of("call", "known-empty-c", "time", 2000),
              part_of("spin", named("known-spin", {{"ns", spin_ns}}), {"time", "latency"}, 100),
              part_of("chain", chains, "time", 2000), chase_part("near", 128 << 10),
              // The far chase is four times the largest cache, so that most of its steps miss.
              chase_part("far", std::min<std::uint64_t>(4 * cache_bytes, 512 << 20)),
              part_of("bytes", bytes, "space", 100),
              part_of("pause", pause, "latency", 2000, "sequential")}}};
}

std::vector<calibration_row> calibration_rows(const json& cells) {
    const auto time = [&](const char* part) -> const json& {
        return cell_of(cells, part).at("time");
    };
    const json& space = cell_of(cells, "bytes").at("space");
    const json& pause = cell_of(cells, "pause").at("latency");
    constexpr double per_step = long_chase / short_chase;
    return {
        row_of("an empty operation", "ns", time("empty"), "ns_per_op", 0, 3),
        row_of("an empty call through the C interface", "ns", time("call"), "ns_per_op", 0, 6),
        row_of("a fixed spin", "ns", time("spin"), "ns_per_op", spin_ns, 0.05 * spin_ns),
        row_of("its median latency", "ns", cell_of(cells, "spin").at("latency"), "p50_ns", spin_ns,
               0.05 * spin_ns),
        row_of("twice the work", "ratio", time("chain"), "ratio", 2, 0.1),
        row_of("a pointer chase in the caches", "of a long loop", time("near"), "ratio", 1, 0.15,
               per_step),
        row_of("a pointer chase past the caches", "of a long loop", time("far"), "ratio", 1, 0.15,
               per_step),
        row_of("bytes held", "bytes", space, "bytes", held_bytes, 0.01 * held_bytes),
        row_of("bytes resident", "bytes", space, "resident_bytes", held_bytes, 0.03 * held_bytes),
        row_of("a planted pause", "ns", pause, "max_ns", pause_ns, 0.05 * pause_ns),
        row_of("its place", "index", pause.at("slowest").at(0), "index", pause_at, 0),
    };
}

}  // namespace dynseq::bench
