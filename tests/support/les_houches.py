"""Les Houches files for tests: e+e- -> mu+mu- at given momentum fractions."""

import gzip
import io
import re

import numpy as np

HEAD = """<LesHouchesEvents version="3.0">
<!-- An <event> follows
<init>, and
<event> in a comment is none. -->
<header>
<initrwgt><weight id="1">half</weight></initrwgt>
</header>
<init>
{} {} {:e} {:e} 0 0 0 0 -4 1
1.0e+00 1.0e-03 1.0e+00 1
</init>
"""
PARTICLE = "{:9} {} 0 0 {:+.10e} +0.0 {:+.10e} {:.10e} 0.0 0.0 9.0\n"


def events_text(
    x_plus,
    x_minus,
    energy=(120.0, 120.0),
    shift=0.0,
    plus_first=True,
    pdfrwt=False,
    partons=(-11, 11),
):
    """`energy` and `partons` are (plus, minus). `shift` is an error in each event's rapidity."""
    sign = 1 if plus_first else -1
    order = slice(None, None, sign)
    mu = 2 * np.sqrt(energy[0] * energy[1])
    parts = [HEAD.format(*(-11, 11)[order], *energy[order])]
    plus, minus = x_plus * energy[0] * np.exp(shift), x_minus * energy[1] * np.exp(-shift)
    columns = (plus, minus, np.sqrt(plus * minus), x_plus, x_minus)
    for a, b, pt, *x in zip(*(column.tolist() for column in columns), strict=True):
        incoming = [(partons[0], "-1 0 0", 0, sign * a, a), (partons[1], "-1 0 0", 0, -sign * b, b)]
        pz, e = sign * (a - b) / 2, (a + b) / 2
        particles = [*incoming[order], (13, "1 1 2", pt, pz, e), (-13, "1 1 2", -pt, pz, e)]
        parts.append(f'<event npLO=" -1 ">\n 4 1 +1.0e+00 {mu:.8e} 7.5e-03 0.1\n')
        parts.extend(PARTICLE.format(*particle) for particle in particles)
        if pdfrwt:
            for beam, (code, value) in enumerate([*zip(partons, x, strict=True)][order], 1):
                parts.append(f'<pdfrwt beam="{beam}">  1 {code} {value:.7E} {mu:.7E}</pdfrwt>\n')
        parts.append('<rwgt><wgt id="1"> +5.0e-01 </wgt></rwgt>\n</event>\n')
    return "".join(parts) + "</LesHouchesEvents>\n"


def with_card(text, *lines):
    """The file with these lines as MadGraph's run card."""
    card = "".join(f"  {line} ! a remark\n" for line in lines)
    return text.replace("<header>", f"<header>\n<MGRunCard>\n{card}</MGRunCard>")


def sampled(beamgrid, grid, count, *columns, options=()):
    """These columns of `beamgrid sample`."""
    text = beamgrid("sample", grid, "-n", count, "--seed", 3, *options).stdout
    header = text[: text.index("\n")].split(",")
    places = [header.index(column) for column in columns]
    return np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1, usecols=places).T


def weights_of(text):
    """The weights that `lhe` has added, by name."""
    found = {}
    for name, value in re.findall(r'<wgt id="beamgrid_(.*?)">(.*?)<', text):
        found.setdefault(name, []).append(float(value))
    return {name: np.array(values) for name, values in found.items()}


def write_events(path):
    """A small file for beams of 120 GeV."""
    path.write_text(events_text(np.array([1, 0.9, 0.999]), np.array([0.99, 1, 0.95])))
    return path


def read_text(path):
    data = path.read_bytes()
    return (gzip.decompress(data) if path.suffix == ".gz" else data).decode()


def recovered(text):
    """Rows of (y_plus, y_minus)."""
    return np.array(re.findall(r'y_plus="(.*?)" y_minus="(.*?)"', text), dtype=float)


def without_y(text):
    """The text without what a plain `lhe` adds."""
    text = re.sub(r"<beamgrid_run>\n.*\n</beamgrid_run>\n", "", text)
    return re.sub(r' y_plus=".*?" y_minus=".*?"', "", text)


def records(text):
    """For each event, the 13 columns of its particles."""
    events = text.partition("</init>")[2]
    for record in re.findall(r"^ *<event.*?>\n(.*?)^ *<", events, re.M | re.S):
        head, *lines = record.splitlines()
        assert int(head.split()[0]) == len(lines)
        yield np.array([line.split() for line in lines], dtype=float)
