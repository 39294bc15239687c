"""e+e- -> ZH over its Born cross section, from the sets of a folded grid and LHAPDF itself.

python zh.py NAME SQRT_S E_PLUS E_MINUS

NAME is that of the sets without _plus, and SQRT_S the machine's energy. The beam energies are the
raised ones, which `beamgrid export` prints.
"""

import sys
from typing import Any

import lhapdf  # type: ignore[import-not-found, import-untyped, unused-ignore]
import numpy as np

M_Z, M_H = 91.1876, 125.0


def born(s: Any) -> Any:
    """The Born cross section, up to a constant factor."""
    above = np.maximum(1 - (M_Z + M_H) ** 2 / s, 0) * (1 - (M_Z - M_H) ** 2 / s)
    return np.sqrt(above) * (above + 12 * M_Z**2 / s) * s / (s - M_Z**2) ** 2


def main(name: str, sqrt_s: float, e_plus: float, e_minus: float) -> None:
    lhapdf.setVerbosity(0)
    s = 4 * e_plus * e_minus
    # The midpoint rule in ln(1-x), from the threshold to 1-x = 1e-6. A folded density is 0 beyond.
    edges = np.linspace(np.log(1e-6), np.log(1 - (M_Z + M_H) ** 2 / s), 1501)
    omx = np.exp((edges[1:] + edges[:-1]) / 2)
    x, dx = 1 - omx, omx * np.diff(edges)

    def members(beam: str) -> Any:
        """[component][node]. The positive beam's set is charge-conjugated: its positron is 11."""
        pdfs = lhapdf.mkPDFs(f"{name}_{beam}")
        return np.array([[pdf.xfxQ(11, at, sqrt_s) for at in x] for pdf in pdfs]) * dx / x

    # Member n is component n: pair the members of the two beams, and add the products.
    luminosity = members("plus").T @ members("minus")
    print(f"over Born {np.sum(luminosity * born(s * np.outer(x, x))) / born(sqrt_s**2):.6f}")


if __name__ == "__main__":
    main(sys.argv[1], *map(float, sys.argv[2:]))
