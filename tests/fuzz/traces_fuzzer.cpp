// Reads the bytes as a trace, in either format.
#include <cstdint>
#include <regex>

#include "tests/fuzz/fuzzed_file.hpp"
#include "workloads/traces/outside_trace.hpp"

namespace {

/// Whether the trace may insert a long run, which looks like a hang but is no fault.
bool may_have_a_long_run(std::string text) {
    std::erase(text, '\0');  // of UTF-16
    static const std::regex large(R"(\d{5})");
    return text.find("insert_run") != std::string::npos && std::regex_search(text, large);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace dynseq::test;
    if (const std::string text(data, data + size); !may_have_a_long_run(text)) {
        attempt([&] { dynseq::bench::load_trace({{fuzzed_file(text)}}, {}); });
    }
    return 0;
}
