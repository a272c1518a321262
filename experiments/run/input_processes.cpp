#include "experiments/run/input_processes.hpp"

#include <malloc.h>

#include "experiments/measure/machine.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {

input_processes::input_processes(const planned_part& part, const planned_input& planned)
    : part_(part), spec_(part.source.inputs[planned.input]), text_(load_input(spec_, spec_.seed)) {
    text_.symbols = {view_input(content_for(nullptr).packed).symbols, nullptr};
    malloc_trim(0);
}

input_processes::content& input_processes::content_for(content_maker make) {
    if (!contents_.contains(make)) {
        contents_.emplace(make, content{share_input(make != nullptr ? make(text_) : text_)});
    }
    return contents_.at(make);
}

input_processes::content& input_processes::young_content_for(content_maker make, focus where) {
    if (!young_contents_.contains({make, where})) {
        const input_view whole = view_input(content_for(make).packed);
        const young_input young = hold_back({.symbols = {whole.symbols, nullptr},
                                             .sigma = whole.sigma,
                                             .sequences = whole.sequences,
                                             .built_length = whole.start_length},
                                            spec_.task, where, spec_.seed);
        parcel_writer is_kept;
        is_kept.add(std::span(young.is_kept));
        young_contents_.emplace(std::pair(make, where),
                                content{share_input(young.kept), {}, is_kept.pack()});
    }
    return young_contents_.at({make, where});
}

shared_text input_processes::content::ids_for(const structure& kind) {
    const symbol_view symbols = view_input(packed).symbols;
    if (kind.reads_packed || symbols.width() == 32) {
        return {packed.id()};
    }
    return {packed.id(), (wide ? *wide : wide.emplace(share_widened(symbols))).id()};
}

structure_process& input_processes::process_for(std::size_t structure_index,
                                                const workload_kind_info& kind,
                                                const trace_facts& steps, process_form form,
                                                unsigned lane, time_spent& seconds) {
    const auto& who = part_.structures[structure_index];
    const bool ages =
        steps.is_aged && who.kind->operations.has(op::insert) && !who.kind->is_ageless;
    content& from = content_for(kind.content);
    const process_key key{
        structure_index, form,       lane,
        &from,           kind.start, ages ? std::optional(steps.where) : std::nullopt};
    if (const auto known = processes_.find(key); known != processes_.end()) {
        return known->second;
    }
    // Each hotspot lies elsewhere, so structures that were aged for one would pile up.
    std::erase_if(processes_, [&](const auto& each) {
        const process_key& other = each.first;
        return other.lane == lane && other.aged_for.value_or(focus()) != focus() &&
               other.aged_for != steps.where;
    });
    content* const young = ages ? &young_content_for(kind.content, steps.where) : nullptr;
    const settings& values = part_.source.values;
    process_setup setup{{.input = from.ids_for(*who.kind),
                         .kept = ages ? young->ids_for(*who.kind) : shared_text(),
                         .is_kept = ages ? young->is_kept.id() : -1,
                         .start = kind.start,
                         .form = form,
                         .has_huge_pages = values.flag("huge_pages"),
                         .memory_mb = values.integer("memory_limit_mb"),
                         .cache_bytes = largest_cache_bytes(),
                         .placement = placement_},
                        who.kind->name,
                        who.params,
                        code_of({who.kind, who.params, form == process_form::metered,
                                 form == process_form::simulated ? valgrind_set() : measured_set()},
                                form == process_form::plain ? placement_ : 0)};
    double time_limit_s = values.real("time_limit_s");
    if (form == process_form::simulated) {
        // The time limit is stretched, as callgrind runs a structure far more slowly.
        constexpr double slowdown = 200;
        time_limit_s = std::max(time_limit_s * slowdown, 60.0);
        setup.wrapper =
            callgrind_command(profiles_ ? profiles_->path() : profiles_.emplace().path());
    }
    const stopwatch watch;
    structure_process& made = processes_.try_emplace(key, setup, time_limit_s).first->second;
    seconds.building += watch.seconds();
    return made;
}

instruction_profile input_processes::take_profile(const structure_process& process) const {
    // NOLINTNEXTLINE(bugprone-unchecked-optional-access): a simulated process has made it.
    const auto file = profiles_.value().path() / std::to_string(process.last_at_work());
    instruction_profile profile = read_profile(file);
    std::filesystem::remove(file);
    if (profile.stretches.empty()) {
        throw user_error("callgrind has counted nothing. The executable must not be stripped.");
    }
    return profile;
}

void input_processes::place(unsigned placement) {
    if (std::exchange(placement_, placement) != placement) {
        processes_.clear();
    }
}

probe_reading input_processes::read_probes(int core) {
    const core_binding bound(core);
    if (!probes_) {
        probes_.emplace(text_.symbols.as<std::byte>().size());
    }
    return probes_->read();
}

}  // namespace dynseq::bench
