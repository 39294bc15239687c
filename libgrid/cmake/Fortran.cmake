# Defines beamgrid::fortran, if the project uses Fortran. A .mod file suits only the compiler that
# wrote it, so the modules are compiled here, from the sources in `folder`.
function(beamgrid_add_fortran folder)
  if(NOT CMAKE_Fortran_COMPILER_LOADED OR TARGET beamgrid_fortran)
    return()
  endif()
  file(GLOB sources "${folder}/*.f90")
  set(modules "${CMAKE_CURRENT_BINARY_DIR}/beamgrid_modules")
  add_library(beamgrid_fortran STATIC EXCLUDE_FROM_ALL ${sources})
  add_library(beamgrid::fortran ALIAS beamgrid_fortran)
  set_target_properties(beamgrid_fortran PROPERTIES
    Fortran_FORMAT FREE Fortran_MODULE_DIRECTORY "${modules}" POSITION_INDEPENDENT_CODE ON)
  target_include_directories(beamgrid_fortran INTERFACE "$<BUILD_INTERFACE:${modules}>")
  target_link_libraries(beamgrid_fortran PUBLIC beamgrid::grid)
endfunction()
