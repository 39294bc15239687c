"""A reader of grids, written from formats/grid-format.md alone."""

import hashlib
import zlib

import numpy as np


def locate(edges, t, logarithmic):
    t = max(t, edges[0])
    k = min(np.searchsorted(edges, t, side="right"), len(edges) - 1) - 1
    a, b = edges[k], edges[k + 1]
    return k, 2 * (np.log(t / a) / np.log(b / a) if logarithmic else (t - a) / (b - a)) - 1


def evaluate(file, component, beam, parton, x, omx, mu2, group="densities"):
    """phi_bar and kappa_bar. The group "helicity" gives those of the helicity density."""
    rows = file[f"{group}/beam_and_parton"][()].tolist()
    if [beam, parton] not in rows:
        return 0.0, 0.0
    index, table = file[f"{group}/table"][rows.index([beam, parton]), component]
    if index < 0:
        return 0.0, 0.0
    cells = file[f"sets/{index}"]
    edges = cells["x_edges" if x <= omx else "omx_edges"][()]
    k, u = locate(edges, min(x, omx), file["sets/logarithmic"][index])
    k += 0 if x <= omx else len(cells["x_edges"]) - 1
    m, v = locate(cells["mu2_edges"][()], mu2, True)
    i, j = cells["powers"][()].T
    value = np.sum(cells["coefficients"][table, k, m] * u**i * v**j)
    kappa_bar = np.polynomial.polynomial.polyval(v, cells["kappa_bar"][table, m])
    return np.sqrt(file["components/weight"][component]) * value, kappa_bar


def checksum(file, extras=False):
    """The attribute `checksum`, or `extras_checksum`."""
    ignored = ("checksum", "extras_checksum", "units", "definition")
    items = {"@" + name: value for name, value in file.attrs.items() if name not in ignored}
    file.visititems(
        lambda path, item: items.update({path: item[()]} if hasattr(item, "shape") else {})
    )
    total = 0
    for name, value in items.items():
        if name.startswith(("helicity/", "@nominal_energy")) != extras:
            continue
        if isinstance(value, str | bytes):
            content = (value.encode() if isinstance(value, str) else bytes(value)).rstrip(b"\0")
        else:
            content = np.concatenate([np.shape(value), np.ravel(value)]).astype("<f8").tobytes()
        total += zlib.crc32(name.encode() + b"\0" + content)
    return total % 2**32


KINDS = "densities/table", "helicity/table", "densities/isr", "helicity/isr"
KINDS += "densities/isr_in_photon", "densities/photon_kept"


def lists_of_id(file):
    get = file.attrs.get
    rows = file["densities/beam_and_parton"][()]
    if get("has_isr", 1):
        cells = file[f"sets/{file['densities/table'][:, :, 0].max()}"]
        limits = cells["x_edges"][0], cells["mu2_edges"][0], cells["mu2_edges"][-1]
    else:
        limits = get("range")
    flags = get("lepton"), get("has_isr", 1), "nominal_energy" in file.attrs
    yield *flags, get("crossing_angle", 0), get("spread_correlation", 0), *limits
    machine = get("nominal_energy", get("machine_energy", get("energy")))
    pairs = get("energy"), machine, get("polarisation", (0, 0)), get("spread_sigma")
    for side, name in enumerate(("spread_plus", "spread_minus")):
        yield [pair[side] for pair in pairs]
        yield from file[name][()] if name in file else ([], [])
    for n, weight in enumerate(file["components/weight"]):
        yield weight, *file["components/particle"][n], *file["components/profile"][n].ravel()
    references = {k: file[path][()] for k, path in enumerate(KINDS) if path in file}
    for row, key in enumerate(rows):
        found = [*key]
        for kind, table in references.items():
            for n, reference in enumerate(table[row].reshape(-1, 2)):
                found += [kind, n, *reference] if reference[0] >= 0 else []
        yield found
    for index, logarithmic in enumerate(file.get("sets/logarithmic", ())):
        cells = file[f"sets/{index}"]
        yield logarithmic, *cells["powers"][()].ravel()
        for name in ("x_edges", "omx_edges", "mu2_edges", "coefficients", "kappa_bar"):
            yield cells[name][()].ravel()


def grid_id(file):
    lists = (np.concatenate([[len(values)], values]) for values in lists_of_id(file))
    return hashlib.sha256(np.concatenate([*lists]).astype(">f8").tobytes()).hexdigest()[:16]
