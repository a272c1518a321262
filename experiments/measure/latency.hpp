// Tells a structure's slow operations from the machine's interruptions.
//
// An operation that is slow by its own work is slow in every replay of the trace, while an
// interrupt seldom hits the same operation twice. So each operation keeps its fastest time.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace dynseq::bench {

class latency_filter {
public:
    struct replay_totals {
        std::uint64_t max_ns;
        std::uint64_t total_ns;
    };

    /// The time of each operation. Needs the same number, at least one, in each replay.
    void add_replay(std::span<const std::uint64_t> ns);

    /// The totals of each replay, before filtering.
    [[nodiscard]] const std::vector<replay_totals>& replays() const { return replays_; }
    [[nodiscard]] std::uint64_t raw_max() const;

    /// Over each operation's second fastest time: how high the percentile may really be.
    [[nodiscard]] std::uint64_t percentile_of_runners_up(double share) const;

    /// Whether at least ten operations lie beyond the percentile. With fewer, it is mostly chance.
    [[nodiscard]] bool can_tell(double share) const;

    // The rest is over each operation's fastest time.

    [[nodiscard]] std::uint64_t time_of(std::size_t index) const { return fastest_[index]; }

    /// The least time that at least `share` of the operations do not exceed.
    [[nodiscard]] std::uint64_t percentile(double share) const;

    /// The indices of the slowest operations, slowest first.
    [[nodiscard]] std::vector<std::size_t> slowest(std::size_t count) const;

    /// The maximum within each stretch of `window` operations.
    [[nodiscard]] std::vector<std::uint64_t> timeline(std::size_t window) const;

private:
    std::vector<std::uint64_t> fastest_;
    std::vector<std::uint64_t> runner_up_;
    std::vector<replay_totals> replays_;
};

}  // namespace dynseq::bench
