"""./install.sh, from a fresh clone into an empty home folder."""

import contextlib
import json
import os
import secrets
import shutil
import subprocess
import sys
import urllib.request
from pathlib import Path

import pytest

import tour
from support import PATIENCE, ROOT, call, eventually, expect_gone, family, files_under, lacking, listens, script

# Each may have to compile everything, or to download JupyterLab.
INSTALL_PATIENCE = 900
pytestmark = pytest.mark.timeout(INSTALL_PATIENCE)


def write_script(path, body):
    path.unlink(missing_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)


class User:
    """A new account that has Go and Python and no JupyterLab. It shares only our caches and download settings."""

    def __init__(self, folder):
        self.home = folder / "my home"
        self.bin = folder / "tools"
        self.checkout = folder / "my clone"
        self.command = self.home / ".local/bin/qonvoy"
        self.private_lab = self.home / ".local/share/qonvoy/lab"
        self.home.mkdir()
        self.bin.mkdir()
        if not (ROOT / ".git").exists():
            lacking("the checkout is not a git repository")
        call("git", "clone", "--quiet", ROOT, self.checkout)
        write_script(self.bin / "jupyter-lab", "exit 127")
        (self.bin / "python3").symlink_to(Path(sys.executable).resolve())

        ours = ("JUPYTER", "XDG_", "VIRTUAL_ENV", "CONDA_", "PYTHON")
        self.env = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        self.env.update(json.loads(call("go", "env", "-json", "GOCACHE", "GOMODCACHE", "GOPATH", "GOENV", cwd=ROOT)))
        self.env.setdefault("PIP_CACHE_DIR", str(ROOT / ".cache" / "pip"))
        for config in Path.home() / ".config/pip/pip.conf", Path.home() / ".pip/pip.conf":
            if config.exists():
                self.env.setdefault("PIP_CONFIG_FILE", str(config))
        self.env.update(
            HOME=str(self.home),
            PATH=f"{self.bin}{os.pathsep}{os.environ['PATH']}",
            PIP_COMPILE="0",  # compiling all of JupyterLab ahead takes longer than installing it
            QONVOY_GET_PIP_URL=(folder / "get-pip.py").as_uri(),
        )

    def run(self, *argv, **options):
        return call(*argv, cwd=self.home, env=self.env, **options)

    def install(self, *args, **options):
        return self.run(self.checkout / "install.sh", *args, **options)


@pytest.fixture
def user(tmp_path):
    return User(tmp_path)


def test_the_kernel_runs_the_tour_with_no_checkout_and_no_go(user):
    output = user.install()
    assert str(user.command) in output
    assert "PATH" in output
    assert call("git", "status", "--porcelain", "--ignored", cwd=user.checkout) == ""
    assert "CGO_ENABLED=0" in call("go", "version", "-m", user.command)

    shutil.copytree(user.checkout / "notebooks", user.home / "notebooks")
    shutil.rmtree(user.checkout)
    user.env = {"HOME": str(user.home), "PATH": str(user.command.parent)}
    user.run(script("jupyter-execute"), "--output=fresh", tour.TOUR)
    tour.check("qonvoy", "notebooks/fresh.ipynb", cwd=user.home, env=user.env)

    user.run("qonvoy", "uninstall")
    assert [name for name in files_under(user.home) if "qonvoy" in name] == []


