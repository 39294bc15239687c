# One doctest program for each folder that mirrors the source. The tests of the command and of the
# installed package are Python: scripts/test runs both kinds.
add_library(beamgrid_test_main STATIC support/main.cpp)
beamgrid_conventions(beamgrid_test_main)
target_compile_features(beamgrid_test_main PUBLIC cxx_std_20)
target_link_libraries(beamgrid_test_main PUBLIC doctest::doctest)
target_compile_definitions(beamgrid_test_main
  PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS DOCTEST_CONFIG_USE_STD_HEADERS
  PRIVATE BEAMGRID_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_include_directories(beamgrid_test_main PUBLIC "${PROJECT_SOURCE_DIR}")

foreach(suite IN ITEMS libgrid formats tools)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${suite}/*.cpp)
  if(NOT sources)
    continue()
  endif()
  add_executable(test_${suite} ${sources})
  beamgrid_conventions(test_${suite})
  # Half of the time for a small file would go to parsing these headers.
  target_precompile_headers(test_${suite} PRIVATE <algorithm> <array> <cmath> <filesystem>
    <functional> <map> <memory> <numeric> <optional> <set> <string> <vector> <doctest/doctest.h>)
  target_link_libraries(test_${suite} PRIVATE beamgrid_test_main beamgrid_tools beamgrid_objects)
  # The time goes to the code under test, so the tests' own code is compiled quickly instead.
  target_compile_options(test_${suite} PRIVATE -O0)
  add_test(NAME ${suite} COMMAND test_${suite})
endforeach()

# The reader's own suite may look behind its doors.
target_include_directories(test_libgrid PRIVATE ../libgrid/internal)

# The concurrency test with the reader alone, which is quick to compile for ThreadSanitizer.
add_executable(test_threads EXCLUDE_FROM_ALL libgrid/threads_test.cpp)
beamgrid_conventions(test_threads)
target_link_libraries(test_threads PRIVATE beamgrid_test_main beamgrid_objects)

# Each fuzz/NAME.cpp is the program fuzz_NAME. Without BEAMGRID_FUZZ they are only listed, for the linter.
option(BEAMGRID_FUZZ "Link the fuzzers, which needs Clang" OFF)
if(BEAMGRID_FUZZ)
  target_compile_options(beamgrid_objects PRIVATE -fsanitize=fuzzer-no-link)
  target_compile_options(beamgrid_formats PRIVATE -fsanitize=fuzzer-no-link)
endif()
file(GLOB fuzzers CONFIGURE_DEPENDS fuzz/*.cpp)
foreach(source IN LISTS fuzzers)
  cmake_path(GET source STEM name)
  if(BEAMGRID_FUZZ)
    add_executable(fuzz_${name} "${source}")
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz_${name} OBJECT EXCLUDE_FROM_ALL "${source}")
  endif()
  beamgrid_conventions(fuzz_${name})
  target_link_libraries(fuzz_${name} PRIVATE beamgrid_formats beamgrid_objects)
endforeach()

add_subdirectory(benchmark)
