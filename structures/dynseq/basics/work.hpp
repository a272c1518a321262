// Counts the steps that a structure takes, to test a bound without a clock.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <dynseq/basics/language.hpp>
#include <string_view>

namespace dynseq {

enum class work : std::uint8_t {
    nodes,     // visits to inner nodes
    words,     // machine words read or moved, table entries included
    splits,    // of leaves and of nodes; a rotation counts as one
    merges,    // of leaves and of nodes; sharing between neighbours counts as one
    migrated,  // symbols or positions moved to a rebuilt structure
};

inline constexpr std::array<std::string_view, 5> work_names{"nodes", "words", "splits", "merges",
                                                            "migrated"};

using work_counts = std::array<std::uint64_t, work_names.size()>;

/// The default Meter of every structure. It compiles to nothing.
struct no_meter {
    DYNSEQ_TAGGED static constexpr void count(work /*kind*/,
                                              std::uint64_t /*amount*/ = 1) noexcept {}
};

/// Adds up the work of all metered structures on the calling thread.
class work_meter {
public:
    [[gnu::always_inline]] static void count(work kind, std::uint64_t amount = 1) noexcept {
        counts_[static_cast<std::size_t>(kind)] += amount;
    }

    /// The work since the last call.
    [[gnu::always_inline]] static work_counts take() noexcept {
        const work_counts taken = counts_;
        counts_ = {};
        return taken;
    }

private:
    static inline thread_local work_counts counts_{};
};

}  // namespace dynseq
