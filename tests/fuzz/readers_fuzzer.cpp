// Reads the bytes as a suite, and as an input in each format and packing.
#include <cstdint>

#include "tests/fuzz/fuzzed_file.hpp"
#include "workloads/inputs/file_formats.hpp"
#include "workloads/inputs/file_kinds.hpp"
#include "workloads/suite/suite_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace dynseq::bench;
    using dynseq::test::attempt;
    const std::string path = dynseq::test::fuzzed_file({reinterpret_cast<const char*>(data), size});
    attempt([&] { read_suite_file(path); });
    const auto read_with = [&path](const std::string& key, std::string_view value,
                                   const char* member = "") {
        settings values;
        values.set({key, std::string(value), settings::origin::given, false});
        values.set({"max_unpacked_mb", std::uint64_t{1}, settings::origin::given, false});
        attempt([&] { read_files({{path}, member}, values); });
    };
    for (const file_format& format : file_formats_known()) {
        read_with("format", format.name);
    }
    for (const packing& each : packings()) {
        read_with("compression", each.name);
    }
    read_with("compression", "none");
    read_with("compression", "tar", "*");
    return 0;
}
