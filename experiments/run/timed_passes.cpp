#include "experiments/run/timed_passes.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "experiments/measure/machine.hpp"
#include "experiments/measure/pass_clock.hpp"
#include "experiments/measure/side_heap.hpp"

namespace dynseq::bench {
namespace {

constexpr std::size_t warm_up_stretch = 1024;  // the most operations between looks at the clock
constexpr std::size_t last_rehearsal = 64;     // operations
constexpr std::size_t lead_in = 64;  // the first operations, whose data is touched in advance
constexpr double rehearsal_seconds = 1e-3;

/// Long enough to fetch each line that the caches can keep from memory, one after another. However
/// fast or slow the operations are, little of their time can then still go to first misses.
double warm_up_seconds(std::uint64_t cached_bytes) {
    constexpr double seconds_per_line = 100e-9;
    return std::max(3e-3, static_cast<double>(cached_bytes) / 64 * seconds_per_line);
}

/// Runs the first operations until the time is up, and returns the rest.
template <class Run>
operation_span run_for(double seconds, operation_span left, std::size_t stretch, Run run) {
    const double end = cpu_seconds() + seconds;
    while (!left.empty() && cpu_seconds() < end) {
        const std::size_t count = std::min(stretch, left.size());
        run(left.first(count));
        left = left.subspan(count);
        stretch = 2 * stretch <= warm_up_stretch ? 2 * stretch : stretch;
    }
    return left;
}

std::uint64_t run_batches(subject& target, operation_span queries, std::size_t batch) {
    std::array<std::uint64_t, max_batch> answers;
    std::uint64_t sum = 0;
    while (!queries.empty()) {
        const auto out = std::span(answers).first(std::min(batch, queries.size()));
        target.answer_batch(queries.first(out.size()), out);
        sum = std::reduce(out.begin(), out.end(), sum);
        queries = queries.subspan(out.size());
    }
    return sum;
}

}  // namespace

timed_passes::timed_passes(tested_structure& tested, const shared_trace& work, manner how)
    : tested_(tested),
      work_(work),
      steps_(work.steps),
      cache_bytes_(how.cache_bytes),
      rehearses_(how.rehearses && !steps_.is_cold),
      scratch_(steps_.has_updates && rehearses_
                   ? tested.build_another(work.rehearsal_text, work.rehearsal.start)
                   : nullptr),
      // A cold pass first reads four times the size of the caches, to empty them.
      evictor_(steps_.is_cold ? std::min<std::uint64_t>(4 * cache_bytes_, 768 << 20) : 0, 1),
      pages_(steps_.has_updates || tested.kind().queries_write, how.has_huge_pages) {
    if (scratch_) {
        scratch_->use(work.rehearsal.extra);
    }
    time_pass([] {}, [] {});  // the first one studies the machine, which no fork need repeat
}

time_sample timed_passes::time(time_spent& seconds) {
    // A warm-up of queries runs the trace's own code, and a rare fault is lost in the mean.
    settle(steps_.has_updates || steps_.warm_up.empty());
    const stopwatch watch;
    std::uint64_t warmed = 0;
    std::uint64_t sum = 0;
    const auto before = [&] { warmed = warm_up(); };
    const auto operations = [&] { sum = run_measured(); };
    const pass_times times = time_pass(std::ref(before), std::ref(operations));
    seconds.measuring = watch.seconds();
    tested_.check_sum(steps_, sum);
    const auto per_unit = [this](double ns) {
        return std::max(ns, 1.0) / static_cast<double>(steps_.units);
    };
    const double cpu = per_unit(times.cpu_ns);
    const double elapsed = per_unit(times.elapsed_ns);
    return {times.has_waited ? std::max(elapsed, cpu) : cpu, cpu, times.fixed_ns, warmed};
}

std::optional<miss_counts> timed_passes::count_misses() {
    hardware_counters counters;
    settle(true);
    warm_up();
    counters.take();
    const std::uint64_t sum = run_measured();
    const auto counts = counters.take();
    tested_.check_sum(steps_, sum);
    return counts;
}

std::uint64_t timed_passes::warm_up() {
    const std::uint64_t queries =
        prepare_caches([this](subject& any, operation_span operations) { run(any, operations); });
    approach_trace();
    return queries;
}

std::uint64_t timed_passes::run_measured() {
    if (steps_.start == start_state::unbuilt) {
        tested_.build(steps_);
        return 0;
    }
    return run(*tested_.get(), steps_.measured());
}

void timed_passes::replay(std::span<std::uint64_t> ns, time_spent& seconds) {
    make_pages_writable(std::as_bytes(ns));
    touch_pages(std::as_bytes(ns));
    settle(true);
    const stopwatch watch;
    std::array<std::uint64_t, warm_up_stretch> unused;
    prepare_caches([&unused](subject& any, operation_span operations) {
        any.replay(operations, std::span(unused).first(operations.size()));
    });
    std::ranges::fill(ns.first(std::min(ns.size(), lead_in)), 0);
    approach_trace();
    const std::uint64_t sum = tested_.get()->replay(steps_.measured(), ns);
    seconds.measuring = watch.seconds();
    tested_.check_sum(steps_, sum);
}

/// Brings the start of the trace into the caches, where prefetching keeps the later operations.
void timed_passes::approach_trace() const {
    const operation_span measured = steps_.measured();
    touch_lines(std::as_bytes(measured.first(std::min(measured.size(), lead_in))));
}

void timed_passes::settle(bool maps_all_code) const {
    if (maps_all_code) {
        pages_.map_code();
    }
    pages_.settle();
    if (scratch_) {
        make_pages_writable(side_heap::used());
    }
    touch_pages(std::as_bytes(steps_.measured()));
    touch_pages(std::as_bytes(steps_.arguments));
    touch_pages(std::as_bytes(steps_.symbols));
    make_pages_writable(std::as_bytes(steps_.extra.room));
    if (const input_view& text = tested_.text();
        tested_.get() == nullptr || steps_.task == problem::collection) {
        touch_pages(text.symbols.as<std::byte>());
        touch_pages(std::as_bytes(text.wide));
        touch_pages(std::as_bytes(text.document_ends));
    }
}

/// The structure itself gets only queries, so the trace finds it as the checked pass did. Updates
/// go to the scratch structure: most before the queries, and a few after, as those push code out.
template <class Loop>
std::uint64_t timed_passes::prepare_caches(Loop loop) {
    if (steps_.is_cold) {
        touch_lines(std::as_bytes(std::span(evictor_)));
        return 0;
    }
    const auto rehearse = [&](operation_span operations, double seconds) {
        const side_heap::scope aside;
        return run_for(seconds, operations, 1, [&](operation_span next) { loop(*scratch_, next); });
    };
    if (tested_.get() == nullptr) {
        if (rehearses_) {
            const side_heap::scope aside;
            (void)tested_.build_another(work_.rehearsal_text, start_state::built,
                                        steps_.texts_per_call);
        }
        return 0;
    }
    pages_.read_through(2 * cache_bytes_);
    const bool can_rehearse =
        scratch_ && lacking(work_.rehearsal.kinds, tested_.kind().operations).empty();
    const operation_span updates = can_rehearse ? work_.rehearsal.operations : operation_span();
    const std::size_t kept = std::min(last_rehearsal, updates.size() / 4);
    const std::size_t done =
        updates.size() - kept -
        rehearse(updates.first(updates.size() - kept), rehearsal_seconds).size();

    const operation_span queries =
        tested_.takes_warm_up(steps_) ? steps_.warm_up : operation_span();
    const operation_span left =
        run_for(warm_up_seconds(std::min(pages_.data_bytes(), cache_bytes_)), queries, steps_.batch,
                [&](operation_span next) { loop(*tested_.get(), next); });
    rehearse(updates.subspan(done, std::min(kept, done / 4)), rehearsal_seconds);
    return queries.size() - left.size();
}

std::uint64_t timed_passes::run(subject& target, operation_span operations) const {
    return steps_.batch > 1 ? run_batches(target, operations, steps_.batch)
                            : target.run(operations, steps_.independent);
}

}  // namespace dynseq::bench
