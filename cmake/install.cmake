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

# A package runs every bundled suite on any processor without a compiler. So it also has the sizes of the
# tuned string that only the suite `tuning` asks for.
set(DYNSEQ_PACKAGE_KERNELS "${dynseq_instruction_sets}" CACHE STRING "The instruction sets of a package, beside portable")
string(REPLACE ";" "," packaged "portable;${DYNSEQ_PACKAGE_KERNELS}")
install(CODE "
    set(kernels ${DYNSEQ_KERNELS})
    if(DEFINED ENV{DYNSEQ_PACKAGING})
        set(kernels ${packaged})
    endif()
    set(modules \"${PROJECT_BINARY_DIR}/dynseq-bench\" modules --kernels \${kernels}
                --out \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/lib/dynseq\")
    if(EXISTS \"${PROJECT_BINARY_DIR}/dynseq-bench\")
        execute_process(COMMAND \${modules} COMMAND_ERROR_IS_FATAL ANY)
    endif()
    if(DEFINED ENV{DYNSEQ_PACKAGING})
        execute_process(COMMAND \${modules} tuning COMMAND_ERROR_IS_FATAL ANY)
    endif()")

# The commands find these folders by their own place, so the whole tree may be moved.
install(TARGETS dynseq-bench DESTINATION bin OPTIONAL)
install(PROGRAMS plots/dynseq-report plots/dynseq-history scripts/dynseq-slurm DESTINATION bin)
install(DIRECTORY plots/dynseq_report workloads/suites DESTINATION share/dynseq
        PATTERN __pycache__ EXCLUDE REGEX "dynseq_report/[a-z_]*\\.json$" EXCLUDE) # links, to the next files
install(FILES workloads/suite/measures.json workloads/suite/structures.json workloads/suite/layout_schema.json
        DESTINATION share/dynseq/dynseq_report)
install(DIRECTORY docs examples TYPE DOC PATTERN CMakeLists.txt EXCLUDE)

# What modules are built from.
install(FILES experiments/plugin/dynseq_plugin.h TYPE INCLUDE)
install(DIRECTORY baselines DESTINATION share/dynseq/include)
install(DIRECTORY experiments/adapters DESTINATION share/dynseq/include/experiments)
install(DIRECTORY experiments workloads DESTINATION share/dynseq/include FILES_MATCHING REGEX "\\.h(pp)?$"
        PATTERN suites EXCLUDE)

file(WRITE ${PROJECT_BINARY_DIR}/packaging.cmake "set(ENV{DYNSEQ_PACKAGING} 1)")
set(CPACK_INSTALL_SCRIPTS ${PROJECT_BINARY_DIR}/packaging.cmake)
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The dynseq authors")
set(CPACK_PACKAGE_DESCRIPTION "A header-only C++20 library, and a harness that measures it beside its competitors.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3 (>= 3.10), python3-matplotlib, python3-jinja2, python3-jsonschema")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "g++, ninja-build, ccache, libbenchmark-dev, dict-gcide, bowtie-examples")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "valgrind, slurm-client")
set(CPACK_DEBIAN_PACKAGE_SECTION science)
include(CPack)
