// What the fuzzers of readers share.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>
#include <string>
#include <string_view>

#include "workloads/user_error.hpp"

namespace dynseq::test {

/// The path of a file in memory that has this content until the next call. No two calls in a row
/// spell it alike, as the last trace is kept by its path.
inline std::string fuzzed_file(std::string_view content) {
    static const int file = memfd_create("input", 0);
    static unsigned calls = 0;
    if (ftruncate(file, 0) != 0 || pwrite(file, content.data(), content.size(), 0) < 0) {
        std::abort();
    }
    return (++calls % 2 == 0 ? "//proc/self/fd/" : "/proc/self/fd/") + std::to_string(file);
}

/// Runs a reader, which may throw user_error and nothing else.
template <class Read>
void attempt(Read read) {
    try {
        read();
    } catch (const bench::user_error&) {  // NOLINT(bugprone-empty-catch): the right outcome
    }
}

}  // namespace dynseq::test
