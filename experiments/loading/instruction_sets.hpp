// The harness runs on any processor, and its modules are built for the one at hand.
#pragma once

#include <filesystem>
#include <string>

#include "experiments/loading/plugin_sources.hpp"

namespace dynseq::bench {

struct instruction_set {
    std::string name;  // native, avx512, avx2 or portable

    /// Valgrind knows nothing beyond AVX2, so no flag of a user's may ask for more.
    bool is_for_valgrind = false;

    /// The harness's flags, which every module gets.
    [[nodiscard]] word_list flags() const;

    /// Those of a plugin's own flags that it may have.
    [[nodiscard]] word_list allowed(word_list words) const;

    /// The form of the library's kernels that those flags choose.
    [[nodiscard]] std::string kernels() const;

    friend auto operator<=>(const instruction_set&, const instruction_set&) = default;
};

/// Holds modules that need no compiler, in a folder for each instruction set: those of an installed
/// harness, or where DYNSEQ_MODULES says. It is empty in a build folder.
std::filesystem::path ready_modules();

/// What this job measures: the best of the ready modules that this processor can run, or else what
/// the build was configured for.
instruction_set& measured_set();

instruction_set valgrind_set();

}  // namespace dynseq::bench
