#include "experiments/run/shared_work.hpp"

#include <malloc.h>

#include <algorithm>
#include <utility>

namespace dynseq::bench {
namespace {

struct input_facts {
    std::uint64_t sigma;
    std::uint64_t sequences;
    std::uint64_t length;
    std::uint64_t start_length;
    unsigned width;
};

input_facts facts_of(const input& text) {
    return {text.sigma, text.sequences, text.symbols.size(), text.start_length(),
            text.symbols.width()};
}

void add_input(parcel_writer& out, const input_facts& facts, const input& text) {
    out.add_value(facts);
    out.add(text.symbols.as<std::byte>());
    out.add(std::span(text.document_ends));
}

input_view take_input(parcel_reader& in) {
    const auto& facts = in.take_value<input_facts>();
    const symbol_view symbols(in.take<std::byte>().data(), facts.length, facts.width);
    return {facts.sigma,
            facts.sequences,
            symbols,
            in.take<std::uint64_t>(),
            facts.width == 32 ? symbols.as<std::uint32_t>() : std::span<const std::uint32_t>(),
            facts.start_length};
}

void add_trace(parcel_writer& out, const trace& steps) {
    out.add_value<trace_facts>(steps);
    out.add(std::span(steps.operations));
    out.add(std::span(steps.answers));
    out.add(std::span(steps.final_blocks));
    out.add(std::span(steps.warm_up));
    out.add(std::span(steps.arguments));
    out.add(std::span(steps.symbols));
}

trace_view take_trace(parcel_reader& in) {
    return {{in.take_value<trace_facts>(), in.take<operation>(), in.take<std::uint64_t>(),
             in.take<std::uint32_t>(), in.take<operation>(), in.take<long_arguments>(),
             in.take<std::uint32_t>()}};
}

shared_memory pack_trace(const input& text, const workload_spec& workload, std::uint64_t seed,
                         bool is_timed) {
    const trace steps = make_trace(text, workload, seed, is_timed);
    malloc_trim(0);  // returns the oracle's memory to the system
    input small;
    trace rehearsed;
    if (is_timed && (steps.has_updates || steps.start == start_state::unbuilt)) {
        const auto [small_text, small_workload] = rehearsal_for(text, workload);
        small = small_text;
        rehearsed = make_trace(small, small_workload, ~seed);
    }
    const input_facts facts = facts_of(small);
    const symbol_vector wide = small.symbols.copy();
    parcel_writer out;
    add_trace(out, steps);
    add_trace(out, rehearsed);
    add_input(out, facts, small);
    out.add(std::span(wide));
    return out.pack();
}

}  // namespace

shared_memory share_input(const input& text) {
    const input_facts facts = facts_of(text);
    parcel_writer out;
    add_input(out, facts, text);
    return out.pack();
}

input_view view_input(const shared_memory& parcel) {
    parcel_reader in(parcel);
    return take_input(in);
}

shared_memory share_widened(symbol_view symbols) {
    shared_memory wide = shared_memory::create((symbols.size() + 1) * sizeof(std::uint32_t));
    symbols.read(0,
                 std::span(reinterpret_cast<std::uint32_t*>(wide.bytes().data()), symbols.size()));
    return wide;
}

shared_trace::shared_trace(const input& text, const workload_spec& workload, std::uint64_t seed,
                           bool is_timed)
    : shared_trace(pack_trace(text, workload, seed, is_timed)) {}

shared_trace::shared_trace(shared_memory parcel) : parcel_(std::move(parcel)) {
    parcel_reader in(parcel_);
    steps = take_trace(in);
    rehearsal = take_trace(in);
    rehearsal_text = take_input(in);
    rehearsal_text.wide = in.take<std::uint32_t>();
    const std::uint64_t longest = std::max(steps.longest_extract, rehearsal.longest_extract);
    if (longest > 0) {
        room_ = shared_memory::create(longest * sizeof(std::uint32_t));
    }
    const std::span room(reinterpret_cast<std::uint32_t*>(room_.bytes().data()), longest);
    for (trace_view* each : {&steps, &rehearsal}) {
        each->extra = {each->arguments, each->symbols, room};
    }
}

}  // namespace dynseq::bench
