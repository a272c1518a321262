dynseq_require_package(GTest "libgtest-dev and libgmock-dev")
dynseq_stop_if_missing()
include(CheckCXXSourceRuns)

# Each check takes long to compile. The address sanitizer finds what the first three do, the library has no
# virtual functions, and GCC looks for uses after return only when it is told to at run time.
set(all_sanitizers -fsanitize=address,undefined -fno-sanitize=null,object-size,pointer-overflow,vptr
    -fno-sanitize-recover=all $<$<CXX_COMPILER_ID:GNU>:--param=asan-use-after-return=0>)
# Alignment takes a fifth of the time. It is checked in the readers, and in the strings with the portable kernels.
set(address_sanitizer ${all_sanitizers} -fno-sanitize=alignment)
set(sanitizers_portable ${all_sanitizers})
set(sanitizers_avx2 ${address_sanitizer})
set(sanitizers_avx512 ${address_sanitizer})

# dynseq_add_test(name SOURCES ... [SANITIZE flags] [FLAGS ...] [LINK ...])
function(dynseq_add_test name)
    cmake_parse_arguments(PARSE_ARGV 1 test "" "" "SOURCES;SANITIZE;FLAGS;LINK")
    add_executable(test_${name} ${test_SOURCES})
    target_link_libraries(test_${name} PRIVATE dynseq_common ${test_LINK} GTest::gmock_main)
    set_target_properties(test_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    set(launcher "")
    if(test_SANITIZE)
        # Compiling takes longer than running, so -Og. GCC 12 sees uninitialized members in std::regex.
        target_compile_options(test_${name} PRIVATE -Og -g1 -UNDEBUG -D_GLIBCXX_ASSERTIONS -Wno-maybe-uninitialized)
        target_link_options(test_${name} PRIVATE ${test_SANITIZE})
        set(launcher ${CMAKE_CURRENT_SOURCE_DIR}/support/without-aslr)
    endif()
    target_compile_options(test_${name} PRIVATE ${test_FLAGS} ${test_SANITIZE})
    add_test(NAME ${name} COMMAND ${launcher} $<TARGET_FILE:test_${name}>)
endfunction()

# Each form of the kernels that this machine can run, chosen by its flags as a user's build would.
set(needs_portable "true")
set(needs_avx2 [[__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2")]])
set(needs_avx512 [[__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vpopcntdq")]])
set(kernel_tests structures/tuned/kernels_test.cpp structures/tuned/default_sizes_test.cpp
    structures/tuned/leaf_codings_test.cpp)
set(own_kernel_tests "")
foreach(form portable avx2 avx512)
    check_cxx_source_runs("int main() { return ${needs_${form}} ? 0 : 1; }" host_runs_${form})
    if(form STREQUAL DYNSEQ_KERNELS AND NOT form STREQUAL portable)
        set(own_kernel_tests ${kernel_tests}) # the test `library` compiles the same strings
    elseif(host_runs_${form})
        dynseq_add_test(kernels_${form} SOURCES ${kernel_tests}
            SANITIZE ${sanitizers_${form}}
            FLAGS ${dynseq_flags_${form}} "-DDYNSEQ_EXPECTED_KERNELS=\"${form}\"")
    else()
        message(STATUS "This machine cannot run the ${form} kernels, so they are not tested.")
    endif()
endforeach()

# Files that use the same structures are compiled as one, since instantiating these takes the time.
file(GLOB sources CONFIGURE_DEPENDS structures/index/*_test.cpp structures/paper/*_test.cpp
     structures/storage/*_test.cpp)
dynseq_add_test(library
    SOURCES ${sources} structures/interface_test.cpp structures/slips_test.cpp structures/traced_test.cpp
            baselines/prior_work_test.cpp
            structures/tuned/tiny_sizes_test.cpp structures/tuned/memory_test.cpp
            structures/tuned/invariants_test.cpp structures/tuned/drifting_text_test.cpp
            structures/tuned/shapes_test.cpp
            support/failing_allocator.cpp ${own_kernel_tests}
    SANITIZE ${address_sanitizer} LINK dynseq_measured deps::divsufsort
    FLAGS "-DDYNSEQ_FIXTURES=\"${CMAKE_CURRENT_SOURCE_DIR}/fixtures\"" "-DDYNSEQ_EXPECTED_KERNELS=\"${DYNSEQ_KERNELS}\"")
dynseq_add_test(threads SOURCES structures/threads_test.cpp SANITIZE -fsanitize=thread FLAGS -O0)
dynseq_add_test(large
    SOURCES structures/huge_test.cpp structures/bounds_test.cpp structures/compression_test.cpp
            structures/index_space_test.cpp structures/real_texts_test.cpp support/failing_allocator.cpp
    LINK dynseq_measured dynseq_workloads deps::divsufsort FLAGS -O1)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS workloads/*.cpp ${PROJECT_SOURCE_DIR}/workloads/*.cpp)
dynseq_add_test(workloads SOURCES ${sources} SANITIZE ${all_sanitizers} FLAGS -O0
    LINK fmt::fmt nlohmann_json::nlohmann_json deps::unpacking deps::divsufsort)

# No sanitizer here: it would replace the malloc that the space meter defines.
file(GLOB sources CONFIGURE_DEPENDS experiments/*_test.cpp)
dynseq_add_test(experiments SOURCES ${sources} LINK dynseq_harness FLAGS -O1)

add_executable(dynseq-bench-planted experiments/planted_structures.cpp
    experiments/planted_regressions.cpp experiments/planted_array.cpp
    ${PROJECT_SOURCE_DIR}/examples/chunked_string.cpp)
target_link_libraries(dynseq-bench-planted PRIVATE dynseq_main)
dynseq_build_quickly(dynseq-bench-planted -O2)

add_executable(dynseq-bench-simulated experiments/simulated_subjects.cpp)
target_link_libraries(dynseq-bench-simulated PRIVATE dynseq_main)
dynseq_build_quickly(dynseq-bench-simulated -O1)

if(TARGET deps::sdsl AND TARGET deps::DYNAMIC) # for scripts/check-instrument
    add_executable(plain-loop EXCLUDE_FROM_ALL checks/plain_loop.cpp)
    target_link_libraries(plain-loop PRIVATE dynseq_measured deps::sdsl deps::DYNAMIC deps::hopscotch_map)
    target_compile_options(plain-loop PRIVATE -Wno-deprecated-declarations)
endif()

# The system's Python comes first, as it is the one that sees Debian's packages.
find_program(python NAMES $ENV{PYTHON} /usr/bin/python3 python3 REQUIRED)
function(dynseq_add_commands name pattern marks)
    file(GLOB files CONFIGURE_DEPENDS ${pattern})
    add_test(NAME ${name} COMMAND ${python} -m pytest -q -p no:cacheprovider -m ${marks} ${files})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT DYNSEQ_BUILD=${PROJECT_BINARY_DIR})
endfunction()
dynseq_add_commands(commands_experiments_1 experiments/test_[a-l]*.py "not full")
dynseq_add_commands(commands_experiments_2 experiments/test_[m-z]*.py "not full")
foreach(folder users baselines plots workloads)
    dynseq_add_commands(commands_${folder} ${folder}/test_*.py "not full")
endforeach()
foreach(folder experiments users plots)
    dynseq_add_commands(full_${folder} ${folder}/test_*.py full)
    set_tests_properties(full_${folder} PROPERTIES LABELS full)
endforeach()

# The longest start first.
set_tests_properties(commands_experiments_1 commands_experiments_2 commands_baselines PROPERTIES COST 150)
set_tests_properties(library commands_plots PROPERTIES COST 100)
set_tests_properties(commands_users large PROPERTIES COST 50)
