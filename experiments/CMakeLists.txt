string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
list(JOIN dynseq_flags_${DYNSEQ_KERNELS} " " kernel_flags)
string(STRIP "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}} ${kernel_flags}" flags)
get_property(libraries GLOBAL PROPERTY dynseq_libraries)
foreach(name CMAKE_CXX_COMPILER CMAKE_BUILD_TYPE CMAKE_CXX_FLAGS CMAKE_CXX_FLAGS_${build_type}
             CMAKE_CXX_STANDARD_LIBRARIES DYNSEQ_KERNELS)
    string(APPEND cmake_options "R\"option(-D${name}=${${name}})option\", ")
endforeach()
set(commit "@commit@") # filled in at build time
configure_file(system/build_info.cpp.in build_info.cpp.in @ONLY)
add_custom_target(dynseq_build_info
    COMMAND ${CMAKE_COMMAND} "-DSOURCE=${PROJECT_SOURCE_DIR}" -DINPUT=build_info.cpp.in
            -DOUTPUT=build_info.cpp -P "${PROJECT_SOURCE_DIR}/cmake/write_build_info.cmake"
    BYPRODUCTS build_info.cpp
    VERBATIM)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/cli/main.cpp$|_subjects.cpp$|/experiments/adapters/[^/]*$")
add_library(dynseq_harness STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/build_info.cpp)
dynseq_build_quickly(dynseq_harness -O1)
# It changes with every commit.
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/build_info.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_dependencies(dynseq_harness dynseq_build_info)
target_link_libraries(dynseq_harness PUBLIC dynseq_workloads benchmark::benchmark)

# The commands without any structure, so that the tests can link others in.
add_library(dynseq_main OBJECT cli/main.cpp)
target_link_libraries(dynseq_main PUBLIC dynseq_harness PRIVATE CLI11::CLI11)
dynseq_build_quickly(dynseq_main -O1)

# Our structures and the harness's own are compiled as the competitors are.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_subjects.cpp adapters/*.cpp)
list(FILTER sources EXCLUDE REGEX "/tuning.cpp$")
target_sources(dynseq_adapters PRIVATE ${sources})

# plugin/on_demand.hpp explains the parts.
set(parts_none 3)
set(parts_tunings 3)
set(parts_most 1)
if(NOT DEFINED parts_${DYNSEQ_ON_DEMAND})
    message(FATAL_ERROR "DYNSEQ_ON_DEMAND is '${DYNSEQ_ON_DEMAND}'. Choose from none, tunings, most.")
endif()
set(in_parts adapters/tuned.cpp adapters/he_munro.cpp adapters/lemma_1.cpp
    ../baselines/adapters/prior_work.cpp ../baselines/adapters/prior_bit_vectors.cpp)
set_property(SOURCE ${in_parts} TARGET_DIRECTORY dynseq_adapters
             APPEND PROPERTY COMPILE_DEFINITIONS DYNSEQ_COMPILED DYNSEQ_PARTS=${parts_${DYNSEQ_ON_DEMAND}})
if(DYNSEQ_ON_DEMAND STREQUAL none)
    set_property(SOURCE adapters/tuned_settings.cpp TARGET_DIRECTORY dynseq_adapters
                 APPEND PROPERTY COMPILE_DEFINITIONS DYNSEQ_WITH_TUNINGS)
endif()

add_library(dynseq_library OBJECT ${dynseq_compiled_sources})
target_link_libraries(dynseq_library PUBLIC dynseq_measured)
target_compile_definitions(dynseq_library PUBLIC DYNSEQ_COMPILED)

# All structures. The optimized objects come first, so that the linker keeps their copies of inline functions.
add_library(dynseq_structures INTERFACE)
target_sources(dynseq_structures INTERFACE $<TARGET_OBJECTS:dynseq_library> $<TARGET_OBJECTS:dynseq_adapters>)
target_link_libraries(dynseq_structures INTERFACE dynseq_adapters)
if(DYNSEQ_ON_DEMAND STREQUAL most)
    set_source_files_properties(${PROJECT_SOURCE_DIR}/structures/dynseq/compiled/collections.cpp
                                PROPERTIES HEADER_FILE_ONLY ON)
else()
    add_library(dynseq_metered OBJECT ${in_parts})
    target_link_libraries(dynseq_metered PRIVATE dynseq_measured benchmark::benchmark)
    target_compile_definitions(dynseq_metered PRIVATE DYNSEQ_PARTS=4)
    target_compile_options(dynseq_metered PRIVATE $<$<CONFIG:Release>:-O1>)
    target_sources(dynseq_structures INTERFACE $<TARGET_OBJECTS:dynseq_metered>)
endif()

target_link_libraries(dynseq_main PUBLIC ${CMAKE_DL_LIBS})
target_link_options(dynseq_main PUBLIC "LINKER:--dynamic-list=${PROJECT_SOURCE_DIR}/cmake/plugin_symbols.list")

add_executable(dynseq-bench)
target_link_libraries(dynseq-bench PRIVATE dynseq_structures dynseq_main)
set_target_properties(dynseq-bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_sources(dynseq-bench PRIVATE ${DYNSEQ_PLUGINS})
# For loading/placement.cpp.
set_property(TARGET dynseq-bench PROPERTY CXX_LINKER_LAUNCHER
             ${PROJECT_SOURCE_DIR}/cmake/note-link-command ${PROJECT_BINARY_DIR}/dynseq-bench.link)

# What the executable looks for beside itself: the suites, and the headers that plugins include.
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/workloads/suites ${PROJECT_BINARY_DIR}/suites SYMBOLIC)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include)
foreach(path baselines experiments workloads structures/dynseq experiments/plugin/dynseq_plugin.h)
    cmake_path(GET path FILENAME name)
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${path} ${PROJECT_BINARY_DIR}/include/${name} SYMBOLIC)
endforeach()
