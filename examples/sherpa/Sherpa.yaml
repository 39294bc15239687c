# e+e- -> ZH with the beamstrahlung, ISR and energy spread of a grid. run.sh runs it.

# A grid's name or path, and the energies that `beamgrid info` gives for it: the electron's first.
BEAMGRID: ilc250.h5
BEAMS: [11, -11]
BEAM_ENERGIES: [126.9, 126.52]
PDF_LIBRARY: BeamgridSherpa
PDF_SET: beamgrid

# The first scale is that of the ISR, squared. `beamgrid xsec` takes the machine's s.
TAGS: {MU: 250}
SCALES: METS{sqr($(MU))}{MU_R2}{MU_Q2}

PARTICLE_DATA:
  23: {Mass: 91.1876, Width: 0}
  25: {Mass: 125, Width: 0}
PROCESSES:
  - 11 -11 -> 23 25:
      Order: {QCD: 0, EW: 2}
INTEGRATION_ERROR: 0.002
EVENTS: 0
# Otherwise a run with another grid reads the cross section of the last one.
GENERATE_RESULT_DIRECTORY: false
