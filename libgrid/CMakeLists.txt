cmake_minimum_required(VERSION 3.21)
if(NOT PROJECT_NAME STREQUAL "beamgrid")
  file(STRINGS VERSION version)
  project(beamgrid VERSION ${version} LANGUAGES C CXX)
  if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
  endif()
endif()
include(cmake/Conventions.cmake)
option(BEAMGRID_STATIC "Build libbeamgrid as a static library" OFF)

find_package(HDF5 1.10 REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)

# The objects serve the library, and the command, which also uses what the library hides.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(beamgrid_objects OBJECT ${sources})
beamgrid_conventions(beamgrid_objects)
target_compile_features(beamgrid_objects PUBLIC cxx_std_17)
target_include_directories(beamgrid_objects PUBLIC include PRIVATE src)
target_link_libraries(beamgrid_objects PUBLIC HDF5::HDF5 Threads::Threads ${CMAKE_DL_LIBS})
set_source_files_properties(src/version.cpp PROPERTIES
  COMPILE_DEFINITIONS BEAMGRID_VERSION="${PROJECT_VERSION}")

set(BEAMGRID_GRID_DIR "${CMAKE_INSTALL_DATADIR}/beamgrid/grids")
cmake_path(ABSOLUTE_PATH BEAMGRID_GRID_DIR BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}"
           OUTPUT_VARIABLE full_grid_dir)
file(RELATIVE_PATH from_bin "${CMAKE_INSTALL_FULL_BINDIR}" "${full_grid_dir}")
file(RELATIVE_PATH from_lib "${CMAKE_INSTALL_FULL_LIBDIR}" "${full_grid_dir}")
set_source_files_properties(src/search.cpp PROPERTIES COMPILE_DEFINITIONS
  "BEAMGRID_GRIDS_FROM_BIN=\"${from_bin}\";BEAMGRID_GRIDS_FROM_LIB=\"${from_lib}\"")

# The kernels fuse multiplications and additions where the instruction set can.
set_source_files_properties(src/kernels/portable.cpp PROPERTIES COMPILE_OPTIONS
  "-ffp-contract=fast;-Wno-psabi")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  set_source_files_properties(src/kernels/avx2.cpp PROPERTIES COMPILE_OPTIONS
    "-ffp-contract=fast;-mavx2;-mfma")
endif()

if(BEAMGRID_STATIC)
  add_library(beamgrid_grid STATIC $<TARGET_OBJECTS:beamgrid_objects>)
else()
  add_library(beamgrid_grid SHARED $<TARGET_OBJECTS:beamgrid_objects>)
endif()
add_library(beamgrid::grid ALIAS beamgrid_grid)
beamgrid_conventions(beamgrid_grid)
set_target_properties(beamgrid_grid PROPERTIES
  OUTPUT_NAME beamgrid EXPORT_NAME grid VERSION ${PROJECT_VERSION} SOVERSION 0)
target_compile_features(beamgrid_grid PUBLIC cxx_std_17)
target_include_directories(beamgrid_grid PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(beamgrid_grid PRIVATE HDF5::HDF5 Threads::Threads ${CMAKE_DL_LIBS})

cmake_path(SET shipped_grids NORMALIZE "${CMAKE_CURRENT_SOURCE_DIR}/../grids")
if(EXISTS "${shipped_grids}")
  file(MAKE_DIRECTORY "${BEAMGRID_BINARY_ROOT}/share/beamgrid")
  file(CREATE_LINK "${shipped_grids}" "${BEAMGRID_BINARY_ROOT}/share/beamgrid/grids" SYMBOLIC)
endif()

include(cmake/Install.cmake OPTIONAL)
