"""beamgrid lhe, on events whose true y is known."""

import gzip
import os
import subprocess

import numpy as np
import pytest
from export_cases import grid_fixture  # noqa: F401
from les_houches import (
    events_text,
    read_text,
    records,
    recovered,
    sampled,
    with_card,
    without_y,
    write_events,
)
from scipy.stats import ks_2samp


@pytest.fixture
def lhe(beamgrid, tmp_path):
    def run(name, text, *options, output="out.lhe"):
        (tmp_path / "in.lhe").write_text(text)
        beamgrid("lhe", name, tmp_path / "in.lhe", "-o", tmp_path / output, *options)
        return read_text(tmp_path / output)

    return run


def truth(beamgrid, name, count):
    return sampled(beamgrid, name, count, "x_plus", "x_minus", "y_plus", "y_minus")


def blur(count):
    """As wide as the error of MadGraph's boost at 500 GeV."""
    return np.random.default_rng(1).triangular(-2.4e-5, 0, 2.4e-5, count)


@pytest.mark.parametrize(
    ("name", "energy", "blurred", "pdfrwt"),
    [
        ("ilc500-circe", 250.0, False, False),
        ("fcce240ll", 120.0, True, False),
        ("ilc500ll", 250.0, True, True),
    ],
)
def test_recovered_y_follows_the_true_y(beamgrid, lhe, name, energy, blurred, pdfrwt):
    count = 100_000
    *x, y_plus, y_minus = truth(beamgrid, name, count)
    text = events_text(*x, (energy, energy), blur(count) * blurred, pdfrwt=pdfrwt)
    found = recovered(lhe(name, text))
    true = np.transpose([y_plus, y_minus])
    x = np.transpose(x)
    pairs = [*zip(true.T, found.T, strict=True), (true.prod(axis=1), found.prod(axis=1))]
    # The ISR of both beams together needs the right y for each event. x+x- has ten digits.
    pairs.append([np.minimum(x.prod(axis=1) / y.prod(axis=1), 1 - 1e-9) for y in (true, found)])
    for a, b in pairs:
        assert ks_2samp(a, b, method="asymp").pvalue > 0.05
    assert (found <= 1).all()
    assert (found >= x - (1e-4 if blurred and not pdfrwt else 3e-8)).all()


def test_all_else_is_kept_and_the_seed_decides(beamgrid, lhe):
    text = events_text(*truth(beamgrid, "ilc500ll", 5000)[:2], (250.0, 250.0)) + "<!-- end -->\n"
    first = lhe("ilc500ll", text)
    assert without_y(first) == text
    assert len(recovered(first)) == 5000
    assert lhe("ilc500ll", text, "--threads", 1, output="out.lhe.gz") == first
    assert lhe("ilc500ll", text.replace("\n", "\r\n")) == first
    assert lhe("ilc500ll", text, "--seed", 2) != first
    assert beamgrid("lhe", "ilc500ll", "-", "-o", "-", input=text).stdout == first


def assert_balanced(before, after, energy):
    """`energy` is that of the beams along +z and -z, and the positive lepton runs along +z."""
    for old, new, y in zip(records(before), records(after), recovered(after), strict=True):
        a, b = y * energy
        for status in (-1, 1):
            total = new[new[:, 1] == status, 6:10].sum(axis=0)
            np.testing.assert_allclose(total, [0, 0, a - b, a + b], atol=2e-9 * max(energy))
        np.testing.assert_allclose(new[2 : len(old)], old[2:], atol=1e-4 * max(energy))
        photons = new[len(old) :]
        assert (photons[:, :8] == [22, 1, 1, 2, 0, 0, 0, 0]).all()
        assert (photons[:, 9] == abs(photons[:, 8])).all()


def test_photons_balance_the_event(beamgrid, lhe):
    x = truth(beamgrid, "ilc500ll", 1000)[:2]
    text = events_text(*x, (200.0, 300.0), blur(1000))
    assert_balanced(text, lhe("ilc500ll", text, "--photons", "--any-energy"), (200, 300))


@pytest.mark.parametrize("plus_first", [True, False])
def test_each_y_belongs_to_its_beam(lhe, grid, plus_first):
    """In this grid only the positive beam has beamstrahlung."""
    x = np.full(200, 0.98)
    found = recovered(lhe(grid("two"), events_text(x, x**2, plus_first=plus_first, pdfrwt=True)))
    assert (found[:, 1] == 1).all()
    assert 0.98 <= found[:, 0].min() < 0.99


