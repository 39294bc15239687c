#!/bin/sh
# Exports a grid for MadGraph into the current folder, and calls it as MadGraph would.
set -eu
here=$(dirname "$0")
beamgrid export fcce240ll --format madgraph -o fcc240
gfortran -O "$here/luminosity.f" fcc240/eepdf.f fcc240/gridpdfaux.f -o luminosity
./luminosity
