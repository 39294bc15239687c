target_link_libraries(beamgrid_tools PRIVATE Ceres::ceres)
