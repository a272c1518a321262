file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(dynseq-micro EXCLUDE_FROM_ALL ${sources})
target_link_libraries(dynseq-micro PRIVATE dynseq_measured benchmark::benchmark_main)
