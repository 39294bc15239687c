cmake_minimum_required(VERSION 3.21)
project(endpoint LANGUAGES C)

find_package(beamgrid REQUIRED)
add_executable(endpoint endpoint.c)
target_link_libraries(endpoint PRIVATE beamgrid::grid m)
