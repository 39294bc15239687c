# What `cmake --install` gives of the reader. No installed file holds the prefix, so it can be moved.
include(CMakePackageConfigHelpers)
set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/beamgrid")
set(pkgconfig_dir "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
set(fortran_dir "${CMAKE_INSTALL_INCLUDEDIR}/beamgrid")
file(GLOB fortran_sources CONFIGURE_DEPENDS fortran/*.f90)

install(TARGETS beamgrid_grid EXPORT beamgrid)
install(DIRECTORY include/beamgrid TYPE INCLUDE)
install(FILES ${fortran_sources} DESTINATION "${fortran_dir}")
if(EXISTS "${shipped_grids}")
  install(DIRECTORY "${shipped_grids}/" DESTINATION "${BEAMGRID_GRID_DIR}")
endif()

# find_package(beamgrid). Every release keeps the interface of all before it.
install(EXPORT beamgrid NAMESPACE beamgrid:: FILE beamgridTargets.cmake DESTINATION "${package_dir}")
configure_package_config_file(cmake/beamgridConfig.cmake.in package/beamgridConfig.cmake
  INSTALL_DESTINATION "${package_dir}" PATH_VARS fortran_dir BEAMGRID_GRID_DIR)
write_basic_package_version_file(package/beamgridConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES
  "${CMAKE_CURRENT_BINARY_DIR}/package/beamgridConfig.cmake"
  "${CMAKE_CURRENT_BINARY_DIR}/package/beamgridConfigVersion.cmake"
  cmake/Fortran.cmake
  DESTINATION "${package_dir}")

# pkg-config. A folder that was given as an absolute path stays one.
if(IS_ABSOLUTE "${pkgconfig_dir}")
  set(pc_prefix "${CMAKE_INSTALL_PREFIX}")
else()
  string(REGEX REPLACE "[^/]+" ".." up "${pkgconfig_dir}")
  set(pc_prefix "\${pcfiledir}/${up}")
endif()
cmake_path(APPEND pc_libdir "\${prefix}" "${CMAKE_INSTALL_LIBDIR}")
cmake_path(APPEND pc_includedir "\${prefix}" "${CMAKE_INSTALL_INCLUDEDIR}")
cmake_path(APPEND pc_griddir "\${prefix}" "${BEAMGRID_GRID_DIR}")
list(TRANSFORM fortran_sources REPLACE "^.*/" "\${includedir}/beamgrid/"
  OUTPUT_VARIABLE pc_fortran_sources)
list(JOIN pc_fortran_sources " " pc_fortran_sources)

# An installation has one kind of library, so a static one lists what it needs even without --static.
set(pc_static_libs "")
if(library_type STREQUAL "STATIC")
  foreach(library IN LISTS HDF5_C_LIBRARIES cxx_runtime CMAKE_DL_LIBS)
    if(TARGET "${library}")
      get_target_property(library "${library}" LOCATION)
    endif()
    if(NOT library MATCHES "^[-/]")
      set(library "-l${library}")
    endif()
    string(APPEND pc_static_libs "${library} ")
  endforeach()
  string(APPEND pc_static_libs "-pthread -Wl,-rpath,\${libdir}")
endif()
configure_file(cmake/beamgrid.pc.in package/beamgrid.pc @ONLY)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/package/beamgrid.pc" DESTINATION "${pkgconfig_dir}")
