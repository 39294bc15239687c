# For rattler-build. `scripts/package conda` builds it from this checkout.
context:
  version: "1.0.0"

package:
  name: beamgrid
  version: ${{ version }}

source:
  path: ../..

build:
  number: 0
  skip: win
  script:
    - cmake -S . -B build-conda -G Ninja ${CMAKE_ARGS} -DCMAKE_INSTALL_PREFIX="${PREFIX}"
      -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_BUILD_TYPE=Release -DBEAMGRID_PYTHON=ON
      -DPython_EXECUTABLE="${PYTHON}"
    - cmake --build build-conda --parallel "${CPU_COUNT}"
    - cmake --install build-conda
    # The Python package with its jobs. Links replace its own copies of the command and the grids.
    - cmake --install build-conda --component python --prefix "${SP_DIR}"
    - rm -r "${SP_DIR}/beamgrid/share" "${SP_DIR}/beamgrid/bin" "${SP_DIR}/beamgrid/lib"
    - ln -sr "${PREFIX}/share" "${PREFIX}/bin" "${PREFIX}/lib" "${SP_DIR}/beamgrid/"

requirements:
  build:
    - ${{ compiler("c") }}
    - ${{ compiler("cxx") }}
    - ${{ stdlib("c") }}
    - cmake >=3.21
    - ninja
  host:
    - cli11
    - eigen
    - fast_float
    - fmt
    - hdf5
    - libboost-devel
    - muparser
    - nanobind >=2.4
    - python
    - tomlplusplus
    - zlib
  run:
    - numpy >=1.22
    - python
  ignore_run_exports:
    # Only its headers are used.
    from_package: [libboost-devel]
  run_exports:
    # Every release keeps the interface of all before it.
    - beamgrid >=${{ version }}

tests:
  - script:
      - beamgrid build fcce240ll -o own.h5
      - beamgrid validate own.h5
      - python -m beamgrid list
      - python -c "import beamgrid; assert beamgrid.Grid('fcce240ll').components == 4"
      - python -c "import beamgrid; assert 0.2 < beamgrid.xsec('fccee-zh-2025', 'zh').full < 0.21"
  - package_contents:
      include: [beamgrid/beamgrid.h, beamgrid/grid.hpp]
      lib: [beamgrid]

about:
  summary: Lepton-collider densities with beamstrahlung and ISR, from precomputed grids
  license: MIT
  license_file: LICENSE
