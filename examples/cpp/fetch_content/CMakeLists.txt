# The same program with nothing installed but HDF5: cmake -B build -DBEAMGRID_URL=<a git URL>
cmake_minimum_required(VERSION 3.21)
project(endpoint LANGUAGES CXX)

set(BEAMGRID_URL "" CACHE STRING "beamgrid's git repository")
set(BEAMGRID_TAG main CACHE STRING "The tag or commit to build")

include(FetchContent)
FetchContent_Declare(beamgrid GIT_REPOSITORY "${BEAMGRID_URL}" GIT_TAG "${BEAMGRID_TAG}")
FetchContent_MakeAvailable(beamgrid)

add_executable(endpoint ../endpoint.cpp)
target_link_libraries(endpoint PRIVATE beamgrid::grid)
