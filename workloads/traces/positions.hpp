// Which operation comes next in a trace, and where it strikes.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "workloads/random.hpp"
#include "workloads/traces/ageing.hpp"
#include "workloads/traces/workload.hpp"

namespace dynseq::bench {

parameter_list position_parameters();

class operation_picker {
public:
    /// `length` is that of the sequence when the trace starts.
    operation_picker(const workload_spec& workload, std::uint64_t length, random_source& random);

    op next_kind();

    /// A position in [0, limit) for the operation just picked. Needs limit >= 1. `length` is how
    /// many elements it adds or removes, if it does.
    std::uint64_t next_position(std::uint64_t limit, std::uint64_t length = 1);

    [[nodiscard]] focus where() const;

    /// Goes on as if so many operations had passed: a pattern with a cursor moves it.
    void skip(std::uint64_t operations);

private:
    enum class pattern : std::uint8_t {
        uniform,
        sequential,
        front,
        back,
        hotspot,
        same_spot,
        sawtooth,
        cursor
    };

    std::uint64_t in_hotspot(std::uint64_t limit);
    std::uint64_t at_cursor(std::uint64_t limit, std::uint64_t length);
    std::uint64_t on_tooth(std::uint64_t limit);
    void step_along_tooth();
    void start_tooth();

    random_source& random_;
    std::vector<std::pair<op, double>> cumulative_weights_;
    pattern pattern_;
    double hot_share_;
    double hot_width_;
    double jump_share_;
    double hot_place_;  // as a share of the length
    std::uint64_t start_length_;
    std::uint64_t cursor_ = 0;
    effect picked_ = effect::none;

    // A tooth is a run of inserts at a moving cursor and then a run of erases back. Its height
    // doubles from 1 to the amplitude, so that some tooth just crosses any threshold in between.
    double insert_weight_;
    double erase_weight_;
    std::uint64_t amplitude_;
    std::uint64_t height_ = 0;
    std::uint64_t rises_left_ = 0;
    std::uint64_t falls_left_ = 0;
    bool is_rising_ = true;
    bool needs_place_ = true;
    int move_ = 0;  // of the cursor, by the operation just picked
};

}  // namespace dynseq::bench
