# What BEAMGRID_PORTABLE adds to an installation: the shared libraries of the command that a bare
# Linux lacks, and the licences of all code that is not ours. auditwheel bundles those of the wheel.
include(GNUInstallDirs)

set(bundle_dir "${CMAKE_INSTALL_LIBDIR}/beamgrid")
file(RELATIVE_PATH from_bin "/${CMAKE_INSTALL_BINDIR}" "/${bundle_dir}")
set_target_properties(beamgrid PROPERTIES INSTALL_RPATH "$ORIGIN/${from_bin}")
set_target_properties(beamgrid_emela beamgrid_response PROPERTIES INSTALL_RPATH "$ORIGIN/beamgrid")
# Unlike a RUNPATH, an RPATH also serves the libraries of those libraries.
foreach(target IN ITEMS beamgrid beamgrid_emela beamgrid_response)
  target_link_options(${target} PRIVATE LINKER:--disable-new-dtags)
endforeach()
install(TARGETS beamgrid RUNTIME_DEPENDENCY_SET bundled)
install(RUNTIME_DEPENDENCY_SET bundled DESTINATION "${bundle_dir}"
  PRE_EXCLUDE_REGEXES "^ld-" "^lib(c|m|dl|pthread|rt|gcc_s|stdc\\+\\+)\\.so")

# The Debian packages whose code is linked in, compiled in from headers, or bundled.
set(packages libaec-dev libboost-dev libcli11-dev libeigen3-dev libfast-float-dev libfmt-dev libgomp1
  libhdf5-dev libmuparser-dev libtomlplusplus-dev zlib1g-dev)

function(beamgrid_carry_licence source name)
  file(REAL_PATH "${source}" source)
  if(NOT EXISTS "${source}")
    message(FATAL_ERROR "A portable build carries Debian's licence files, and ${source} is missing.")
  endif()
  install(FILES "${source}" DESTINATION "${CMAKE_INSTALL_DOCDIR}/licenses" RENAME ${name})
  install(FILES "${source}" DESTINATION beamgrid/licenses RENAME ${name}
    COMPONENT python EXCLUDE_FROM_ALL)
endfunction()

foreach(package IN LISTS packages)
  string(REGEX REPLACE "^lib|(1g)?-dev$|1$" "" name ${package})
  beamgrid_carry_licence(/usr/share/doc/${package}/copyright ${name}.txt)
endforeach()
# Those files refer to these for the full text.
foreach(name IN ITEMS Apache-2.0 GPL-3 MPL-2.0)
  beamgrid_carry_licence(/usr/share/common-licenses/${name} ${name}.txt)
endforeach()
if(BEAMGRID_PYTHON)
  file(GLOB licence "${nanobind_DIR}/../../nanobind-*.dist-info/licenses/LICENSE")
  beamgrid_carry_licence("${licence}" nanobind.txt)
  # nanobind's hash map states its licence in its headers alone.
  beamgrid_carry_licence("${nanobind_DIR}/../ext/robin_map/include/tsl/robin_map.h" robin-map.txt)
endif()
