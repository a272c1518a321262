include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

target_include_directories(dynseq INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
install(DIRECTORY structures/dynseq TYPE INCLUDE)
foreach(source IN LISTS dynseq_compiled_sources)
    cmake_path(GET source FILENAME name)
    target_sources(dynseq_compiled INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/dynseq/compiled/${name}>)
endforeach()
set_target_properties(dynseq_compiled PROPERTIES EXPORT_NAME compiled)
install(TARGETS dynseq dynseq_compiled EXPORT dynseq)
install(EXPORT dynseq NAMESPACE dynseq:: FILE dynseq-config.cmake DESTINATION share/cmake/dynseq)
write_basic_package_version_file(dynseq-config-version.cmake COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES ${PROJECT_BINARY_DIR}/dynseq-config-version.cmake DESTINATION share/cmake/dynseq)
install(FILES README.md CHANGELOG.md LICENSE CITATION.cff TYPE DOC)

if(NOT DYNSEQ_HARNESS)
    return()
endif()

# What is installed must run every bundled suite without a compiler.
if(DYNSEQ_ON_DEMAND STREQUAL most)
    install(CODE "
        message(STATUS \"Building the structures that were left for later\")
        execute_process(COMMAND \"${CMAKE_COMMAND}\" -DDYNSEQ_ON_DEMAND=none \"${PROJECT_BINARY_DIR}\"
                        OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)
        cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
        execute_process(COMMAND \"${CMAKE_COMMAND}\" --build \"${PROJECT_BINARY_DIR}\" --target dynseq-bench
                        --parallel \${cores} COMMAND_ERROR_IS_FATAL ANY)")
endif()

# The commands find these folders by their own place, so the whole tree may be moved.
install(TARGETS dynseq-bench DESTINATION bin OPTIONAL)
install(PROGRAMS plots/dynseq-report plots/dynseq-history scripts/dynseq-slurm DESTINATION bin)
install(DIRECTORY plots/dynseq_report workloads/suites DESTINATION share/dynseq
        PATTERN __pycache__ EXCLUDE REGEX "dynseq_report/[a-z_]*\\.json$" EXCLUDE) # links, to the next files
install(FILES workloads/suite/measures.json workloads/suite/layout_schema.json DESTINATION share/dynseq/dynseq_report)
install(DIRECTORY docs examples TYPE DOC PATTERN CMakeLists.txt EXCLUDE)

# What plugins include.
install(FILES experiments/plugin/dynseq_plugin.h TYPE INCLUDE)
foreach(header experiments/plugin.hpp experiments/adapters/tuning.cpp experiments/adapters/tuned_settings.hpp
               workloads/limits.hpp workloads/problem.hpp workloads/settings.hpp
               workloads/inputs/symbol_view.hpp workloads/traces/operation.hpp
               workloads/traces/range_queries.hpp workloads/traces/string_call.hpp
               workloads/traces/text_answers.hpp)
    cmake_path(GET header PARENT_PATH folder)
    install(FILES ${header} DESTINATION share/dynseq/include/${folder})
endforeach()
install(DIRECTORY experiments/plugin DESTINATION share/dynseq/include/experiments FILES_MATCHING PATTERN *.hpp)

# A package is made from builds of its own, whatever processor this one is for.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    set(faster_kernels avx2)
endif()
set(DYNSEQ_PACKAGE_KERNELS "${faster_kernels}" CACHE STRING
    "Builds that a package has beside the portable one, for processors that can run them")
configure_file(cmake/package_builds.cmake.in package_builds.cmake @ONLY)
set(CPACK_INSTALL_SCRIPTS ${PROJECT_BINARY_DIR}/package_builds.cmake)
set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR}/package/portable;dynseq;ALL;/")
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The dynseq authors")
set(CPACK_PACKAGE_DESCRIPTION "A header-only C++20 library, and a harness that measures it beside its competitors.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3 (>= 3.10), python3-matplotlib, python3-jinja2")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "g++, libbenchmark-dev, dict-gcide, bowtie-examples")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "valgrind, slurm-client")
set(CPACK_DEBIAN_PACKAGE_SECTION science)
include(CPack)
