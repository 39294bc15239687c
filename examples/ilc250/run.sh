#!/bin/sh
# Makes a sample for the ILC at 250 GeV in the current folder: e+e-, e-gamma and gamma-gamma
# collisions at two polarisations, from one grid through MadGraph and Pythia to HepMC3.
#
# beamgrid, mg5_aMC and pythia8-config must be on the PATH. EVENTS is the size of each part.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
events=${EVENTS:-10000}

# One grid for all parts: its ISR has photons too, and holds at the one scale that is needed.
beamgrid build ilc-250-2017 --fold-spread --tolerance 1e-4 -o ilc250.h5 \
  --set 'isr={model="dglap", order="ll", resolved_photons=true}' --set 'nodes.mu=[240,260]'
# shellcheck disable=SC2046
c++ "$here/../pythia/shower.cc" $(pythia8-config --cxxflags --libs) -O0 -lHepMC3 -o shower

# The electron comes first, and so runs along +z.
cat >processes.txt <<END
generate e- e+ > z h
output ee -nojpeg
generate e- a > ve w-
output ea -nojpeg
generate a e+ > ve~ w+
output ae -nojpeg
generate a a > mu+ mu-
output aa -nojpeg
END
mg5_aMC processes.txt

# part PROCESS RUN PARTONS P- P+, where PARTONS names that of the positive beam first.
part() {
  name=$1-$2
  beamgrid export ilc250.h5 --format madgraph-beams --partons "$3" \
    --pol-minus "$4" --pol-plus "$5" -o "$name"
  {
    echo "generate_events $2"
    cat "$name/launch_minus_first.txt"
    printf 'set dsqrt_shat 20\nset nevents %s\ndone\n' "$events"
  } >"$name/commands.txt"
  "$1/bin/madevent" "$name/commands.txt"
  beamgrid lhe ilc250.h5 "$1/Events/$2/unweighted_events.lhe.gz" --recoil -o "$name.lhe"
  ./shower "$name.lhe" "$name.hepmc" "$here/../pythia/lhe.cmd"
}

part ee LR lepton,lepton -0.8 0.3
part ee RL lepton,lepton 0.8 -0.3
part ea LR photon,lepton -0.8 0
part ea RL photon,lepton 0.8 0
part ae LR lepton,photon 0 0.3
part ae RL lepton,photon 0 -0.3
part aa both photon,photon 0 0
