"""The host's release archive works where there is no Go and no checkout."""

import hashlib
import json
import tarfile

import pytest

import tour
from support import ROOT, call, lacking

VERSION = "v0.0.0-test"


@pytest.mark.timeout(900)
def test_the_archive_installs_and_runs_the_tour(tmp_path):
    if not (ROOT / ".git").exists():
        lacking("the checkout is not a git repository")
    host = "/".join(call("go", "env", "GOHOSTOS", "GOHOSTARCH").split())
    call(ROOT / "release.sh", "-o", "my dist", "--version", VERSION, host, cwd=tmp_path)
    (archive,) = (tmp_path / "my dist").glob("*.tar.gz")
    checksum = hashlib.sha256(archive.read_bytes()).hexdigest()
    assert archive.with_name("SHA256SUMS").read_text() == f"{checksum}  {archive.name}\n"

    with tarfile.open(archive) as packed:
        assert {member.uid for member in packed} == {0}
    call("tar", "-xzf", archive, cwd=tmp_path)
    folder = tmp_path / archive.name.removesuffix(".tar.gz")
    assert (folder / "LICENSE").read_text() == (ROOT / "LICENSE").read_text()
    assert VERSION in (folder / "INSTALL.txt").read_text()
    notices = (folder / "THIRD-PARTY-NOTICES.txt").read_text()
    linked = [
        line.split()[1:3] for line in call("go", "version", "-m", folder / "qonvoy").splitlines() if "\tdep\t" in line
    ]
    assert len(linked) > 10
    for module, version in linked:
        assert f"{module} {version}: " in notices
    assert "SIL OPEN FONT LICENSE" in notices

    home = tmp_path / "my home"
    user = {"cwd": folder, "env": {"HOME": str(home), "PATH": str(home / "bin")}}
    call("./qonvoy", "install", "--bin", home / "bin", **user)
    (folder / "qonvoy").unlink()
    (spec,) = home.rglob("kernel.json")
    assert call(json.loads(spec.read_text())["argv"][0], "version", **user).split()[1] == VERSION
    tour.check("qonvoy", tour.TOUR, **user)


def test_an_unknown_platform_is_refused(tmp_path):
    assert "linux/amd64" in call(ROOT / "release.sh", "-o", "dist", "plan9/386", cwd=tmp_path, status=1)
    assert not (tmp_path / "dist").exists()
