cmake_minimum_required(VERSION 3.21)
project(endpoint LANGUAGES CXX)

find_package(beamgrid REQUIRED)
add_executable(endpoint endpoint.cpp)
target_link_libraries(endpoint PRIVATE beamgrid::grid)
