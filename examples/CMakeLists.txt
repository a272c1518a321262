add_executable(search_files search_files.cpp)
target_link_libraries(search_files PRIVATE dynseq_common)
dynseq_build_quickly(search_files -O1)
