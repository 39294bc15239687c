"""CPack's packages, unpacked outside the checkout."""

import re
import shutil

import pytest


@pytest.fixture
def pack(run, build_dir, tmp_path):
    def pack(generator, pattern):
        folder = tmp_path / "packages"
        run("cpack", "-G", generator, "--config", build_dir / "CPackConfig.cmake", "-B", folder)
        (package,) = folder.glob(pattern)
        return package

    return pack


@pytest.fixture
def check_prefix(check_command, check_example, compile_against, run):
    def check(prefix):
        check_command(prefix / "bin/beamgrid", prefix)
        example = prefix / "share/doc/beamgrid/examples/c/endpoint.c"
        check_example(run(compile_against(prefix, example)).stdout)

    return check


@pytest.mark.slow
def test_tarball_works_anywhere(pack, check_prefix, run, tmp_path):
    prefix = tmp_path / "opt"
    prefix.mkdir()
    run("tar", "-xzf", pack("TGZ", "*.tar.gz"), "-C", prefix, "--strip-components=1")
    check_prefix(prefix)


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="there is no dpkg-shlibdeps")
@pytest.mark.slow
def test_deb_depends_on_every_library_it_loads(pack, check_prefix, run, tmp_path):
    package = pack("DEB", "*.deb")
    run("dpkg-deb", "--extract", package, tmp_path / "root")
    prefix = tmp_path / "root/usr"
    check_prefix(prefix)

    field = run("dpkg-deb", "--field", package, "Depends").stdout
    depends = {entry.split()[0] for entry in field.split(",")}
    dynamic = run("readelf", "-d", prefix / "bin/beamgrid", *prefix.rglob("libbeamgrid.so")).stdout
    for library in set(re.findall(r"Shared library: \[(.*)\]", dynamic)):
        owners = run("dpkg", "--search", f"*/{library}").stdout.splitlines()
        assert depends & {owner.split(":")[0] for owner in owners}, library
    assert not [name for name in depends if name.endswith("-dev")]