@pytest.mark.parametrize(
    ("name", "file", "energy"),
    [
        ("isronlyll", "zh240_isronlyll", 120),
        ("fcce240ll", "zh240_fcce240ll", 120),
        ("ilc500ll", "zh500_ilc500ll_pdfrwt", 250),
    ],
)
def test_files_of_madgraph(beamgrid, lhe, shared, tmp_path, name, file, energy):
    path = shared / "events" / f"{file}.lhe.gz"
    result = beamgrid("lhe", name, path, "-o", tmp_path / "y.lhe")
    assert "warning" not in result.stderr
    text = read_text(path)
    assert without_y(read_text(tmp_path / "y.lhe")) == text
    assert_balanced(text, lhe(name, text, "--photons"), (energy, energy))


FAULTS = {
    "is empty": lambda text: "",
    "no Les Houches event file": lambda text: "HepMC::Version 3.02.06\nE 0 3 7\n",
    "ends before <init>": lambda text: text[: text.index("</header>")],
    "ends inside an event": lambda text: text[:-120],
    "ends without </LesHouchesEvents>": lambda text: text[: text.rindex("</Les")],
    "the event is cut off": lambda text: text.replace("</event>\n", "", 1),
    "a second file": lambda text: text + text,
    "holds no event": lambda text: text[: text.index("<event n")] + "</LesHouchesEvents>\n",
    "has the beams 2212 and 2212": lambda text: text.replace("-11 11 1.2", "2212 2212 1.2"),
    "has the beams -13 and 13": lambda text: text.replace("-11 11 1.2", "-13 13 1.2"),
    "has beams of 125 GeV": lambda text: text.replace("1.200000e+02", "1.250000e+02"),
    "which no grid gives": lambda text: text.replace("1.2000000000e+02", "1.2200000000e+02"),
    ":14: 'nan' is not a finite": lambda text: text.replace("+1.2000000000e+02", "nan", 1),
    "a number is missing": lambda text: text.replace(" 4 1 +1.0", " 5 1 +1.0"),
    "1 incoming particles": lambda text: text.replace(" 11 -1 ", " 11 1 "),
    ":12: grid fcce240ll: mu2": lambda text: text.replace("2.40000000e+02", "2.4e+05"),
    "y_plus already": lambda text: text.replace("npLO=", "y_plus="),
    "without a density": lambda text: with_card(text, "0\t= lpp1"),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_bad_file_is_named_and_leaves_no_output(beamgrid, tmp_path, cause):
    path = write_events(tmp_path / "in.lhe")
    path.write_text(FAULTS[cause](path.read_text()))
    assert cause in beamgrid("lhe", "fcce240ll", path, "-o", tmp_path / "out", status=2).stderr
    assert list(tmp_path.iterdir()) == [path]


def test_a_cut_gzip_file_and_the_input_as_output_lose_nothing(beamgrid, tmp_path):
    path = write_events(tmp_path / "in.lhe")
    text = path.read_text()
    (tmp_path / "cut.gz").write_bytes(gzip.compress(text.encode())[:-5])
    assert (
        "cut.gz" in beamgrid("lhe", "fcce240ll", tmp_path / "cut.gz", "-o", path, status=2).stderr
    )
    assert "also the input" in beamgrid("lhe", "fcce240ll", path, "-o", path, status=2).stderr
    assert path.read_text() == text


def test_what_makes_y_doubtful_draws_a_warning(beamgrid, grid, tmp_path):
    path = write_events(tmp_path / "in.lhe")
    assert "energy spread" in beamgrid("lhe", grid("spread"), path, "-o", "-").stderr
    path.write_text(with_card(path.read_text(), "isronlyll\t= pdlabel"))
    assert "another grid" in beamgrid("lhe", "fcce240ll", path, "-o", "-").stderr


def test_memory_does_not_grow_with_the_file(program):
    x = np.linspace(0.9, 1, 1000)
    head, _, rest = events_text(x, x).partition("</init>\n")
    events = rest.removesuffix("</LesHouchesEvents>\n").encode()
    command = [program, "lhe", "fcce240ll", "-", "-o", os.devnull, "--photons"]
    peaks = []
    with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
        process.stdin.write(f"{head}</init>\n".encode())
        for thousands in (20, 100):
            for _ in range(thousands):
                process.stdin.write(events)
            with open(f"/proc/{process.pid}/status") as status:
                peaks += [int(line.split()[1]) for line in status if line.startswith("VmHWM")]
        process.stdin.write(b"</LesHouchesEvents>\n")
    assert process.returncode == 0
    # In kB. The further events are 50 MB.
    assert peaks[1] - peaks[0] < 5000
