"""The installed library is a good guest in another program."""

import re
from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def library(installed):
    found = list(installed.rglob("libbeamgrid.so"))
    if not found:
        pytest.skip("the library is static")
    return found[0]


def test_soname_and_dependencies(library, run):
    dynamic = run("readelf", "-d", library).stdout
    assert "soname: [libbeamgrid.so.0]" in dynamic
    needed = re.findall(r"Shared library: \[(.*?)\.so", dynamic)
    runtime = {"libc", "libm", "libdl", "libpthread", "libstdc++", "libgcc_s"}
    others = [name for name in needed if name not in runtime and not name.startswith("ld-")]
    assert [name[:7] for name in others] == ["libhdf5"]


def test_exports_only_the_public_interface(library, installed, run):
    public = "".join(path.read_text() for path in (installed / "include/beamgrid").iterdir())
    lines = run("nm", "-DC", "--defined-only", library).stdout.splitlines()
    symbols = [line.split(maxsplit=2)[2] for line in lines]
    for symbol in symbols:
        name = re.sub(r"^.* for |[\[(].*", "", symbol)
        assert name.startswith(("beamgrid_", "beamgrid::")), symbol
        assert "detail" not in name
        if not name.startswith("beamgrid_f77_"):
            assert all(re.search(rf"\b{word}\b", public) for word in re.findall(r"\w+", name)), name
    assert set(re.findall(r"BEAMGRID_API [^(;]*\b(beamgrid_\w+)\(", public)) <= set(symbols)


@pytest.mark.parametrize("compiler", ["cc -std=c99 -xc", "c++ -std=c++17 -xc++"])
@pytest.mark.slow
def test_each_header_stands_alone(compiler, installed, run):
    strict = ["-Wall", "-Wextra", "-Wshadow", "-pedantic-errors", "-Werror", "-fsyntax-only"]
    headers = list((installed / "include/beamgrid").glob("*.h*" if "++" in compiler else "*.h"))
    assert headers
    for header in headers:
        source = f"#include <beamgrid/{header.name}>\nint main(void) {{ return 0; }}\n"
        run(*compiler.split(), *strict, f"-I{installed}/include", "-", input=source)


def test_no_installed_text_names_the_checkout(installed, root):
    for path in [*installed.rglob("*.cmake"), *installed.rglob("*.pc")]:
        assert str(root) not in path.read_text(), path


def test_a_host_keeps_its_hdf5_handler_and_files(installed, compile_against, run, tmp_path):
    grid = next(installed.rglob("fcce240ll.h5"))
    (tmp_path / "cut.h5").write_bytes(grid.read_bytes()[:3000])
    hdf5 = run("pkg-config", "--cflags", "--libs", "hdf5").stdout.split()
    result = run(compile_against(installed, HERE / "hdf5_host.c", *hdf5), grid, cwd=tmp_path)
    assert result.stdout + result.stderr == ""
