#!/bin/sh
# Exports a grid for MadGraph into the current folder, and calls it as MadGraph would.
set -eu
here=$(dirname "$0")
# This format has no place for an energy spread, so the spread is folded into the grid first.
beamgrid build fccee-zh-2025 --fold-spread -o folded.h5
beamgrid export folded.h5 --format madgraph -o exported
gfortran -O "$here/luminosity.f" exported/eepdf.f exported/gridpdfaux.f -o luminosity
./luminosity
