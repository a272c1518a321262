#include "experiments/run/tested_structure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <numeric>

#include "experiments/measure/instructions.hpp"
#include "experiments/measure/machine.hpp"
#include "experiments/measure/reserved_pages.hpp"
#include "experiments/measure/side_heap.hpp"
#include "experiments/measure/space_meter.hpp"
#include "workloads/digest.hpp"
#include "workloads/traces/string_call.hpp"

namespace dynseq::bench {
namespace {

/// Reading back a whole structure takes longer than most traces. If no operation has changed it,
/// the queries' answers vouch for it, and only its start is read.
std::uint64_t symbols_to_read_back(const trace_view& steps) {
    constexpr std::uint64_t start = 4 * trace::block_symbols;
    const bool is_unchanged =
        steps.start == start_state::built && !steps.has_updates && steps.unmeasured == 0;
    if (!is_unchanged || steps.final_length <= start) {
        return steps.final_length;
    }
    return steps.task == problem::collection ? 0 : start;  // a collection gives all or nothing
}

/// A timed extract looks only at the ends of what it has read.
std::uint64_t whole_answer(const trace_view& steps, const operation& step, std::uint64_t given) {
    return steps.task == problem::string && step.kind == op::extract
               ? answer_for_symbols(
                     steps.extra.room.first(string_call::of(step, steps.extra, 0).length))
               : given;
}

}  // namespace

tested_structure::tested_structure(const structure& kind, bool is_metered, const settings& params,
                                   const input_view& text, std::size_t heap_offset)
    : kind_(kind),
      make_(is_metered && kind.build_metered ? kind.build_metered : kind.build),
      params_(params),
      text_(text) {
    side_heap::seal_main_heap(heap_offset);
    resident_before_ = space_meter::resident_bytes();
    static_before_ = touched_static_bytes();
}

void tested_structure::start(start_state state) {
    if (state != start_state::unbuilt) {
        const space_meter::running meter;
        subject_ = build_another(text_, state);
    }
}

void tested_structure::start_aged(const input_view& kept, std::span<const std::uint64_t> is_kept,
                                  void (*advanced)()) {
    const std::size_t words = ageing_inserts::room_for(is_kept);
    const shared_memory room = shared_memory::create(words * sizeof(std::uint64_t));
    ageing_inserts inserts(text_.symbols.slice(0, text_.start_length), text_.sequences, is_kept,
                           {reinterpret_cast<std::uint64_t*>(room.bytes().data()), words});
    const space_meter::running meter;
    subject_ = make_(source_of(text_, kept));
    if (subject_ && subject_->habits().lacks_insert) {  // although it is registered with it
        subject_.reset();
        subject_ = build_another(text_, start_state::built);
        return;
    }
    std::array<operation, 1024> next;
    for (std::size_t calls = 1; subject_; ++calls) {
        const operation_span made = inserts.next(next);
        if (made.empty()) {
            return;
        }
        subject_->run(made, true);
        if (calls % 1024 == 0) {
            advanced();
        }
    }
}

void tested_structure::prepare(const trace_view& steps) {
    if (subject_) {
        subject_->use(steps.extra);
    }
    check_answers(steps, 0, steps.unmeasured);
}

/// Queries would move a structure that adapts to them away from what updates leave.
bool tested_structure::takes_warm_up(const trace_view& steps) const {
    return lacking(steps.warm_up_kinds, kind_.operations).empty() &&
           !(kind_.queries_write && steps.has_updates);
}

void tested_structure::check(const trace_view& steps, pass_reply& reply) {
    {
        const space_meter::running meter;
        const stopwatch watch;
        if (!subject_) {
            build(steps);
        }
        prepare(steps);
        reply.seconds.building = watch.seconds();
        reply.capabilities = subject_->habits();
        check_answers(steps, steps.unmeasured, steps.operations.size());
    }
    // The harness and the C library may touch a page or two of their own variables.
    const std::int64_t touched = touched_static_bytes() - static_before_;
    const std::int64_t in_statics = touched > std::int64_t{2} * getpagesize() ? touched : 0;
    const std::int64_t reserved = space_meter::reserved_bytes();
    const auto resident = space_meter::resident_bytes();
    reply.space = space_sample{
        space_meter::held_bytes() - reserved + in_statics,
        reserved,
        in_statics,
        space_meter::peak_bytes() + in_statics,
        resident && resident_before_ ? std::optional(*resident - *resident_before_) : std::nullopt,
        space_meter::hole_bytes(),
        space_meter::huge_page_bytes(),
        subject_->claimed_bytes(),
        subject_->components()};
    reply.space->hole_bytes += side_heap::drain_cache();
    check_content(steps);
}

void tested_structure::destroy() {
    if (space_meter::held_bytes() < 256 << 20) {
        subject_.reset();
    }
}

std::optional<work_tally> tested_structure::count(const trace_view& steps) {
    work_tally tally;
    if (!subject_ && steps.start != start_state::unbuilt) {
        return {};
    }
    prepare(steps);
    work_meter::take();
    if (!subject_) {
        build(steps);
        tally.add(work_meter::take(), 0);
    }
    const std::size_t window = timeline_window(steps.measured().size());
    for (std::size_t i = steps.unmeasured; i < steps.operations.size(); ++i) {
        check_answers(steps, i, i + 1);
        tally.add(work_meter::take(), (i - steps.unmeasured) / window);
    }
    return subject_ ? std::optional(tally) : std::nullopt;
}

void tested_structure::simulate(const trace_view& steps, bool in_stretches) {
    prepare(steps);
    if (!subject_) {
        dynseq_counted_stretch([&] { build(steps); });
        return;
    }
    // The gate finds the caches as the build left them, so that a structure meets no other calls.
    if (!in_stretches && takes_warm_up(steps)) {
        subject_->run(
            steps.warm_up.first(std::min(steps.warm_up.size(), steps.measured().size()) / 2 * 2),
            true);
    }
    std::array<std::uint64_t, max_batch> answers{};
    const bool is_batched = steps.batch > 1;
    const std::size_t unbatched = in_stretches ? stretch_operations : steps.measured().size();
    for (operation_span left = steps.measured(); !left.empty();) {
        const operation_span next =
            left.first(std::min(is_batched ? steps.batch : unbatched, left.size()));
        dynseq_counted_stretch([&] {
            if (is_batched) {
                subject_->answer_batch(next, answers);
            } else {
                in_stretches ? subject_->answer(next, answers) : (void)subject_->run(next, true);
            }
        });
        left = left.subspan(next.size());
    }
}

source tested_structure::source_of(const input_view& text, const input_view& first) const {
    const std::string_view bytes(text.symbols.as<char>().data(),
                                 kind_.task == problem::collection ? text.symbols.size() : 0);
    return {text.sigma,
            first.wide.first(std::min<std::uint64_t>(first.start_length, first.wide.size())),
            text.wide,
            params_,
            text.sequences,
            bytes,
            first.document_ends,
            first.symbols.slice(0, first.start_length),
            text.symbols};
}

std::unique_ptr<subject> tested_structure::build_another(const input_view& text, start_state start,
                                                         std::size_t texts_per_call) const {
    input_view first = text;
    if (start == start_state::empty) {
        first.start_length = 0;
        first.document_ends = {};
    }
    source from = source_of(text, first);
    from.documents_per_call = texts_per_call;
    return make_(from);
}

void tested_structure::check_answers(const trace_view& steps, std::size_t begin, std::size_t end) {
    std::array<std::uint64_t, max_batch> answers;
    for (std::size_t from = begin, count = 0; from < end; from += count) {
        const bool is_batched = steps.batch > 1 && from >= steps.unmeasured;
        count = std::min(is_batched ? steps.batch : 1, end - from);
        const operation_span next = std::span(steps.operations).subspan(from, count);
        is_batched ? subject_->answer_batch(next, answers) : subject_->answer(next, answers);
        for (std::size_t i = from; i < from + count; ++i) {
            const operation& step = steps.operations[i];
            const std::uint64_t given = whole_answer(steps, step, answers[i - from]);
            if (given != steps.answers[i] && (given != no_answer || must_answer(step.kind))) {
                throw cell_failure(
                    status::wrong,
                    fmt::format("operation {}, {}, gave {} instead of {}", i,
                                describe(step, steps.task, steps.extra), given, steps.answers[i]));
            }
        }
    }
}

void tested_structure::check_size(const trace_view& steps) const {
    if (subject_->size() != steps.final_length) {
        throw cell_failure(status::wrong, fmt::format("the final length is {} instead of {}",
                                                      subject_->size(), steps.final_length));
    }
}

void tested_structure::check_content(const trace_view& steps) const {
    check_size(steps);
    // Many blocks are read at once: a wavelet tree is slow at short runs of a large alphabet.
    constexpr std::uint64_t block = trace::block_symbols;
    constexpr std::uint64_t stretch = 64 * block;
    std::vector<std::uint32_t> content;
    const std::uint64_t end = kind_.task != problem::string || kind_.operations.has(op::access)
                                  ? symbols_to_read_back(steps)
                                  : 0;
    // A structure that is too slow to be read whole is read in stretches spread over all of it.
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(2);
    const std::uint64_t stretches = (end + stretch - 1) / stretch;
    // A stride near the golden section spreads them evenly, and a coprime one visits them all.
    std::uint64_t stride = stretches * 5 / 8;
    while (stretches > 0 && std::gcd(stride, stretches) != 1) {
        ++stride;
    }
    for (std::uint64_t done = 0; done < stretches && std::chrono::steady_clock::now() < deadline;
         ++done) {
        const std::uint64_t first = done * stride % stretches * stretch;
        content.resize(std::min(stretch, end - first));
        subject_->read(first, content);
        for (std::uint64_t from = first; from < first + content.size(); from += block) {
            const std::uint64_t length = std::min(block, end - from);
            if (digest(content, from - first, length, 0) != steps.final_blocks[from / block]) {
                throw cell_failure(status::wrong,
                                   fmt::format("the final content is wrong somewhere in [{}, {})",
                                               from, from + length));
            }
        }
    }
}

void tested_structure::check_sum(const trace_view& steps, std::uint64_t sum) const {
    if (sum != steps.query_sum) {
        throw cell_failure(status::wrong, "a timed run gave other answers than the checked run");
    }
    check_size(steps);
}

}  // namespace dynseq::bench
