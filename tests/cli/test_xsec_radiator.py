"""Cross sections with the radiator: its scale, its variations, and the values of other programs."""

import csv
import json

import pytest

Z = "--sigma", "41540*2.4952^2*s/((s-91.1876^2)^2+(s*2.4952/91.1876)^2)"


@pytest.fixture(scope="module")
def xsec(beamgrid):
    return lambda *arguments: json.loads(beamgrid("xsec", *arguments, "--json").stdout)


@pytest.fixture(scope="module")
def radiator(beamgrid, tmp_path_factory):
    path = tmp_path_factory.mktemp("radiator") / "z.h5"
    changes = "--isr", "radiator", "--set", "nodes.mu=[20,200]"
    beamgrid("build", "fccee-z-2025", *changes, "-o", path)
    return path


def rows_of(shared, name):
    with (shared / "reference" / name).open() as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def folded(xsec, shared):
    """The result for each row of radiator-xsec.csv and each choice of pairs."""
    cases = {}
    for row in rows_of(shared, "radiator-xsec.csv"):
        cases.setdefault((row["case"], row["beam"], row["sigma"], row["min_mass"]), []).append(row)
    results = {}
    for (case, beam, sigma, cut), rows in cases.items():
        lepton = f"beams.lepton={'muon' if beam == 'mu' else 'electron'}"
        asked = "--sigma", sigma, "--min-mass", cut, "--sqrt-s", ",".join(r["sqrt_s"] for r in rows)
        for pairs in ("none", "leptons", "all"):
            changes = "--isr", "radiator", "--set", lepton, "--set", f"isr.pairs={pairs}"
            found = xsec("isronlyll", *changes, *asked)
            for row, result in zip(rows, found.get("scan", [found]), strict=True):
                results[case, beam, row["sqrt_s"], pairs] = result["full"]
    return lambda row, pairs: results[row["case"], row["beam"], row["sqrt_s"], pairs]


@pytest.mark.slow
def test_the_reference_with_isr_alone(folded, shared):
    rows = rows_of(shared, "radiator-xsec.csv")
    worst = max(
        abs(folded(row, pairs) / float(row[pairs]) - 1)
        for row in rows
        for pairs in ("none", "leptons", "all")
    )
    print(f"{worst:.1e}")
    assert worst < 1e-6


@pytest.mark.slow
@pytest.mark.parametrize(
    ("peer", "pairs", "tolerance", "exceptions"),
    [
        ("kksem_305", "none", 5e-5, {}),
        ("zfitter_photons_yfs", "none", 5e-5, {}),
        ("zfitter_photons", "none", 8e-5, {}),
        ("zfitter_default", "all", 2.5e-4, {"z": 1.2e-4}),
        ("zfitter_jms", "all", 7e-4, {}),
        ("isrsolver", "all", 4e-4, {}),
        ("dispersive", "all", 1e-4, {"mumu-return": 4e-4, "jpsi-return": 4e-4}),
    ],
)
def test_other_programs(folded, shared, peer, pairs, tolerance, exceptions):
    rows = [row for row in rows_of(shared, "radiator-peers.csv") if row[peer]]
    if peer == "isrsolver":  # It has electron pairs only.
        rows = [row for row in rows if float(row["sqrt_s"]) < 11]
    misses = [abs(float(row[peer]) / folded(row, pairs) - 1) for row in rows]
    print(f"{peer}: {max(misses):.1e}")
    for row, miss in zip(rows, misses, strict=True):
        returns = row["case"] == "jpsi" and float(row["sqrt_s"]) > 3.5
        assert miss < exceptions.get("jpsi-return" if returns else row["case"], tolerance), row


@pytest.mark.slow
def test_the_reference_with_beams(xsec, shared):
    for row in rows_of(shared, "radiator-beams.csv"):
        asked = [f"--{key.replace('_', '-')}={row[key]}" for key in ("sqrt_s", "sigma", "min_mass")]
        result = xsec(
            row["grid"], "--isr", "radiator", "--set", f"isr.pairs={row['pairs']}", *asked
        )
        for key in ("isr", "full"):
            print(f"{key}: {abs(result[key] / float(row[key]) - 1):.1e}")
            assert result[key] == pytest.approx(float(row[key]), rel=2e-6)


def test_the_scale_is_the_mass_by_default(beamgrid, xsec, radiator):
    asked = radiator, *Z, "--min-mass", 60
    default, fixed = xsec(*asked), xsec(*asked, "--mu", 91.2)
    assert default["full"] == xsec(*asked, "--mu", "shat")["full"] and not default["warnings"]
    assert 1e-5 < abs(fixed["full"] / default["full"] - 1) < 1e-3
    assert "Leave out --mu" in fixed["warnings"][0]
    row = beamgrid("spectrum", radiator, "--bins", "60:80:1").stdout.split()[1].split(",")
    window = xsec(radiator, "--sigma", "s<80^2", "--min-mass", 60)["full"]
    assert float(row[3]) == pytest.approx(window, rel=1e-8)


def test_masses_below_the_scales_count_only_if_they_matter(beamgrid, xsec, radiator):
    steep = radiator, "--sigma", "(s/91^2)^8"
    assert xsec(*steep)["full"] == pytest.approx(xsec(*steep, "--min-mass", 20)["full"], rel=1e-10)
    assert "--min-mass of 20 or more" in beamgrid("xsec", radiator, "--sigma", 1, status=2).stderr
    assert "only a rough" in beamgrid("spectrum", radiator, "--bins", "10:90:8").stderr


@pytest.mark.slow
def test_vary(xsec, radiator):
    asked = *Z, "--min-mass", 60, "--vary"
    own, ll = xsec(radiator, *asked), xsec("fccee-z-2025", *asked)
    assert ll["variations"]["isr_model"]["full"] == pytest.approx(own["full"], rel=1e-7)
    assert not [name for name in own["variations"] if name.startswith("scale")]
    assert "scale" in own["variations_left_out"]
    assert own["variations"]["isr_pairs"]["shift"] / own["full"] == pytest.approx(5.5e-4, abs=2e-5)


def test_components_are_shown_on_request(beamgrid):
    asked = "xsec", "ilc-250-2017", "--process", "zh"
    assert "delta, delta" not in beamgrid(*asked).stdout
    assert "0 delta, delta" in beamgrid(*asked, "--components").stdout
