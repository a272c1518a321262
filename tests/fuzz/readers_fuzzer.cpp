// Reads the bytes as a suite, and as an input in each format. Only user_error may come of it.
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>

#include "workloads/inputs/file_formats.hpp"
#include "workloads/suite/suite_file.hpp"
#include "workloads/user_error.hpp"

namespace {

template <class Read>
void attempt(Read read) {
    try {
        read();
    } catch (const dynseq::bench::user_error&) {  // NOLINT(bugprone-empty-catch): the right outcome
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace dynseq::bench;
    static const int file = memfd_create("input", 0);
    if (ftruncate(file, 0) != 0 || pwrite(file, data, size, 0) < 0) {
        std::abort();
    }
    const std::string path = "/proc/self/fd/" + std::to_string(file);
    attempt([&] { read_suite_file(path); });
    for (const char* format : {"bytes", "fasta", "integers", "uint16", "uint32"}) {
        settings values;
        values.set({"format", std::string(format), settings::origin::given, false});
        attempt([&] { read_symbols(path, values); });
    }
    return 0;
}
