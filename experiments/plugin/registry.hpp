// The structures that suites can name. Each adapter adds its own; the harness knows none by name.
#pragma once

#include <bit>
#include <cstdint>
#include <dynseq/basics/work.hpp>
#include <functional>
#include <memory>
#include <ranges>
#include <span>
#include <string>
#include <vector>

#include "experiments/plugin/subject.hpp"
#include "workloads/inputs/symbol_view.hpp"
#include "workloads/limits.hpp"
#include "workloads/problem.hpp"
#include "workloads/settings.hpp"
#include "workloads/traces/operation.hpp"

/// A loaded plugin reports its version here. The name and the argument never change.
extern "C" void dynseq_announce_cpp_plugin(unsigned version);

namespace dynseq::bench {

/// Goes up with any change to the layout of these types or of a subject. A plugin's source keeps
/// working then, but a shared object must be built again.
inline constexpr unsigned cpp_plugin_version = 3;

/// A bundled adapter is built a second time for the measure `work`.
#ifdef DYNSEQ_COUNTED
using module_meter = work_meter;
#else
using module_meter = no_meter;
#endif

/// What a structure is built from.
struct source {
    std::uint64_t sigma;

    /// The content to start with: the input or a trace's first content, the part of that from
    /// which it is aged, or nothing.
    std::span<const std::uint32_t> symbols;

    /// The whole input, or all that a trace inserts, for a structure that needs frequencies in
    /// advance. Inserted symbols come from it unless it is empty.
    std::span<const std::uint32_t> text;

    const settings& params;

    /// For partial sums: d, and k. `symbols` has the integers of one position after another.
    std::uint64_t sequences;
    [[nodiscard]] std::uint64_t bits() const { return std::bit_width(sigma - 1); }

    /// For a collection: `text` as bytes, and the documents to start with, by where each ends in
    /// it.
    std::string_view bytes;
    std::span<const std::uint64_t> document_ends;

    /// `symbols` and `text` at 1, 8 or 32 bits per symbol. A structure that is registered with
    /// `reads_packed` must use these, as `symbols` and `text` may then be empty.
    symbol_view packed_symbols{};
    symbol_view packed_text{};

    /// For a collection that can insert many documents together: how many the workload asks for.
    std::size_t documents_per_call = 1;

    /// Calls insert(documents) on each such batch, which is a range of string views.
    template <class Insert>
    void for_each_batch(Insert insert) const {
        for (std::size_t first = 0; first < document_ends.size(); first += documents_per_call) {
            insert(std::views::iota(first,
                                    std::min(first + documents_per_call, document_ends.size())) |
                   std::views::transform([this](std::size_t index) { return document(index); }));
        }
    }

    [[nodiscard]] std::string_view document(std::size_t index) const {
        const std::uint64_t start = index == 0 ? 0 : document_ends[index - 1];
        return bytes.substr(start, document_ends[index] - start);
    }
};

struct structure_info {
    std::string name;
    std::string description;
    problem task = problem::string;
    op_set operations = info_of(task).operations;
    std::uint64_t max_sigma = limits::sigma;
    parameter_list parameters{};

    /// Why it cannot run with these parameters, or "". May be left empty.
    std::function<std::string(const settings&)> obstacle{};

    /// Spares the harness a copy of the input at four bytes per symbol.
    bool reads_packed = false;

    /// Its queries change its memory, as those of a structure that adapts to them do.
    bool queries_write = false;

    /// Whether `dynseq-bench list` and suggestions show it.
    bool is_listed = true;

    /// It bears the name of authors who did not write it, and whose constants may differ.
    bool is_reconstruction = false;

    /// Updates leave it as a build would, so it need not be aged.
    bool is_ageless = false;

    /// A registration with a third argument sets this. A bundled adapter sets it itself, and counts
    /// through module_meter.
    bool counts_work = false;

    /// The harness sets this to the file of a bundled adapter.
    std::string adapter{};
};

using factory = std::function<std::unique_ptr<subject>(const source&)>;

struct structure : structure_info {
    factory build;
    // Builds a variant that reports to work_meter. It may be empty, or give null.
    factory build_metered;
};

/// Define one as a constant at namespace scope, and the structure is in every command.
class registration {
public:
    registration(structure_info info, factory build, factory build_metered = {});
};

/// Sorted by name. Throws user_error if two have the same.
const std::vector<structure>& registered_structures();

void set_adapter(const std::string& name, const std::string& adapter);

}  // namespace dynseq::bench
