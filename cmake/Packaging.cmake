# `cpack` in the build folder gives a .deb for /usr, and a tarball. scripts/package makes a portable one.
set(BEAMGRID_MAINTAINER "The beamgrid project" CACHE STRING "The maintainer that the .deb names")

include(GNUInstallDirs)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY docs examples TYPE DOC PATTERN __pycache__ EXCLUDE)
# examples/sherpa/run.sh compiles this source.
install(DIRECTORY tools/plugins/sherpa DESTINATION "${CMAKE_INSTALL_DOCDIR}/tools/plugins")

set(CPACK_GENERATOR TGZ DEB)
set(CPACK_PACKAGE_CONTACT "${BEAMGRID_MAINTAINER}")
set(CPACK_PACKAGE_VENDOR "${BEAMGRID_MAINTAINER}")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Lepton-collider densities with beamstrahlung and ISR")
set(CPACK_PACKAGE_DESCRIPTION "The beamgrid command, the grids of the shipped colliders, and the
library that reads them from C, C++ and Fortran.")
set(CPACK_PACKAGE_FILE_NAME
  "beamgrid-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}")
set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_IGNORE_FILES "/\\.git(/|$)" "^${PROJECT_SOURCE_DIR}/(build|dist)/" "/__pycache__/")

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# The dependencies are read from the binaries, so they are those of the system that builds them.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
include(CPack)
