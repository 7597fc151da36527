"""Paths, commands and processes, for all the tests."""

import contextlib
import os
import socket
import subprocess
import sysconfig
import time
from pathlib import Path

import psutil
import pytest

ROOT = Path(__file__).resolve().parent.parent

# Seconds to wait for what should come at once. It is there to end a hang, so it allows for a loaded machine.
PATIENCE = 60


def lacking(reason):
    """Skip the test, or fail it when CI=true, so that CI cannot pass by skipping."""
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


def shared(name):
    """Return a path in the folder of reference data, which lies beside the checkout."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        lacking(f"reference data is absent: {path}")
    return path


def script(name):
    """Return the path of a command that pip installed for the tests."""
    return Path(sysconfig.get_path("scripts"), name)


def call(*argv, status=0, **options):
    """Run a command, check its exit status, and return its stdout and stderr together."""
    done = subprocess.run(
        argv, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options
    )
    assert done.returncode == status, done.stdout
    return done.stdout


def files_under(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir())


def eventually(condition, what, patience=PATIENCE):
    """Wait until condition returns something true, and return that."""
    deadline = time.monotonic() + patience
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return value


def listens(port):
    """Tell whether a port on loopback takes connections. Jupyter announces its own before it does."""
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def family(pid):
    """Return a process and then its descendants."""
    process = psutil.Process(pid)
    return [process, *process.children(recursive=True)]


def is_alive(process):
    # In a container, nobody may ever collect an orphan's exit status.
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def expect_gone(processes):
    try:
        eventually(lambda: not any(map(is_alive, processes)), f"the end of {processes}", patience=20)
    finally:
        for process in filter(is_alive, processes):
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
