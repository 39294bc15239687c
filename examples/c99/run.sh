#!/bin/sh
# Exports a grid as C into the current folder, and builds a program that needs nothing else.
set -eu
here=$(dirname "$0")
beamgrid export fccee-zh-2025 --format c -o exported
"${CC:-cc}" -std=c99 -O2 -I exported "$here/luminosity.c" exported/fccee_zh_2025.c -lm -o luminosity
./luminosity
