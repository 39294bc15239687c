cmake_minimum_required(VERSION 3.21)
file(STRINGS libgrid/VERSION version)
project(beamgrid VERSION ${version} LANGUAGES C CXX)

# As part of another project (FetchContent, add_subdirectory) only the reader is built.
option(BEAMGRID_TOOLS "Build the beamgrid command" ${PROJECT_IS_TOP_LEVEL})
option(BEAMGRID_TESTS "Build the tests and the benchmark" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
endif()

add_subdirectory(libgrid)
if(BEAMGRID_TOOLS)
  add_subdirectory(formats)
  add_subdirectory(tools)
endif()
if(BEAMGRID_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Packaging.cmake OPTIONAL)
endif()
