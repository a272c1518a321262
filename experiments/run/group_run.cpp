#include "experiments/run/group_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "experiments/measure/quiet_core.hpp"

namespace dynseq::bench {

group_run::group_run(const planned_part& suite_part, const planned_group& cell_group,
                     input_processes& processes, progress& meter, unsigned lane)
    : part(suite_part),
      group(cell_group),
      workload(part.source.workloads[group.workload]),
      processes_(processes),
      meter_(meter),
      lane_(lane),
      entered_(group.cells.size()) {
    workload.fixed_length = group.fixed_length;
    for (const planned_cell& cell : group.cells) {
        if (cell.why_unsupported.empty()) {
            order_.push_back(found.size());
        }
        found.push_back({cell.why_unsupported.empty() ? status::ok : status::unsupported,
                         cell.why_unsupported});
    }
    if (!order_.empty()) {
        work_ = trace_for(workload);
    }
}

std::unique_ptr<shared_trace> group_run::trace_for(const workload_spec& wanted) {
    meter_.starting("making the trace for " + workload.name);
    const measure_set& measures = part.source.measures;
    try {
        auto made = std::make_unique<shared_trace>(
            text(), wanted, spec().seed, measures.time || has_latency() || measures.misses);
        const std::size_t times = has_latency() ? made->steps.measured().size() : 0;
        mailbox_ = shared_memory::create(sizeof(pass_reply) + times * sizeof(std::uint64_t));
        return made;
    } catch (const unsuitable_input& why) {
        for (const std::size_t cell : std::exchange(order_, {})) {
            found[cell] = {status::unsupported, why.what()};
        }
        return nullptr;
    }
}

const shared_trace& group_run::timed_work(std::size_t cell) const {
    return doubling_ && found[cell].capabilities.updates_per_rebuild ? *doubling_ : *work_;
}

group_run::~group_run() { leave_cells(); }

void group_run::leave_cells() {
    for (structure_process*& process : entered_) {
        if (process != nullptr) {
            std::exchange(process, nullptr)->leave();
        }
    }
}

void group_run::place(unsigned placement) {
    if (placement != processes_.placement()) {
        leave_cells();
        processes_.place(placement);
    }
}

bool group_run::has_latency() const {
    return part.source.measures.latency && workload.kind != workload_kind::build &&
           workload.batch() == 1;
}

bool group_run::seek_quiet_core(double seconds) {
    const core_choice choice = await_quiet_core(core_, seconds);
    core_ = choice.core;
    return choice.is_quiet;
}

void group_run::check_round() {
    round(command::check, [](std::size_t /*cell*/) { return true; });
    std::optional<std::uint64_t> longest_cycle;
    for (const measurement& each : found) {
        longest_cycle = std::max(longest_cycle, each.capabilities.updates_per_rebuild);
    }
    if (!longest_cycle) {
        return;
    }
    const measure_set& measures = part.source.measures;
    if (const auto longer = workload.over_cycles(text().elements(), *longest_cycle)) {
        work_ = trace_for(workload = *longer);
        round(command::check, [](std::size_t /*cell*/) { return true; });
    } else if (const auto whole = workload.over_doubling(text().elements());
               whole && (measures.time || has_latency() || measures.work || measures.misses)) {
        doubling_ = trace_for(*whole);
        round(command::check,
              [this](std::size_t cell) { return &timed_work(cell) == doubling_.get(); });
    }
}

void group_run::count_round() {
    round(command::count, [this](std::size_t cell) {
        return part.structures[group.cells[cell].structure_index].kind->counts_work;
    });
}

/// As with a time, whatever else runs only adds to a count, so the least of three is taken. If the
/// kernel has lent the counters to others each time, all cells are simulated, so that they compare.
void group_run::miss_round() {
    const auto all = [](std::size_t /*cell*/) { return true; };
    for (int left = simulates_misses(part.source.measures) ? 0 : 3; left > 0; --left) {
        seek_quiet_core();  // on a hybrid processor, only the fast cores have the counters
        round(command::count_misses, all);
    }
    if (std::ranges::any_of(found, [](const measurement& each) {
            return each.state == status::ok && !each.misses;
        })) {
        require_callgrind();
        round(command::simulate, all);
    }
}

void group_run::time_round(const cell_test& takes_part) { round(command::time, takes_part); }
void group_run::replay_round(const cell_test& takes_part) { round(command::replay, takes_part); }

void group_run::round(command what, const cell_test& takes_part) {
    std::vector<std::size_t> cells;
    std::ranges::copy_if(order_, std::back_inserter(cells), [&](std::size_t cell) {
        return found[cell].state == status::ok && takes_part(cell);
    });
    for (const std::size_t cell : cells) {
        measurement& measured = found[cell];
        meter_.starting(group.cells[cell].id);
        const stopwatch watch;
        try {
            pass(what, cell);
        } catch (const cell_failure& failure) {
            measured = {.state = failure.kind(),
                        .message = failure.what(),
                        .seconds = measured.seconds,
                        .printed = measured.printed};
            print_note(fmt::format("{}: {}: {}", group.cells[cell].id, name_of(measured.state),
                                   measured.message));
        }
        measured.seconds.total += watch.seconds();
    }
    if (!cells.empty() && (what == command::time || what == command::replay)) {
        const probe_reading reading = processes_.read_probes(core_);
        for (const std::size_t cell : cells) {
            (what == command::time ? found[cell].time_probe_readings
                                   : found[cell].latency_probe_readings)
                .push_back(reading);
        }
    }
    if (!cells.empty() && what != command::replay) {  // no cell is always first
        std::rotate(order_.begin(), order_.begin() + 1, order_.end());
    }
}

void group_run::pass(command what, std::size_t cell) {
    measurement& measured = found[cell];
    process_form form = what == command::count ? process_form::metered : process_form::plain;
    form = what == command::simulate ? process_form::simulated : form;
    structure_process& process =
        processes_.process_for(group.cells[cell].structure_index, workload.info(), work_->steps,
                               form, lane_, measured.seconds);
    if (what == command::check) {
        const pass_reply& reply = ask(process, what, cell);
        if (!doubling_) {  // the space is that at the length of the others
            measured.space = reply.space;
            measured.capabilities = reply.capabilities;
        }
        return;
    }
    if (what == command::simulate) {
        ask(process, what, cell);
        measured.misses = measured.profile.emplace(processes_.take_profile(process)).totals;
        return;
    }
    if (what == command::count) {
        measured.work = ask(process, what, cell).work;
        return;
    }
    try {
        timed_pass(process, what, cell);
    } catch (const cell_failure& failure) {
        // A structure with global state does not survive a second one beside it.
        const trace_view& steps = work_->steps;
        if (!measured.is_rehearsed || failure.kind() == status::timeout ||
            !measured.times.empty() ||
            (!steps.has_updates && steps.start != start_state::unbuilt)) {
            throw;
        }
        measured.is_rehearsed = false;
        std::exchange(entered_[cell], nullptr)->leave();
        timed_pass(process, what, cell);
    }
}

void group_run::timed_pass(structure_process& process, command what, std::size_t cell) {
    measurement& measured = found[cell];
    if (entered_[cell] == nullptr) {
        entered_[cell] = &process;
        ask(process, command::enter, cell);
    }
    const pass_reply& reply = ask(process, what, cell);
    if (what == command::time) {
        measured.times.push_back(reply.time.value());  // NOLINT(bugprone-unchecked-optional-access)
    } else if (what == command::count_misses) {
        if (reply.misses &&
            (!measured.misses || reply.misses->last_level < measured.misses->last_level)) {
            measured.misses = reply.misses;
        }
    } else {
        measured.latency.add_replay({reinterpret_cast<const std::uint64_t*>(&reply + 1),
                                     timed_work(cell).steps.measured().size()});
    }
}

const pass_reply& group_run::ask(structure_process& process, command what, std::size_t cell) {
    measurement& into = found[cell];
    const pass_reply& reply =
        *std::construct_at(reinterpret_cast<pass_reply*>(mailbox_.bytes().data()));
    try {
        process.run({what, timed_work(cell).id(), mailbox_.id(), core_, into.is_rehearsed,
                     part.source.measures.for_gate});
    } catch (const cell_failure& cause) {
        process.take_output(into.printed);
        throw cell_failure(
            cause.kind(),
            std::string(reply.is_destroying ? "while it was destroyed: " : "") + cause.what());
    }
    process.take_output(into.printed);
    into.seconds.measuring += reply.seconds.measuring;
    into.seconds.building += reply.seconds.building;
    return reply;
}

}  // namespace dynseq::bench
