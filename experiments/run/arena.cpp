#include "experiments/run/arena.hpp"

#include <algorithm>
#include <cstring>

namespace dynseq::bench {
namespace {

constexpr std::uint64_t pass_kinds = 256;  // a request is group * pass_kinds + pass

// Both ends of a reply are the same executable, so plain bytes will do.

template <class T>
std::string to_bytes(const std::vector<T>& values) {
    return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

template <class T>
std::vector<T> from_bytes(const std::string& bytes) {
    std::vector<T> values(bytes.size() / sizeof(T));
    std::memcpy(static_cast<void*>(values.data()), bytes.data(), values.size() * sizeof(T));
    return values;
}

}  // namespace

arena::arena(const planned_part& part, const planned_input& planned)
    : part_(part),
      text_(load_input(part.source.inputs[planned.input], part.source.values.integer("seed"))) {
    for (const planned_group& group : planned.groups) {
        const bool is_needed = std::ranges::any_of(
            group.cells, [](const planned_cell& cell) { return cell.obstacle.empty(); });
        jobs_.push_back(is_needed
                            ? std::make_unique<job>(text_, part.source.workloads[group.workload],
                                                    part.source.values.integer("seed"))
                            : nullptr);
    }
}

void arena::run(std::size_t group, const planned_cell& cell, pass_kind pass, measurement& found) {
    const bool metered = pass == pass_kind::count;
    if (metered && !part_.contenders[cell.contender].kind->build_metered) {
        return;
    }
    try {
        const std::string reply = host_for(cell.contender, jobs_[group]->steps.start, metered)
                                      .run(group * pass_kinds + static_cast<std::uint64_t>(pass));
        switch (pass) {
            case pass_kind::check:
                found.space = from_bytes<space_sample>(reply).at(0);
                break;
            case pass_kind::time:
                found.times.push_back(from_bytes<time_sample>(reply).at(0));
                break;
            case pass_kind::replay:
                found.latency.add_replay(from_bytes<std::uint64_t>(reply));
                break;
            case pass_kind::count:
                for (const work_tally& tally : from_bytes<work_tally>(reply)) {
                    found.work = tally;
                }
                break;
        }
    } catch (const cell_failure& failure) {
        found = {failure.kind(), failure.what()};
    }
}

std::string arena::serve(specimen& target, std::uint64_t request) const {
    const job& work = *jobs_[request / pass_kinds];
    switch (static_cast<pass_kind>(request % pass_kinds)) {
        case pass_kind::check:
            return to_bytes<space_sample>({target.check(work)});
        case pass_kind::time:
            return to_bytes<time_sample>({target.time(work)});
        case pass_kind::count:
            return to_bytes(target.count(work));
        case pass_kind::replay:
            break;
    }
    return to_bytes(target.replay(work));
}

host& arena::host_for(std::size_t contender, start_state start, bool metered) {
    std::vector<byte_range> inherited{std::as_bytes(std::span(text_.symbols))};
    std::uint64_t longest_trace = 0;
    for (const auto& work : jobs_) {
        if (work) {
            inherited.push_back(std::as_bytes(std::span(work->steps.operations)));
            inherited.push_back(std::as_bytes(std::span(work->steps.answers)));
            longest_trace = std::max(longest_trace, work->steps.operations.size());
        }
    }
    const auto prepare = [&]() -> host::pass_function {
        const auto& who = part_.contenders[contender];
        auto target =
            std::make_shared<specimen>(metered ? who.kind->build_metered : who.kind->build,
                                       who.params, text_, start, inherited);
        return [this, target](std::uint64_t request) { return serve(*target, request); };
    };
    const settings& values = part_.source.values;
    const std::uint64_t replay_buffers = 2 * sizeof(std::uint64_t) * longest_trace;
    const host_limits limits{values.real("time_limit_s"), values.integer("memory_limit_mb"),
                             replay_buffers + (std::uint64_t{2} << 20)};
    return hosts_.try_emplace({contender, start, metered}, prepare, limits).first->second;
}

}  // namespace dynseq::bench
