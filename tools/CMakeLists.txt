# The physics and the jobs, which every front end links.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" physics/*.cpp jobs/*.cpp
  front/shared/*.cpp)
add_library(beamgrid_tools STATIC ${sources})
beamgrid_conventions(beamgrid_tools)
# -O3 takes twice as long as -O1, and only the reader gains from it. Inner loops get -O2.
# No moment of the evolution overflows, so a complex product needs no check for that.
beamgrid_group(beamgrid_tools collider "^physics/(collider|luminosity)/" -O2 -ftree-vectorize
  $<$<CXX_COMPILER_ID:GNU>:-fcx-fortran-rules>)
beamgrid_group(beamgrid_tools build "^(physics/numerics|jobs/(build|validate))/" -O2 -ftree-vectorize)
beamgrid_group(beamgrid_tools fit "^(physics|jobs)/fit/" -O2)
# The loops over macro-particles are vectorised only if a square root and a comparison can't trap.
beamgrid_group(beamgrid_tools collision "^jobs/simulate/builtin/" -O3 -fno-math-errno -fno-trapping-math)
beamgrid_group(beamgrid_tools xsec "^jobs/(events|xsec)/" -O2)
beamgrid_group(beamgrid_tools export "^jobs/export/" -O1)
beamgrid_group(beamgrid_tools rest "." -O1)
target_link_libraries(beamgrid_tools PUBLIC beamgrid_formats Boost::headers Eigen3::Eigen)
file(READ "${PROJECT_SOURCE_DIR}/LICENSE" BEAMGRID_LICENCE)
configure_file(jobs/export/licence.hpp.in jobs/export/licence.hpp @ONLY)
include(jobs/export/pythia/sources.cmake)
set_property(SOURCE jobs/export/export.cpp jobs/export/pythia/pythia.cpp
  "${CMAKE_CURRENT_BINARY_DIR}/export_group.cpp"
  APPEND PROPERTY INCLUDE_DIRECTORIES "${CMAKE_CURRENT_BINARY_DIR}/jobs/export")
set_source_files_properties(jobs/export/export.cpp "${CMAKE_CURRENT_BINARY_DIR}/export_group.cpp"
  PROPERTIES COMPILE_DEFINITIONS BEAMGRID_LIBDIR="${CMAKE_INSTALL_LIBDIR}")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" front/cli/*.cpp)
add_executable(beamgrid ${sources})
beamgrid_conventions(beamgrid)
beamgrid_group(beamgrid cli "." -O1)
target_link_libraries(beamgrid PRIVATE beamgrid_tools beamgrid_objects CLI11::CLI11)
set_target_properties(beamgrid PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS beamgrid)

# What MadGraph links in eMELA's place. It holds the reader, so that it needs no other of our files.
file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" plugins/emela/*.cpp)
add_library(beamgrid_emela SHARED ${sources})
beamgrid_conventions(beamgrid_emela)
beamgrid_group(beamgrid_emela emela "." -O2)
beamgrid_exports(beamgrid_emela "${CMAKE_CURRENT_SOURCE_DIR}/plugins/emela/exports.map")
target_compile_features(beamgrid_emela PRIVATE cxx_std_20)
target_include_directories(beamgrid_emela PRIVATE "${PROJECT_SOURCE_DIR}")
target_link_libraries(beamgrid_emela PRIVATE beamgrid_objects)
set_target_properties(beamgrid_emela PROPERTIES OUTPUT_NAME beamgrid-emela INSTALL_RPATH_USE_LINK_PATH ON)
add_dependencies(beamgrid beamgrid_emela)
install(TARGETS beamgrid_emela)

# `response` for C++. It holds the reader too, since it needs what libbeamgrid hides.
add_library(beamgrid_response SHARED front/response/response.cpp)
add_library(beamgrid::response ALIAS beamgrid_response)
beamgrid_conventions(beamgrid_response)
beamgrid_exports(beamgrid_response "${CMAKE_CURRENT_SOURCE_DIR}/front/response/exports.map")
target_include_directories(beamgrid_response PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/front/response/include>)
target_link_libraries(beamgrid_response PRIVATE beamgrid_tools beamgrid_objects INTERFACE beamgrid_grid)
set_target_properties(beamgrid_response PROPERTIES OUTPUT_NAME beamgrid-response EXPORT_NAME response
  VERSION ${PROJECT_VERSION} SOVERSION 0 INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS beamgrid_response EXPORT beamgrid)
install(DIRECTORY front/response/include/beamgrid TYPE INCLUDE)
configure_file(front/response/beamgrid-response.pc.in beamgrid-response.pc @ONLY)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/beamgrid-response.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
