#!/bin/sh
# Exports a grid as LHAPDF sets into the current folder, and reads them with neopdf-hep.
set -eu
here=$(dirname "$0")
# This format has no place for an energy spread, so the spread is folded into the grid first.
beamgrid build fccee-zh-2025 --fold-spread -o folded.h5
beamgrid export folded.h5 --name fccee_zh_2025 --format lhapdf -o sets
NEOPDF_DATA_PATH=sets "${PYTHON:-python3}" "$here/luminosity.py"
