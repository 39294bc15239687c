"""How the ILC at 250 GeV changes with its bunch charge: python charge_scan.py [PICTURE.svg]"""

import sys

import beamgrid
import matplotlib.pyplot as plt
import numpy as np

charges = np.array([1.0, 1.5, 2.0, 2.5])
luminosity, noise, top, zh = np.zeros((4, len(charges)))
print("particles  luminosity  top 1%  sigma(ZH), fb  ZH a day")
for k, charge in enumerate(charges):
    changes = {"machine.particles": charge * 1e10, "simulation.runs": 8}
    collision = beamgrid.simulate("ilc-250-2017", set=changes, engine="builtin")
    sigma = beamgrid.xsec(beamgrid.build(collision, tolerance=1e-5), "zh").full
    assert collision.noise is not None
    luminosity[k], noise[k] = collision.luminosity, collision.noise["luminosity"]
    top[k] = collision.top_1_percent
    zh[k] = sigma * 1e-36 * luminosity[k] * 86400
    print(f"{charge:6.1f}e10 {luminosity[k]:11.3g} {top[k]:7.3f} {1e3 * sigma:14.1f} {zh[k]:9.0f}")

if len(sys.argv) > 1:
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.4), layout="constrained")
    left.errorbar(charges, luminosity / 1e34, noise / 1e34, marker="o", label="all")
    left.errorbar(
        charges,
        top * luminosity / 1e34,
        top * noise / 1e34,
        marker="s",
        label="in the top 1% of √s",
    )
    left.set(
        xlabel="particles in a bunch, 10¹⁰", ylabel="luminosity, 10³⁴ cm⁻² s⁻¹", ylim=(0, None)
    )
    left.legend(frameon=False)
    right.errorbar(charges, zh, zh * noise / luminosity, marker="o")
    right.set(xlabel="particles in a bunch, 10¹⁰", ylabel="ZH events a day", ylim=(0, None))
    figure.savefig(sys.argv[1], metadata={"Date": None})
