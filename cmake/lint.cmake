# The batches in which scripts/lint has clang-tidy read our sources. Most of its time goes to the
# libraries' headers and to instantiating the structures, so files that share those are read as one.
dynseq_require_package(GTest "libgtest-dev and libgmock-dev")
dynseq_stop_if_missing()
file(GLOB_RECURSE unread RELATIVE ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS
     baselines/*.cpp examples/*.cpp experiments/*.cpp micro/*.cpp structures/*.cpp tests/*.cpp workloads/*.cpp)

# dynseq_lint_batch(name pattern kernels): the sources that match, and are in no batch so far.
function(dynseq_lint_batch name pattern kernels)
    set(sources ${unread})
    list(FILTER sources INCLUDE REGEX ${pattern})
    list(FILTER unread EXCLUDE REGEX ${pattern})
    set(unread ${unread} PARENT_SCOPE)
    add_library(lint_${name} OBJECT ${sources})
    set_target_properties(lint_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0
                                                  UNITY_BUILD_UNIQUE_ID DYNSEQ_FILE_ID)
    target_link_libraries(lint_${name} PRIVATE
        dynseq_common benchmark::benchmark CLI11::CLI11 fmt::fmt GTest::gmock nlohmann_json::nlohmann_json deps::unpacking
        deps::divsufsort deps::DYNAMIC deps::hopscotch_map deps::sdsl)
    target_compile_options(lint_${name} PRIVATE ${dynseq_flags_${kernels}})
    target_compile_definitions(lint_${name} PRIVATE DYNSEQ_EXPECTED_KERNELS="${kernels}" DYNSEQ_FIXTURES=""
                                                    main=DYNSEQ_FILE_ID) # a batch may hold several programs
endfunction()

# The kernels take turns, so that each form of them is read.
dynseq_lint_batch(library "^structures/|^micro/|^tests/(structures|baselines|support)/|load_fuzzer|search_files|changing_graph|lz77" avx2)
dynseq_lint_batch(sdsl "^baselines/adapters/sdsl" portable)
target_compile_options(lint_sdsl PRIVATE -Wno-deprecated-declarations)
dynseq_lint_batch(dynamic "^baselines/adapters/dynamic|plain_loop" portable)
target_compile_options(lint_dynamic PRIVATE -Wno-deprecated-declarations)
dynseq_lint_batch(plugins "^(baselines|examples|experiments/adapters)/|planted|_subjects|traces_fuzzer" avx512)
dynseq_lint_batch(harness "." portable)
