# What the harness must know to build its modules.
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
string(STRIP "${dynseq_given_flags} ${CMAKE_CXX_FLAGS_${build_type}}" flags)
foreach(name native ${dynseq_instruction_sets})
    list(JOIN dynseq_flags_${name} " " own)
    string(APPEND instruction_sets "{\"${name}\", \"${own}\"}, ")
endforeach()
# sdsl-lite derives from std::iterator, and Clang blames our files for that.
list(JOIN dynseq_own_flags " " adapter_flags)
string(APPEND adapter_flags " -Wno-deprecated-declarations")
get_property(folders GLOBAL PROPERTY dynseq_include_folders)
list(REMOVE_ITEM folders ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES})
foreach(folder IN LISTS folders)
    string(APPEND adapter_flags " -isystem '${folder}'")
endforeach()
foreach(library ${sdsl_library} ${fml_library} ${divsufsort_library} ${divsufsort64_library} ${ZLIB_LIBRARIES})
    string(APPEND offered_libraries " '${library}'")
endforeach()
foreach(target fmt::fmt benchmark::benchmark)
    get_target_property(library ${target} LOCATION)
    string(APPEND offered_libraries " '${library}'")
endforeach()
get_property(libraries GLOBAL PROPERTY dynseq_libraries)
get_property(missing GLOBAL PROPERTY dynseq_missing_competitors)
foreach(file IN LISTS DYNSEQ_PLUGINS)
    string(APPEND plugins "R\"text(${file})text\", ")
endforeach()
foreach(name CMAKE_CXX_COMPILER CMAKE_BUILD_TYPE CMAKE_CXX_FLAGS CMAKE_CXX_FLAGS_${build_type}
             CMAKE_CXX_STANDARD_LIBRARIES DYNSEQ_KERNELS)
    set(value "$CACHE{${name}}")
    if(NOT value)
        set(value "${${name}}")
    endif()
    string(APPEND cmake_options "R\"text(-D${name}=${value})text\", ")
endforeach()
set(commit "@commit@") # filled in at build time
configure_file(system/build_info.cpp.in build_info.cpp.in @ONLY)
add_custom_target(dynseq_build_info
    COMMAND ${CMAKE_COMMAND} "-DSOURCE=${PROJECT_SOURCE_DIR}" -DINPUT=build_info.cpp.in
            -DOUTPUT=build_info.cpp -P "${PROJECT_SOURCE_DIR}/cmake/write_build_info.cmake"
    BYPRODUCTS build_info.cpp
    VERBATIM)

# What runs in a timed pass, or beside one.
file(GLOB timed CONFIGURE_DEPENDS measure/*.cpp)
list(FILTER timed EXCLUDE REGEX "/instructions.cpp$")
list(APPEND timed ${CMAKE_CURRENT_SOURCE_DIR}/run/timed_passes.cpp ${CMAKE_CURRENT_SOURCE_DIR}/run/tested_structure.cpp
     ${CMAKE_CURRENT_SOURCE_DIR}/loading/c_subjects.cpp)
add_library(dynseq_timed OBJECT ${timed})
target_link_libraries(dynseq_timed PRIVATE dynseq_common fmt::fmt benchmark::benchmark)
dynseq_build_quickly(dynseq_timed -O2)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/cli/main.cpp$|/experiments/adapters/[^/]*$")
list(REMOVE_ITEM sources ${timed})
add_library(dynseq_harness STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/build_info.cpp $<TARGET_OBJECTS:dynseq_timed>)
dynseq_build_quickly(dynseq_harness -O0)
# It changes with every commit.
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/build_info.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_dependencies(dynseq_harness dynseq_build_info)
target_link_libraries(dynseq_harness PUBLIC dynseq_workloads benchmark::benchmark ${CMAKE_DL_LIBS})

# The tests link this with structures that replace the C library's clock.
add_library(dynseq_main OBJECT cli/main.cpp)
target_link_libraries(dynseq_main PUBLIC dynseq_harness PRIVATE CLI11::CLI11)
dynseq_build_quickly(dynseq_main -O0)
# Lazy binding would charge a symbol lookup to the first operation that calls the C library.
target_link_options(dynseq_main PUBLIC LINKER:-z,now "LINKER:--dynamic-list=${PROJECT_SOURCE_DIR}/cmake/plugin_symbols.list")

add_executable(dynseq-bench)
target_link_libraries(dynseq-bench PRIVATE dynseq_main)
set_target_properties(dynseq-bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# What the executable looks for beside itself: the report, the suites, the adapters and their headers.
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/plots/dynseq-report ${PROJECT_BINARY_DIR}/dynseq-report SYMBOLIC)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/workloads/suites ${PROJECT_BINARY_DIR}/suites SYMBOLIC)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include)
foreach(path baselines experiments workloads structures/dynseq experiments/plugin/dynseq_plugin.h)
    cmake_path(GET path FILENAME name)
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${path} ${PROJECT_BINARY_DIR}/include/${name} SYMBOLIC)
endforeach()
