#!/bin/sh
# Builds the plug-in and a grid in the current folder, and runs Sherpa.yaml. SHERPA is the folder with
# bin/Sherpa, pkg-config must find beamgrid, and the arguments go to Sherpa.
set -eu
here=$(dirname "$0")
plugin=$here/../../tools/plugins/sherpa/beamgrid_pdf.cpp
for SHERPA_LIBRARY_PATH in "$SHERPA/lib64/SHERPA-MC" "$SHERPA/lib/SHERPA-MC"; do
  [ -d "$SHERPA_LIBRARY_PATH" ] && break
done
export SHERPA_LIBRARY_PATH SHERPA_SHARE_PATH="$SHERPA/share/SHERPA-MC"
export LD_LIBRARY_PATH="$PWD:$SHERPA_LIBRARY_PATH${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"

if [ ! -f libBeamgridSherpa.so ]; then
  # shellcheck disable=SC2046
  c++ -std=c++17 -O -shared -fPIC -isystem "$SHERPA/include/SHERPA-MC" "$plugin" \
    $(pkg-config --cflags --libs beamgrid) -Wl,-rpath,"$(pkg-config --variable=libdir beamgrid)" \
    -o libBeamgridSherpa.so
fi
[ -f ilc250.h5 ] || beamgrid build ilc-250-2017 --fold-spread -o ilc250.h5
"$SHERPA/bin/Sherpa" -f "$here/Sherpa.yaml" "$@"
