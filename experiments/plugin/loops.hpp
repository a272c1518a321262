// The loops that run a trace. `step(operation, wait)` performs one operation; `wait` is always 0,
// and the step adds it to the arguments so that the processor cannot start before it is known.
#pragma once

#include <benchmark/benchmark.h>

#include <chrono>
#include <cstdint>
#include <span>
#include <utility>

#include "experiments/plugin/subject.hpp"

namespace dynseq::bench {

/// A query's answer. An update gives its `wait`, and leaves what it returned in `returned`.
struct step_result {
    std::uint64_t chained;
    std::uint64_t returned;
};

/// A zero that the compiler cannot see through.
inline std::uint64_t opaque_zero() {
    static const volatile std::uint64_t zero = 0;
    return zero;
}

template <bool Independent, class Step>
std::uint64_t timed_loop(operation_span operations, Step step) {
    const std::uint64_t zero = opaque_zero();
    std::uint64_t last = 0;
    std::uint64_t sum = 0;
    for (const operation& next : operations) {
        last = step(next, Independent ? 0 : last & zero).chained;
        sum += last;
    }
    return sum;
}

/// Reads the clock once per operation: the end of one is the start of the next.
template <class Clock = std::chrono::steady_clock, class Step>
std::uint64_t replay_loop(operation_span operations, std::span<std::uint64_t> ns, Step step) {
    std::uint64_t sum = 0;
    auto before = Clock::now();
    for (std::size_t i = 0; i < operations.size(); ++i) {
        sum += step(operations[i], 0).chained;
        benchmark::DoNotOptimize(sum);
        const auto after = Clock::now();
        ns[i] = static_cast<std::uint64_t>(std::chrono::nanoseconds(after - before).count());
        before = after;
    }
    return sum;
}

/// Holds a structure, and gives it its loops from Derived::step.
template <class Derived, class Structure>
class looping_subject : public subject {
public:
    [[nodiscard]] std::uint64_t claimed_bytes() const final { return tested_.size_in_bytes(); }

    [[nodiscard]] std::optional<space_components> components() const final {
        if constexpr (requires { tested_.components(); }) {
            return tested_.components();
        } else {
            return std::nullopt;
        }
    }

    [[nodiscard]] subject_habits habits() const override {
        if constexpr (requires { tested_.updates_per_rebuild(); }) {
            return {.updates_per_rebuild = tested_.updates_per_rebuild()};
        } else {
            return {};
        }
    }

    void answer(operation_span operations, std::span<std::uint64_t> answers) final {
        for (std::size_t i = 0; i < operations.size(); ++i) {
            answers[i] = static_cast<Derived&>(*this).step(operations[i], 0).returned;
        }
    }

    std::uint64_t run(operation_span operations, bool independent) final {
        return independent ? timed_loop<true>(operations, stepper())
                           : timed_loop<false>(operations, stepper());
    }

    std::uint64_t replay(operation_span operations, std::span<std::uint64_t> ns) final {
        return replay_loop(operations, ns, stepper());
    }

private:
    friend Derived;

    template <class... Arguments>
    explicit looping_subject(Arguments&&... arguments)
        : tested_(std::forward<Arguments>(arguments)...) {}

    static step_result both(std::uint64_t answer) { return {answer, answer}; }

    auto stepper() {
        return [&self = static_cast<Derived&>(*this)](const operation& next, std::uint64_t wait) {
            return self.step(next, wait);
        };
    }

    Structure tested_;
};

}  // namespace dynseq::bench
