file(GLOB sources CONFIGURE_DEPENDS suite/*.cpp)
add_library(dynseq_suites OBJECT ${sources})
target_link_libraries(dynseq_suites PRIVATE dynseq_common fmt::fmt nlohmann_json::nlohmann_json)
dynseq_build_quickly(dynseq_suites -O0)

# Nothing here is timed, but a long input or trace takes long to make.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/workloads/suite/[^/]*$")
add_library(dynseq_workloads STATIC ${sources} $<TARGET_OBJECTS:dynseq_suites>)
target_link_libraries(dynseq_workloads
    PUBLIC dynseq_common fmt::fmt nlohmann_json::nlohmann_json
    PRIVATE deps::unpacking deps::divsufsort)
dynseq_build_quickly(dynseq_workloads -O2)
