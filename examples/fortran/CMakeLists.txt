cmake_minimum_required(VERSION 3.21)
project(endpoint LANGUAGES Fortran)

find_package(beamgrid REQUIRED)

# beamgrid::fortran compiles the module with this project's compiler.
add_executable(endpoint endpoint.f90)
target_link_libraries(endpoint PRIVATE beamgrid::fortran)

add_executable(endpoint_fixed endpoint_fixed.f)
target_link_libraries(endpoint_fixed PRIVATE beamgrid::grid)
