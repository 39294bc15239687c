"""`python -m beamgrid` is the command."""

from _beamgrid_command import main

main()
