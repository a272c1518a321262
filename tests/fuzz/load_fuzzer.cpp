#include <cstdint>

#include "tests/support/hostile_archive.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    dynseq::test::use_hostile_archive({reinterpret_cast<const char*>(data), size});
    return 0;
}
