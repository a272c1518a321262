# The flags of the harness. Every structure, ours or not, is compiled with the same ones.

set(dynseq_least_GNU 12)
set(dynseq_least_Clang 16) # earlier ones cannot parse libstdc++'s ranges
if(CMAKE_CXX_COMPILER_VERSION VERSION_LESS "${dynseq_least_${CMAKE_CXX_COMPILER_ID}}")
    message(FATAL_ERROR
        "The harness needs GCC 12 or Clang 16, or later, and this is ${CMAKE_CXX_COMPILER_ID} "
        "${CMAKE_CXX_COMPILER_VERSION}. Install one, remove the build folder, and name it in CXX, "
        "as in: CXX=g++-12 ./run_all.sh")
endif()

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER ccache)
endif()

# The harness itself must run anywhere, and under valgrind. Only its modules get a user's -march.
set(dynseq_given_flags "${CMAKE_CXX_FLAGS}")
string(REGEX REPLACE "(^| )-m[^ ]+" "" CMAKE_CXX_FLAGS "${CMAKE_CXX_FLAGS}")

set(dynseq_instruction_sets portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    list(APPEND dynseq_instruction_sets avx2 avx512)
endif()
set(DYNSEQ_KERNELS native CACHE STRING "The modules' instruction set: native, avx512, avx2 or portable")
set(dynseq_flags_native -march=native)
set(dynseq_flags_avx512 -march=x86-64-v4 -mavx512vpopcntdq)
set(dynseq_flags_avx2 -march=x86-64-v3)
set(dynseq_flags_portable "")
if(NOT DYNSEQ_KERNELS IN_LIST dynseq_instruction_sets AND NOT DYNSEQ_KERNELS STREQUAL native)
    message(FATAL_ERROR
        "DYNSEQ_KERNELS is '${DYNSEQ_KERNELS}'. Choose from native;${dynseq_instruction_sets}.")
endif()

add_library(dynseq_common INTERFACE)
target_link_libraries(dynseq_common INTERFACE dynseq::dynseq)
target_include_directories(dynseq_common INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/generated)
# For our sources and the bundled adapters. None of these changes the generated code.
set(dynseq_own_flags -Wall -Wextra -Wpedantic -Wshadow -Wconversion)
if(DYNSEQ_WERROR)
    list(APPEND dynseq_own_flags -Werror)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU) # 12 reports overlaps and overruns in std::string that cannot happen
    list(APPEND dynseq_own_flags -Wno-restrict -Wno-stringop-overflow -Wno-array-bounds)
endif()
# GCC spends up to a sixth of its time on collecting garbage, unless it may hold a gigabyte.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND NOT DYNSEQ_LINT)
    list(APPEND dynseq_own_flags --param=ggc-min-heapsize=1000000)
endif()
# Fused multiply-adds round differently, and inputs must be the same on every platform.
target_compile_options(dynseq_common INTERFACE ${dynseq_own_flags} -ffp-contract=off)

# The declarations that the reports share with the harness, as string literals.
foreach(name measures.json structures.json layout_schema.json)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS workloads/suite/${name})
    file(READ workloads/suite/${name} content)
    file(CONFIGURE OUTPUT generated/${name}.inc CONTENT [[R"json(@content@)json"]] @ONLY)
endforeach()

# For the tests and examples that hold structures themselves.
add_library(dynseq_measured INTERFACE)
target_link_libraries(dynseq_measured INTERFACE dynseq_common)
target_compile_options(dynseq_measured INTERFACE ${dynseq_flags_${DYNSEQ_KERNELS}})

# Most of the harness's compile time goes to the libraries' headers.
function(dynseq_build_quickly target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 32)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:${ARGN}>)
endfunction()
