"""Frozen: every later release must pass this unchanged. It simulates a ring, and builds it."""

import warnings

import beamgrid

warnings.simplefilter("ignore")
changes = {"machine.particles": 1e11, "simulation.runs": 2, "simulation.macroparticles": 20_000}
result = beamgrid.simulate("fccee-top-2025", set=changes, seed=3, engine="builtin", threads=2)
assert result.engine == "builtin" and result.seed == 3 and result.settings["runs"] == 2
assert 6e33 < result.luminosity < 7.5e33 and result.noise["luminosity"] < 0.1 * result.luminosity
assert 5e-6 < result.mean_loss["plus"] < 15e-6 and result.top_1_percent > 0.99
assert (
    beamgrid.build(result, tolerance=1e-4).metadata.card
    == beamgrid.build(result.card, tolerance=1e-4).metadata.card
)
print("passed")
