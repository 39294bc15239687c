# The Python package. It holds the reader's objects, so it needs no libbeamgrid. The build tree has
# it in python/, laid out as in a wheel: PYTHONPATH=BUILD/python imports it.
execute_process(COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_folder OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(nanobind CONFIG QUIET HINTS "${nanobind_folder}")
if(NOT nanobind_FOUND)
  message(FATAL_ERROR "beamgrid can't find nanobind. Run\n"
    "  ${Python_EXECUTABLE} -m pip install nanobind")
endif()

file(GLOB sources CONFIGURE_DEPENDS reader/*.cpp)
nanobind_add_module(beamgrid_python NB_STATIC NOMINSIZE NB_SUPPRESS_WARNINGS NB_DOMAIN beamgrid
  ${sources})
beamgrid_conventions(beamgrid_python)
target_include_directories(beamgrid_python PRIVATE ../../../libgrid/internal)
target_link_libraries(beamgrid_python PRIVATE beamgrid_objects)
beamgrid_exports(beamgrid_python "${CMAKE_CURRENT_SOURCE_DIR}/exports.map")

set(package "${BEAMGRID_BINARY_ROOT}/python/beamgrid")
set_target_properties(beamgrid_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY "${package}" INSTALL_RPATH_USE_LINK_PATH ON)
file(MAKE_DIRECTORY "${package}")
file(GLOB modules CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}"
  *.py beamgrid/*.py beamgrid/*.pyi beamgrid/py.typed)
foreach(module IN LISTS modules)
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/${module}"
    "${BEAMGRID_BINARY_ROOT}/python/${module}" SYMBOLIC)
  cmake_path(GET module PARENT_PATH folder)
  install(FILES ${module} DESTINATION "./${folder}" COMPONENT python EXCLUDE_FROM_ALL)
endforeach()
foreach(folder IN ITEMS bin lib share)
  file(CREATE_LINK "../../${folder}" "${package}/${folder}" SYMBOLIC)
endforeach()

# `cmake --install BUILD --component python --prefix SITE_PACKAGES` gives what a wheel holds.
install(TARGETS beamgrid_python DESTINATION beamgrid COMPONENT python EXCLUDE_FROM_ALL)
install(DIRECTORY ../../../grids/ DESTINATION beamgrid/share/beamgrid/grids
  COMPONENT python EXCLUDE_FROM_ALL)

if(BEAMGRID_TOOLS)
  add_subdirectory(jobs)
  install(TARGETS beamgrid DESTINATION beamgrid/bin COMPONENT python EXCLUDE_FROM_ALL)
  install(TARGETS beamgrid_emela DESTINATION beamgrid/lib COMPONENT python EXCLUDE_FROM_ALL)
endif()
