cmake_minimum_required(VERSION 3.21)
if(NOT PROJECT_NAME STREQUAL "beamgrid")
  file(STRINGS VERSION version)
  project(beamgrid VERSION ${version} LANGUAGES C CXX)
  if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
  endif()
endif()
include(cmake/Conventions.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Exports.cmake)
include(cmake/Fortran.cmake)
option(BEAMGRID_STATIC "Build libbeamgrid as a static library" OFF)
option(BEAMGRID_PYTHON "Build the Python package" OFF)

beamgrid_find_for_reader()
beamgrid_stop_if_missing()
find_package(Threads REQUIRED)

# The objects serve the library, and the command, which also uses what the library hides.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" src/*.cpp)
add_library(beamgrid_objects OBJECT ${sources})
beamgrid_conventions(beamgrid_objects)
# The kernels, and the sources with definitions of their own, stay apart.
beamgrid_group(beamgrid_objects opening "^src/(file/(checksum|hdf5|id|image|load|object_header)|grid/(blocks|grid_data|parton_pair|shared_blocks)\\.)" -O2)
beamgrid_group(beamgrid_objects bindings "^src/bindings/" -O2)
beamgrid_group(beamgrid_objects samplers "^src/samplers/")
beamgrid_group(beamgrid_objects calls "^src/grid/(domain|grid|plain|reader|selection|spread)\\.")
target_compile_features(beamgrid_objects PUBLIC cxx_std_17)
target_include_directories(beamgrid_objects PUBLIC include PRIVATE internal src)
target_link_libraries(beamgrid_objects PUBLIC HDF5::HDF5 Threads::Threads ${CMAKE_DL_LIBS})
# A project that includes this one may set no build type, and still wants a fast reader.
if(NOT PROJECT_IS_TOP_LEVEL AND NOT CMAKE_CXX_FLAGS MATCHES "(^| )-O")
  target_compile_options(beamgrid_objects PRIVATE "$<$<CONFIG:>:-O3>")
endif()

set(BEAMGRID_GRID_DIR "${CMAKE_INSTALL_DATADIR}/beamgrid/grids")
cmake_path(ABSOLUTE_PATH BEAMGRID_GRID_DIR BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}"
           OUTPUT_VARIABLE full_grid_dir)
file(RELATIVE_PATH from_bin "${CMAKE_INSTALL_FULL_BINDIR}" "${full_grid_dir}")
file(RELATIVE_PATH from_lib "${CMAKE_INSTALL_FULL_LIBDIR}" "${full_grid_dir}")
set_source_files_properties(src/file/search.cpp PROPERTIES COMPILE_DEFINITIONS
  "BEAMGRID_GRIDS_FROM_BIN=\"${from_bin}\";BEAMGRID_GRIDS_FROM_LIB=\"${from_lib}\";BEAMGRID_VERSION=\"${PROJECT_VERSION}\"")

# GCC joins the halves of a Fraction into a vector through memory. That load waits for all earlier
# stores, and so doubles the time of a call.
target_compile_options(beamgrid_objects PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>)
# The reader never looks at errno, and without it the compiler may move and merge calls of libm.
target_compile_options(beamgrid_objects PRIVATE -fno-math-errno)
# The kernels fuse multiplications and additions where the instruction set can. With "fast", Clang
# would choose differently for a batch and for one point. With "on", GCC 12 would fuse nothing.
set(fuse "-ffp-contract=$<IF:$<CXX_COMPILER_ID:GNU>,fast,on>")
set_source_files_properties(src/kernels/portable.cpp PROPERTIES COMPILE_OPTIONS
  "${fuse};-Wno-psabi")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  set_source_files_properties(src/kernels/avx2.cpp PROPERTIES COMPILE_OPTIONS
    "${fuse};-mavx2;-mfma")
endif()

if(BEAMGRID_STATIC OR (DEFINED BUILD_SHARED_LIBS AND NOT BUILD_SHARED_LIBS))
  set(library_type STATIC)
else()
  set(library_type SHARED)
endif()
add_library(beamgrid_grid ${library_type} $<TARGET_OBJECTS:beamgrid_objects>)
add_library(beamgrid::grid ALIAS beamgrid_grid)
beamgrid_conventions(beamgrid_grid)
set_target_properties(beamgrid_grid PROPERTIES
  OUTPUT_NAME beamgrid EXPORT_NAME grid VERSION ${PROJECT_VERSION} SOVERSION 0
  INSTALL_RPATH_USE_LINK_PATH ON)
# An including project in C or Fortran knows no features of C++, and fails if it is asked for one.
get_directory_property(knows_cxx DIRECTORY "${CMAKE_SOURCE_DIR}" DEFINITION CMAKE_CXX_COMPILER_LOADED)
if(knows_cxx)
  target_compile_features(beamgrid_grid INTERFACE cxx_std_17)
else()
  target_compile_features(beamgrid_grid INTERFACE $<INSTALL_INTERFACE:cxx_std_17>)
endif()
target_include_directories(beamgrid_grid PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(beamgrid_grid PRIVATE HDF5::HDF5 Threads::Threads ${CMAKE_DL_LIBS})
if(library_type STREQUAL "SHARED")
  beamgrid_exports(beamgrid_grid "${CMAKE_CURRENT_SOURCE_DIR}/cmake/exports.map")
else()
  # A program in C or Fortran needs the C++ runtime as well.
  set(cxx_runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
  list(FILTER cxx_runtime INCLUDE REGEX "c\\+\\+|^m$")
  target_link_libraries(beamgrid_grid PRIVATE ${cxx_runtime})
  # This puts the library's folder on the program's run path, by which it finds the shipped grids.
  target_link_directories(beamgrid_grid INTERFACE
    $<BUILD_INTERFACE:${BEAMGRID_BINARY_ROOT}/lib> $<INSTALL_INTERFACE:${CMAKE_INSTALL_LIBDIR}>)
endif()
if(NOT PROJECT_IS_TOP_LEVEL)
  beamgrid_add_fortran("${CMAKE_CURRENT_SOURCE_DIR}/fortran")
endif()

cmake_path(SET shipped_grids NORMALIZE "${CMAKE_CURRENT_SOURCE_DIR}/../grids")
if(EXISTS "${shipped_grids}")
  file(MAKE_DIRECTORY "${BEAMGRID_BINARY_ROOT}/share/beamgrid")
  file(CREATE_LINK "${shipped_grids}" "${BEAMGRID_BINARY_ROOT}/share/beamgrid/grids" SYMBOLIC)
endif()

include(cmake/Install.cmake)
# `cmake -S libgrid` with BEAMGRID_PYTHON gives the reader's half of the Python package.
if(BEAMGRID_PYTHON AND beamgrid_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  add_subdirectory(../tools/front/python python_package)
endif()
