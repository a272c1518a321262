// The results of a run, as the harness works with them. record.cpp reads and writes results.json,
// which docs/formats.md describes.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "experiments/measure/timing_probes.hpp"
#include "experiments/run/status.hpp"
#include "workloads/suite/json_file.hpp"
#include "workloads/suite/measures.hpp"

namespace dynseq::bench {

inline constexpr int result_format_version = 1;

/// Times and space of different methods do not compare. docs/formats.md says what each one is.
inline constexpr int present_method = 3;

struct figure {
    double value;
    std::optional<double> low{};
    std::optional<double> high{};
    bool is_whole = false;
    std::vector<double> rounds{};  // its value in each placement of `ab`
};

/// What a reader must know about some of a cell's figures. docs/results.md lists the marks.
struct mark {
    std::string name;
    std::string sign;
    std::vector<std::string> on;  // the keys of measures, or "structure"
    std::string text;
};

struct time_rounds {
    std::vector<double> samples;
    std::vector<double> cpu_samples{};
    std::vector<double> bridged_samples{};  // as they would have been in the run that it extends
    std::string reference{};
    double drift = 0;

    /// Its ratio to each other structure of its group.
    std::map<std::string, figure> over{};
};

struct cell_result {
    std::string id;
    std::string part{};
    std::string structure{};
    std::string params{};
    status state = status::ok;
    std::string message{};
    std::string checksum{};
    std::string code{};
    std::optional<std::string> plugin_flags{};
    std::size_t extension = 0;
    std::optional<std::size_t> machine{};  // in a merge of several kinds
    bool has_printed = false;
    std::string title{};  // if the suite gives one
    bool is_static = false;

    struct input_facts {
        std::string name;
        std::string family;  // the name without the seed, if there are several
        std::uint64_t n = 0;
        std::uint64_t sigma = 0;
        double h0 = 0;

        friend bool operator==(const input_facts&, const input_facts&) = default;
    } input{};

    struct workload_facts {
        std::string name;
        std::string kind;
        std::uint64_t operations = 0;
        bool is_per_symbol = false;
        bool is_aged = false;
        std::string manner;  // all that changes how its trace is timed, and not its checksum
        std::string title;   // the workload's name, if it has no title
        std::uint64_t updates = 0;
    } workload{};

    /// What its name stands for: the values of its structure, its input and its workload.
    std::map<std::string, std::string> settings{};

    std::map<std::string, figure> figures{};  // by their fields, as the measures declare them
    std::optional<time_rounds> time{};
    bool is_timed_over_doubling = false;
    std::string miss_source{};

    /// The probes' readings: under "time" one for each round, and under "latency" one in all.
    std::map<std::string, std::vector<probe_reading>> calibration{};
    std::map<std::string, double> instructions_by_function{};
    std::map<std::string, double> seconds{};
    std::vector<mark> marks{};

    /// All that was stored of it, with what only the reports read.
    std::shared_ptr<const json> stored{};

    [[nodiscard]] std::string label() const;

    /// Null if it lacks that field.
    [[nodiscard]] const figure* find(const std::string& field) const;

    /// The signs of the marks that apply to a measure.
    [[nodiscard]] std::string signs_on(const std::string& key) const;

    /// Whether a measure is marked as doubtful. It then wins no comparison and meets no target.
    [[nodiscard]] bool is_doubted(const std::string& key) const;
};

struct target {
    std::string part;  // empty in a suite without parts
    std::string cells;
    std::string figure;
    std::optional<double> at_most;  // if absent, the cells must be `times_better` than `than`
    double times_better;
    std::string than;
};

struct target_verdict {
    std::string cell;
    target asked;
    std::optional<double> measured{};
    std::string best_rival{};
    bool is_met = false;
    bool is_unclear = false;  // the target lies within the figure's interval
};

struct seed_spread {
    std::string cell;
    std::string figure;
    std::size_t seeds;
    double least;
    double median;
    double most;
};

/// The table of one input, with a row for each structure, and what follows from it.
struct overview {
    struct column {
        std::string title;
        std::string measure;
    };
    struct row {
        std::string structure;  // as a suite names it
        std::string title;
        std::vector<std::string> cells{};  // the id for each column, or ""
    };

    std::string heading;
    std::vector<column> columns;
    std::vector<row> rows;
    std::vector<std::string> sentences;
};

/// A field in which two runs must agree for some purpose, by its name in a message.
using run_facts = std::vector<std::pair<std::string, std::string>>;

struct run_result {
    std::string name;
    int method = present_method;
    bool is_complete = false;
    bool has_parts = false;
    std::string shard;
    std::string commit;  // of the plugin, or else of the harness
    std::string kernels;
    std::uint64_t timer_ns = 0;
    std::size_t extensions = 0;
    bool has_several_machines = false;
    std::vector<std::string> planned;
    std::vector<std::string> left_out;
    std::vector<target> targets;

    run_facts of_plan;       // the suite, the options, the cells and the input files
    run_facts of_toolchain;  // the compiler, the flags and the kernels
    run_facts of_harness;    // its version, commit and executable
    run_facts of_code;       // the modules and the libraries
    run_facts of_machine;    // the processor, its caches and its cores

    std::vector<cell_result> cells;
    std::vector<target_verdict> verdicts;
    std::vector<seed_spread> seeds;
    std::vector<overview> overviews;

    /// All that was stored of it, but for its cells.
    std::shared_ptr<const json> stored;

    [[nodiscard]] bool has_failures() const;
};

/// Names the first difference, or gives "".
std::string difference_in(const run_facts& first, const run_facts& second);

// read_cell() and read_run() throw json::exception.
cell_result read_cell(json stored);
run_result read_run(json stored);

json stored_form(const cell_result& cell);
json stored_form(const run_result& run);

}  // namespace dynseq::bench
