// Plays a workload on a problem's oracle, and writes down what happens.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "workloads/traces/positions.hpp"
#include "workloads/traces/trace.hpp"

namespace dynseq::bench {

/// What each problem's recorder is given.
struct recording {
    const input& text;
    const workload_spec& workload;
    random_source& random;
    trace& out;
    std::optional<random_source> warm_up_random;  // none if no warm-up is wanted

    [[nodiscard]] bool is_growth() const { return workload.kind == workload_kind::grow; }
    [[nodiscard]] std::uint64_t length() const { return workload.length(text.elements()); }

    [[nodiscard]] symbol_view start() const {
        return text.symbols.slice(0, is_growth() ? 0 : text.symbols.size());
    }

    void record(operation step, std::uint64_t answer) const { out.add(step, answer); }
};

/// Queries leave the oracle as it is, and these draw on a random stream of their own, so the trace
/// is the same with and without them.
template <class Player>
void record_warm_up(const recording& context, Player& player, operation_picker picker,
                    random_source random) {
    trace& out = context.out;
    const std::size_t before = out.operations.size();
    std::swap(context.random, random);
    picker.skip(context.length() - before);
    for (std::uint64_t left = player.warm_up_length(); left > 0; --left) {
        const op kind = Player::query_for(picker.next_kind());
        if constexpr (requires { player.play_unanswered(kind, picker); }) {
            player.play_unanswered(kind, picker);
        } else {
            player.play(kind, picker);
        }
    }
    std::swap(context.random, random);
    out.keep_as_warm_up(before);
}

/// Plays the measured operations. One that would leave the workload's leeway is drawn again.
template <class Player>
void record_measured(const recording& context, Player& player, operation_picker& picker) {
    const workload_spec& workload = context.workload;
    const auto start = static_cast<std::int64_t>(player.elements());
    const auto leeway = workload.leeway(context.text.elements());
    const auto fits = [&](op kind) {
        const auto end = static_cast<std::int64_t>(player.elements()) + workload.step_of(kind);
        return !leeway || std::cmp_less_equal(std::abs(end - start), *leeway);
    };
    trace& out = context.out;
    out.longest = player.symbols();
    for (const std::uint64_t length = context.length(); out.operations.size() < length;) {
        const op kind = picker.next_kind();
        if (!fits(kind)) {
            if (std::ranges::none_of(
                    all_ops, [&](op any) { return workload.weight(any) > 0 && fits(any); })) {
                return;
            }
            continue;
        }
        const bool adds = info_of(kind).does == effect::adds;
        if (kind == op::insert || (player.elements() == 0 && !adds) || !player.play(kind, picker)) {
            if (!workload.can_grow() && out.operations.size() > out.unmeasured &&
                (workload.chooses_length() || workload.may_drift)) {
                return;
            }
            if (!workload.can_grow()) {
                throw unsuitable_input("the trace runs out of things to " +
                                       std::string(name_of(kind)));
            }
            if (workload.weight(op::insert) > 0) {
                player.insert_at(picker.next_position(player.elements() + 1));
            }
        }
        out.longest = std::max(out.longest, player.symbols());
    }
}

/// A Player has elements(), the things that positions count; symbols(); insert_at(i);
/// write_content(trace); and play(kind, picker), which is false if that kind is impossible now. For
/// the warm-up it has warm_up_length(), and query_for(kind), which reads what that kind would.
template <class Player>
void record_with(const recording& context, Player& player) {
    trace& out = context.out;
    operation_picker picker(context.workload, player.elements(), context.random);
    out.where = picker.where();
    out.operations.reserve(context.length());
    out.answers.reserve(context.length());
    out.unmeasured = context.workload.unmeasured(context.text.elements());
    const std::uint64_t in_turn = context.workload.prior_updates(context.text.elements());
    while (out.operations.size() < out.unmeasured - in_turn) {
        player.insert_at(context.random.below(player.elements() + 1));
    }
    if constexpr (requires { player.erase_at(0); }) {
        while (out.operations.size() < out.unmeasured) {
            player.insert_at(context.random.below(player.elements() + 1));
            player.erase_at(context.random.below(player.elements()));
        }
    }
    if (context.warm_up_random && player.elements() > 0) {
        record_warm_up(context, player, picker, *context.warm_up_random);
    }
    record_measured(context, player, picker);
    player.write_content(out);
}

void record_string(const recording& context);
void record_sums(const recording& context);
void record_collection(const recording& context);

void record_online_bwt(const recording& context);
void record_lz77(const recording& context);
void record_backward_search(const recording& context);
void record_outside_trace(const recording& context);

}  // namespace dynseq::bench
