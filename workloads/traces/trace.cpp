#include "workloads/traces/trace.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "workloads/digest.hpp"
#include "workloads/traces/positions.hpp"
#include "workloads/traces/string_oracle.hpp"

namespace dynseq::bench {
namespace {

/// Plays a workload on the oracle, and writes down what happens.
class string_recorder {
public:
    string_recorder(const input& text, const workload_spec& workload, random_source& random,
                    trace& out)
        : text_(text),
          workload_(workload),
          random_(random),
          out_(out),
          oracle_(std::span(text.symbols).first(is_growth() ? 0 : text.symbols.size()),
                  std::max(text.symbols.size(), workload.length(text.symbols.size()))),
          picker_(workload, oracle_.size(), random),
          uniform_symbols_(workload.values.has("symbols") &&
                           workload.values.text("symbols") == "uniform") {}

    void run() {
        const std::uint64_t length = workload_.length(text_.symbols.size());
        out_.operations.reserve(length);
        out_.answers.reserve(length);
        out_.unmeasured =
            workload_.values.has("prior_inserts") ? workload_.values.integer("prior_inserts") : 0;
        while (out_.operations.size() < out_.unmeasured) {
            play_insert(random_.below(oracle_.size() + 1));
        }
        out_.longest = oracle_.size();
        while (out_.operations.size() < length) {
            const op kind = picker_.next_kind();
            if (oracle_.size() == 0 && workload_.weight(op::insert) == 0) {
                break;
            }
            play(oracle_.size() == 0 ? op::insert : kind);
            out_.longest = std::max(out_.longest, oracle_.size());
        }
        out_.set_final_content(oracle_.content());
    }

private:
    [[nodiscard]] bool is_growth() const { return workload_.kind == workload_kind::grow; }

    void play(op kind) {
        const bool may_be_at_end = kind == op::rank || kind == op::insert;
        const std::uint64_t i = picker_.next_position(oracle_.size() + (may_be_at_end ? 1 : 0));
        switch (kind) {
            case op::access:
                query({i, 0, kind}, oracle_.access(i));
                break;
            case op::rank: {
                const std::uint32_t c =
                    uniform_symbols_ ? any_symbol() : oracle_.access(random_.below(oracle_.size()));
                query({i, c, kind}, oracle_.rank(i, c));
                break;
            }
            case op::select:
                play_select(i);
                break;
            case op::insert:
                play_insert(i);
                break;
            case op::erase:
                record({i, 0, kind}, oracle_.erase(i));
                break;
        }
    }

    void play_insert(std::uint64_t i) {
        const std::uint32_t c = new_symbol();
        oracle_.insert(i, c);
        record({i, c, op::insert}, 0);
    }

    /// Asks for the occurrence at i, which makes the symbol follow the text. A uniform symbol takes
    /// its next occurrence from i on, or its last; one that does not occur gives way to the text's.
    void play_select(std::uint64_t i) {
        if (uniform_symbols_) {
            const std::uint32_t c = any_symbol();
            if (const std::uint64_t total = oracle_.rank(oracle_.size(), c); total > 0) {
                const std::uint64_t k = std::min(oracle_.rank(i, c) + 1, total);
                query({k, c, op::select}, oracle_.select(k, c));
                return;
            }
        }
        const std::uint32_t c = oracle_.access(i);
        query({oracle_.rank(i, c) + 1, c, op::select}, i);
    }

    std::uint32_t any_symbol() { return static_cast<std::uint32_t>(random_.below(text_.sigma)); }

    std::uint32_t new_symbol() {
        if (is_growth()) {
            return text_.symbols[oracle_.size()];
        }
        return text_.symbols.empty() ? any_symbol()
                                     : text_.symbols[random_.below(text_.symbols.size())];
    }

    void record(operation step, std::uint64_t answer) {
        out_.operations.push_back(step);
        out_.answers.push_back(answer);
    }

    void query(operation step, std::uint64_t answer) {
        record(step, answer);
        out_.query_sum += answer;
    }

    const input& text_;
    const workload_spec& workload_;
    random_source& random_;
    trace& out_;
    string_oracle oracle_;
    operation_picker picker_;
    bool uniform_symbols_;
};

}  // namespace

std::uint32_t trace::checksum() const { return digest(final_blocks, digest(answers)); }

void trace::set_final_content(std::span<const std::uint32_t> content) {
    final_length = content.size();
    final_blocks.clear();
    for (std::size_t from = 0; from < content.size(); from += block_symbols) {
        final_blocks.push_back(
            digest(content.subspan(from, std::min(block_symbols, content.size() - from))));
    }
}

trace make_trace(const input& text, const workload_spec& workload, std::uint64_t seed) {
    trace result;
    if (workload.kind == workload_kind::build) {
        result.start = start_state::unbuilt;
        result.longest = text.symbols.size();
        result.set_final_content(text.symbols);
        return result;
    }
    result.start = workload.kind == workload_kind::grow ? start_state::empty : start_state::built;
    result.independent = workload.values.has("independent") && workload.values.flag("independent");
    // Dependent and independent queries are two ways to run one trace.
    settings values = workload.values;
    values.set({"independent", false, settings::origin::fallback, true});
    random_source random(
        seed, fmt::format("{}({})({}) on {}", workload.kind_name(), workload.weights.identity(),
                          values.identity(), text.hash));
    string_recorder(text, workload, random, result).run();
    return result;
}

}  // namespace dynseq::bench
