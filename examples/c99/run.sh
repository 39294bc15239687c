#!/bin/sh
# Exports a grid as C into the current folder, and builds a program that needs nothing else.
set -eu
here=$(dirname "$0")
beamgrid export fcce240ll --format c -o fcc240
"${CC:-cc}" -std=c99 -O2 -I fcc240 "$here/luminosity.c" fcc240/fcce240ll.c -lm -o luminosity
./luminosity
