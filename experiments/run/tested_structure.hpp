// One structure in one starting state, and the passes over it that read no clock. It lives in a
// structure's process, and each pass uses up a fork of that.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "experiments/plugin/registry.hpp"
#include "experiments/run/measurement.hpp"
#include "experiments/run/shared_work.hpp"

namespace dynseq::bench {

/// Whatever runs operations throws cell_failure on a wrong answer. None of it uses the heap before
/// its figures are taken, so the heap is the structure's alone.
class tested_structure {
public:
    tested_structure(const structure& kind, bool is_metered, const settings& params,
                     const input_view& text, std::size_t heap_offset = 0);

    void start(start_state state);

    /// Builds it from `kept`, and inserts the rest. Calls `advanced` every million inserts or so.
    void start_aged(const input_view& kept, std::span<const std::uint64_t> is_kept,
                    void (*advanced)());

    [[nodiscard]] const structure& kind() const { return kind_; }
    [[nodiscard]] const input_view& text() const { return text_; }

    /// Null until a bulk build that is to be measured has run.
    [[nodiscard]] subject* get() const { return subject_.get(); }

    /// Another structure of its kind.
    [[nodiscard]] std::unique_ptr<subject> build_another(const input_view& text, start_state start,
                                                         std::size_t texts_per_call = 1) const;

    /// Runs the bulk build that is to be measured.
    void build(const trace_view& steps) {
        subject_ = build_another(text_, start_state::built, steps.texts_per_call);
    }

    /// Runs the unmeasured operations. Each pass starts with this.
    void prepare(const trace_view& steps);

    /// Whether the queries of the warm-up may run.
    [[nodiscard]] bool takes_warm_up(const trace_view& steps) const;

    /// Compares each answer and the final content with the oracle's, and measures space meanwhile.
    void check(const trace_view& steps, pass_reply& reply);

    /// Runs the destructor, after `check`. A large structure is spared, as freeing it would copy
    /// its pages.
    void destroy();

    /// Compares the sum of a pass's answers with the oracle's.
    void check_sum(const trace_view& steps, std::uint64_t sum) const;

    /// Checks each answer, and counts the work of a metered structure, if there is one.
    std::optional<work_tally> count(const trace_view& steps);

    /// Runs the operations in what callgrind counts: in one stretch, or in many short ones.
    void simulate(const trace_view& steps, bool in_stretches);

private:
    [[nodiscard]] source source_of(const input_view& text, const input_view& first) const;
    void check_answers(const trace_view& steps, std::size_t begin, std::size_t end);
    void check_size(const trace_view& steps) const;
    void check_content(const trace_view& steps) const;

    const structure& kind_;
    const factory& make_;
    const settings& params_;
    input_view text_;
    std::optional<std::int64_t> resident_before_;
    std::int64_t static_before_;
    std::unique_ptr<subject> subject_;
};

}  // namespace dynseq::bench
