# The jobs, as a second extension of the Python package. It takes the reader's Grid from the first.
file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.cpp)
find_package(nanobind CONFIG REQUIRED)
nanobind_add_module(beamgrid_python_jobs NB_STATIC NB_SUPPRESS_WARNINGS NB_DOMAIN beamgrid ${sources})
beamgrid_conventions(beamgrid_python_jobs)
target_link_libraries(beamgrid_python_jobs PRIVATE beamgrid_tools beamgrid_objects)
beamgrid_exports(beamgrid_python_jobs "${PROJECT_SOURCE_DIR}/tools/front/python/exports.map")
set_target_properties(beamgrid_python_jobs PROPERTIES OUTPUT_NAME _tools
  LIBRARY_OUTPUT_DIRECTORY "${BEAMGRID_BINARY_ROOT}/python/beamgrid" INSTALL_RPATH_USE_LINK_PATH ON)
add_dependencies(beamgrid_python beamgrid_python_jobs)
install(TARGETS beamgrid_python_jobs DESTINATION beamgrid COMPONENT python EXCLUDE_FROM_ALL)
