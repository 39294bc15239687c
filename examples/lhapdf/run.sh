#!/bin/sh
# Exports a grid as LHAPDF sets into the current folder, and reads them with neopdf-hep.
set -eu
here=$(dirname "$0")
beamgrid export fcce240ll --format lhapdf -o sets
NEOPDF_DATA_PATH=sets "${PYTHON:-python3}" "$here/luminosity.py"
