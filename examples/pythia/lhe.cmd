! Pythia 8's settings for a Les Houches file from `beamgrid lhe --recoil` or `--photons`.
! They serve e+e-, e-gamma and gamma-gamma events alike. Add: Beams:LHEF = FILE

Beams:frameType = 4

! The file has the ISR already, so Pythia must add no radiation and no beam remnant.
PartonLevel:ISR = off
PDF:lepton = off
LesHouches:matchInOut = off

! A beam photon enters the process whole. Otherwise Pythia takes it for a hadron.
Photon:ProcessType = 4

! Otherwise a photon that splits into a pair takes energy from an incoming particle.
TimeShower:allowBeamRecoil = off

! Pythia compares each event with the nominal beams, which beamstrahlung and the energy spread have
! changed, and no setting tells it what collided. shower.cc does, and resets these two lines.
! Leave them out for a grid of ISR alone.
Check:epTolErr = 2
Check:epTolWarn = 2
