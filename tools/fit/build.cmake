find_package(Ceres 2.0 REQUIRED)
target_link_libraries(beamgrid_tools PRIVATE Ceres::ceres)