@contextlib.contextmanager
def serving_lab(user):
    """Run `./install.sh lab`, and give a function that calls the server and returns the response."""
    token, runtime, log = secrets.token_hex(), user.home / "runtime", user.home / "lab.log"
    with log.open("w") as output:
        server = subprocess.Popen(
            [user.checkout / "install.sh", "lab", "--no-browser", "--ip=127.0.0.1", "--port=0"],
            env={**user.env, "JUPYTER_TOKEN": token, "JUPYTER_RUNTIME_DIR": str(runtime)},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        eventually(lambda: server.poll() is not None or "Control-C" in log.read_text(), "the server", INSTALL_PATIENCE)
        assert server.poll() is None
        port = json.loads((runtime / f"jpserver-{server.pid}.json").read_text())["port"]
        eventually(lambda: listens(port), "the server's port")

        def request(path, body=None):
            data = body and json.dumps(body).encode()
            message = urllib.request.Request(
                f"http://127.0.0.1:{port}{path}", data, {"Authorization": f"token {token}"}
            )
            return opener.open(message, timeout=PATIENCE)

        yield request
    finally:
        print(log.read_text())
        if server.poll() is None:
            processes = family(server.pid)
            server.terminate()
            expect_gone(processes)
        server.wait()


def test_lab_serves_the_tour_from_a_private_environment(user):
    # What a run leaves if it is interrupted while pip works.
    (user.private_lab / "bin").mkdir(parents=True)
    write_script(user.private_lab / "bin" / "jupyter-lab", "exit 1")

    with serving_lab(user) as request:
        with request("/") as page:
            assert "/lab/tree/01-tour.ipynb" in page.url
            assert b"<title>JupyterLab" in page.read()
        notebook = json.load(request("/api/contents/01-tour.ipynb"))["content"]
        name = notebook["metadata"]["kernelspec"]["name"]
        listed = json.load(request("/api/kernelspecs"))["kernelspecs"][name]
        assert listed["spec"]["display_name"] == "Go (Qonvoy)"
        assert request(listed["resources"]["logo-64x64"]).read().startswith(b"\x89PNG")
        kernel = json.load(request("/api/kernels", {"name": name}))
        eventually(lambda: "Kernel started: " + kernel["id"] in (user.home / "lab.log").read_text(), "the kernel")

    assert "Making a Python environment" not in user.install("lab", "--version")


@pytest.fixture
def echoing_lab(user):
    write_script(user.bin / "jupyter-lab", r'printf "[%s]" "$@"')


@pytest.mark.usefixtures("echoing_lab")
def test_lab_uses_the_users_own_jupyterlab_and_passes_arguments_on(user):
    output = user.install("lab", "--browser=my browser")
    assert f"[--ServerApp.root_dir={user.checkout}/notebooks]" in output
    assert output.endswith("[--browser=my browser]")
    assert not user.private_lab.exists()

    (user.home / "my work").mkdir()
    output = user.install("lab", "my work")
    assert output.endswith("[my work]")
    assert "01-tour" not in output


def test_a_python_with_no_ensurepip_and_no_pip_gets_pip(user, tmp_path):
    call(sys.executable, "-m", "venv", tmp_path / "donor")
    (pip,) = (tmp_path / "donor").glob("lib/*/site-packages/pip")
    (tmp_path / "get-pip.py").write_text(
        f"import shutil, site; shutil.copytree({str(pip)!r}, site.getsitepackages()[0] + '/pip')"
    )
    call(sys.executable, "-m", "venv", "--without-pip", tmp_path / "bare")
    write_script(user.bin / "python3", f'exec "{tmp_path}/bare/bin/python" "$@"')
    (tmp_path / "ensurepip.py").write_text("raise ImportError")
    user.env["PYTHONPATH"] = str(tmp_path)

    make = ["bash", "-euc", '. "$0"; python_env "$HOME/env" six v1 six', user.checkout / "scripts/common.sh"]
    assert "has no pip" in user.run(*make)
    user.run(user.home / "env/bin/python", "-c", "import six")

    shutil.rmtree(user.home / "env")
    (tmp_path / "get-pip.py").unlink()
    assert "apt install python3-venv" in user.run(*make, status=1)


def test_a_go_that_is_too_old_is_told_what_to_do(user):
    manifest = user.checkout / "go.mod"
    manifest.write_text("module qonvoy\n\ngo 1.999.0\n")
    user.env["GOTOOLCHAIN"] = "local"
    output = user.install(status=1)
    assert "needs Go 1.999.0" in output
    assert "GOTOOLCHAIN=auto" in output
    assert not user.command.parent.exists()


def test_a_newer_go_is_asked_for_the_tested_one(user):
    offline_go = 'case $1 in env) echo go1.99.0 ;; version) echo "no $GOTOOLCHAIN" >&2 && exit 1 ;; esac'
    write_script(user.bin / "go", offline_go)
    output = user.install(status=1)
    assert "no go1.26." in output
    assert "could not fetch" in output
    assert not user.command.parent.exists()


def test_an_unknown_argument_installs_nothing(user):
    assert "Usage" in user.install("--lab", status=2)
    assert files_under(user.home) == []
