// One benchmark for each call on each structure. Its time is that of one call. Its counters are
// medians of ratios, from rounds in which the two sides of a ratio take turns:
//
//     over_obvious   the call, over the fastest obvious way to do without it
//     at_10x         the call on a structure of ten times the size, over the call
//
// Its label is the cost that the call's declaration states.
#pragma once

#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>
#include <dynseq/basics/concepts.hpp>
#include <functional>
#include <map>
#include <memory>
#include <utility>
#include <vector>

namespace dynseq::micro {

/// Call number q takes its arguments from q, so that they differ from call to call.
inline size_type scattered(size_type q, size_type end) {
    const size_type mixed = (q + 1) * 0x9e37'79b9'7f4a'7c15;  // 2^64 over the golden ratio
    return ((mixed ^ mixed >> 29) * 0xbf58'476d'1ce4'e5b9 >> 32) * end >> 32;
}

/// A way to make call q on structure s of fixture f.
// NOLINTNEXTLINE(bugprone-macro-parentheses): the arguments are statements.
#define WAY(...)                                            \
    [=]([[maybe_unused]] auto& f, [[maybe_unused]] auto& s, \
        [[maybe_unused]] size_type q) -> size_type { __VA_ARGS__; }

/// The sum of step(0), step(1), ...
size_type loop(size_type count, auto step) {
    size_type sum = 0;
    for (size_type t = 0; t < count; ++t) {
        sum += step(t);
    }
    return sum;
}

inline constexpr size_type many = 20'000;

/// The fixtures of the running table, by size. Those of all tables together would not fit in
/// memory.
inline std::map<size_type, std::shared_ptr<void>>& fixtures_of(const std::string& table) {
    static std::string current;
    static std::map<size_type, std::shared_ptr<void>> all;
    if (std::exchange(current, table) != table) {
        all.clear();
    }
    return all;
}

/// A Fixture has the structure as its `subject`, and whatever the calls' arguments come from.
template <class Fixture>
class table {
public:
    using subject_type = decltype(Fixture::subject);
    using way = std::function<size_type(Fixture&, subject_type&, size_type q)>;

    table(std::string name, size_type n, std::function<std::shared_ptr<Fixture>(size_type)> make)
        : name_(std::move(name) + "/n=" + std::to_string(n)), n_(n), make_(std::move(make)) {}

    /// Times a query. The first of the ways is the call itself, and each way is made `calls` times
    /// in a turn.
    void query(const std::string& call, const char* cost, size_type calls,
               std::vector<way> ways) const {
        add(call, cost, calls, std::move(ways), false);
    }

    /// Times an edit. Each turn starts from a new copy of the structure.
    void edit(const std::string& call, const char* cost, size_type calls,
              std::vector<way> ways) const {
        add(call, cost, calls, std::move(ways), true);
    }

private:
    static constexpr int rounds = 5;

    void add(const std::string& call, const char* cost, size_type calls, std::vector<way> ways,
             bool edits) const {
        const auto run = [=, *this](benchmark::State& state) {
            std::vector<double> over_obvious;
            std::vector<double> at_10x;
            size_type turns = 0;
            const auto seconds = [&](const way& each, size_type n) {
                // Each turn has new arguments, or the caches would favour the later one.
                return turn(each, fixture(n), calls * turns++, std::max<size_type>(calls, 1),
                            edits);
            };
            for ([[maybe_unused]] auto round : state) {
                if (calls > 1) {  // the larger structure has emptied the caches
                    seconds(ways[0], n_);
                }
                const double call_seconds = seconds(ways[0], n_);
                double least = 0;
                for (std::size_t at = 1; at < ways.size(); ++at) {
                    least = std::max(least, call_seconds / seconds(ways[at], n_));
                }
                over_obvious.push_back(least);
                at_10x.push_back(seconds(ways[0], 10 * n_) / call_seconds);
                state.SetIterationTime(call_seconds);
            }
            if (ways.size() > 1) {
                state.counters["over_obvious"] = median(over_obvious);
            }
            state.counters["at_10x"] = median(at_10x);
            state.SetLabel(cost);
        };
        benchmark::RegisterBenchmark((name_ + "/" + call).c_str(), run)
            ->Iterations(rounds)
            ->UseManualTime();
    }

    [[nodiscard]] Fixture& fixture(size_type n) const {
        std::shared_ptr<void>& held = fixtures_of(name_)[n];
        if (!held) {
            held = make_(n);
        }
        return *static_cast<Fixture*>(held.get());
    }

    static double turn(const way& each, Fixture& fixture, size_type first, size_type calls,
                       bool edits) {
        const auto copy = edits ? std::make_unique<subject_type>(fixture.subject) : nullptr;
        const auto start = std::chrono::steady_clock::now();
        for (size_type q = first; q < first + calls; ++q) {
            benchmark::DoNotOptimize(each(fixture, edits ? *copy : fixture.subject, q));
        }
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() /
               static_cast<double>(calls);
    }

    static double median(std::vector<double> values) {
        std::ranges::sort(values);
        return values[values.size() / 2];
    }

    std::string name_;
    size_type n_;
    std::function<std::shared_ptr<Fixture>(size_type)> make_;
};

}  // namespace dynseq::micro
