# What `cmake --install` gives of the reader.
install(TARGETS beamgrid_grid EXPORT beamgrid)
install(DIRECTORY include/beamgrid TYPE INCLUDE)
if(EXISTS "${shipped_grids}")
  install(DIRECTORY "${shipped_grids}/" DESTINATION "${BEAMGRID_GRID_DIR}")
endif()
