#include "experiments/run/rounds.hpp"

#include <algorithm>

#include "experiments/measure/statistics.hpp"

namespace dynseq::bench {
namespace {

/// An interval from fewer rounds is too often narrow by luck.
constexpr std::uint64_t least_rounds_for_precision = 12;
constexpr std::uint64_t most_rounds = 400;

/// The seconds that each cell may be timed for. Unless the suite sets them, they grow to three
/// times the cell's share of the preparation, as it would be a waste to stop early after a long
/// one.
double seconds_allowed(const std::vector<group_run*>& runs, double so_far) {
    const settings& values = runs.front()->part.source.values;
    double cells = 0;
    for (const group_run* run : runs) {
        for (const measurement& cell : run->found) {
            so_far -= cell.seconds.building;
            cells += cell.state == status::ok ? 1 : 0;
        }
    }
    const double earned =
        values.is_given("seconds_per_cell") ? 0 : 3 * so_far / std::max(cells, 1.0);
    return std::max(values.real("seconds_per_cell"), earned);
}

bool has_times(const group_run& run, std::size_t cell) {
    return !run.found[cell].times.empty() && !is_too_short(run, cell);
}

std::vector<std::size_t> timed_cells(const group_run& run) {
    std::vector<std::size_t> cells;
    for (std::size_t cell = 0; cell < run.found.size(); ++cell) {
        if (has_times(run, cell)) {
            cells.push_back(cell);
        }
    }
    return cells;
}

/// Whether the cell's ratio to the anchor is as narrow as the suite asks. Of a cell that ran alone,
/// that is asked of its time.
bool is_precise(const group_run& run, std::size_t cell) {
    const std::vector<double> cell_times = run.found[cell].samples();
    const std::size_t anchor = anchor_of(run).value_or(cell);
    return is_narrow(timed_cells(run).size() == 1
                         ? cell_times
                         : paired_ratios(cell_times, run.found[anchor].samples()),
                     run.part.source.values.real("precision"));
}

/// One group's way through the timed rounds.
class timed_rounds {
public:
    timed_rounds(group_run& run, double allowed)
        : run_(&run), allowed_(allowed), spent_(run.found.size()) {}

    /// Whether a cell that may go on is still unclear.
    [[nodiscard]] bool wants_round(std::uint64_t rounds) const {
        return std::ranges::any_of(able_to_go_on(rounds), [&](std::size_t cell) {
            return (cell != anchor_of(*run_) || timed_cells(*run_).size() == 1) &&
                   (rounds < least_rounds_for_precision || !is_precise(*run_, cell));
        });
    }

    void run_round(std::uint64_t rounds, bool is_due) {
        const auto cells = is_due ? std::vector<std::size_t>() : able_to_go_on(rounds);
        if (is_due || !cells.empty()) {
            run_->seek_quiet_core();
            add_spent(-1);
            run_->time_round(
                [&](std::size_t cell) { return is_due || std::ranges::count(cells, cell) > 0; });
            add_spent(1);
        }
    }

private:
    /// A cell whose time is up drops out. The anchor stays as long as any other does.
    [[nodiscard]] std::vector<std::size_t> able_to_go_on(std::uint64_t rounds) const {
        std::vector<std::size_t> cells = timed_cells(*run_);
        const auto anchor = anchor_of(*run_);
        const std::size_t all = cells.size();
        if (!anchor || spent_[*anchor] >= allowed_ * static_cast<double>(all)) {
            return {};
        }
        std::erase_if(cells, [&](std::size_t cell) {
            return cell != *anchor &&
                   (spent_[cell] >= allowed_ || run_->found[cell].times.size() < rounds);
        });
        return cells.size() > 1 || all == 1 ? cells : std::vector<std::size_t>();
    }

    void add_spent(double sign) {
        for (std::size_t cell = 0; cell < spent_.size(); ++cell) {
            spent_[cell] +=
                sign * (run_->found[cell].seconds.total - run_->found[cell].seconds.building);
        }
    }

    group_run* run_;
    double allowed_;             // seconds, to each cell
    std::vector<double> spent_;  // by each cell
};

/// All go on while any cell is unclear, so that their medians are of the same stretch of time.
bool time_round(std::vector<timed_rounds>& groups, const suite& source, std::uint64_t rounds) {
    const bool is_due = rounds < source.values.integer("repetitions");
    if (!is_due && (!source.seeks_precision() || rounds >= most_rounds ||
                    std::ranges::none_of(groups, [rounds](const timed_rounds& each) {
                        return each.wants_round(rounds);
                    }))) {
        return false;
    }
    for (timed_rounds& each : groups) {
        each.run_round(rounds, is_due);
    }
    return true;
}

}  // namespace

std::optional<std::size_t> anchor_of(const group_run& run) {
    const std::vector<std::size_t> cells = timed_cells(run);
    for (const std::size_t cell : cells) {
        if (run.group.cells[cell].structure_index == run.part.reference) {
            return cell;
        }
    }
    return cells.empty() ? std::nullopt : std::optional(cells.front());
}

bool is_too_short(const group_run& run, std::size_t cell) {
    const measurement& measured = run.found[cell];
    return !measured.times.empty() &&
           median(measured.samples()) * static_cast<double>(run.timed_work(cell).steps.units) <
               median(measured.samples(&time_sample::fixed_ns)) / 16;
}

void run_rounds(std::vector<group_run*> runs, const stopwatch& since_start) {
    std::erase_if(runs, [](const group_run* run) { return run->work() == nullptr; });
    if (runs.empty()) {
        return;
    }
    const suite& source = runs.front()->part.source;
    std::ranges::for_each(runs, &group_run::check_round);
    std::vector<group_run*> replayed;
    std::ranges::copy_if(runs, std::back_inserter(replayed), &group_run::has_latency);
    std::uint64_t replays_left = replayed.empty() ? 0 : source.replays();
    const auto replay = [&](double wait_seconds) {
        for (group_run* run : replayed) {
            run->seek_quiet_core(wait_seconds);
            run->replay_round([](std::size_t /*cell*/) { return true; });
        }
        --replays_left;
    };
    std::vector<timed_rounds> timed;
    std::ranges::transform(runs, std::back_inserter(timed),
                           [allowed = seconds_allowed(runs, since_start.seconds())](
                               group_run* run) { return timed_rounds(*run, allowed); });
    for (std::uint64_t rounds = 0; source.measures.time && time_round(timed, source, rounds);
         ++rounds) {
        // A latency is not a ratio that cancels the machine's speed. So after every fourth round, a
        // replay runs if a quiet core is at hand.
        if (replays_left > 0 && rounds % 4 == 3 && replayed.front()->seek_quiet_core()) {
            replay(0);
        }
    }
    const double total_wait_seconds =
        source.seeks_precision() ? source.values.real("seconds_per_cell") : 0;
    while (replays_left > 0) {
        replay(total_wait_seconds / static_cast<double>(source.replays()));
    }
    if (source.measures.work) {
        std::ranges::for_each(runs, &group_run::count_round);
    }
    if (source.measures.misses) {
        std::ranges::for_each(runs, &group_run::miss_round);
    }
}

}  // namespace dynseq::bench
