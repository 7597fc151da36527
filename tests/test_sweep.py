"""Sweeps from a cell and the command line. Slurm is a mock here; qlib/sweep's own tests start a real one."""

import os
import subprocess

import pytest

from support import eventually, expect_gone

MOCK = """#!/bin/sh
cd "${0%/*}"
echo "${0##*/}" >>calls
case ${0##*/} in
scontrol) echo "MaxArraySize = 1001" ;;
squeue) cat queue ;;
sbatch)
    printf '%s\\n' "$@" >arguments
    echo "$(sed -n 's/^--job-name=//p' arguments)|7|0|PENDING|Priority" >queue ;;
esac
"""

SWEEP = """
spec := sweep.Spec{Instances: []*cvrp.Instance{cvrp.P2()}, Depths: []int{1, 2}}
sweep.Run(ctx, spec, sweep.Options{Dir: "out", Slurm: &sweep.Slurm{Tasks: 1}})
"""


@pytest.fixture
def slurm(tmp_path, monkeypatch):
    folder = tmp_path / "slurm"
    folder.mkdir()
    for name in "sbatch", "squeue", "scontrol", "scancel":
        (folder / name).write_text(MOCK)
        (folder / name).chmod(0o755)
    (folder / "calls").touch()
    monkeypatch.setenv("PATH", f"{folder}:{os.environ['PATH']}")
    return folder


def calls(slurm, name):
    return (slurm / "calls").read_text().split().count(name)


def wait_in_queue(kernel, slurm):
    looks = calls(slurm, "squeue")
    run = kernel.send(SWEEP)
    eventually(lambda: calls(slurm, "squeue") >= looks + 2, "the sweep to wait")
    return run


def test_stop_cancels_the_jobs(slurm, start_kernel):
    kernel = start_kernel()
    run = wait_in_queue(kernel, slurm)
    kernel.ask_control("interrupt_request")
    kernel.finish(run).failure()
    eventually(lambda: calls(slurm, "scancel") == 1, "scancel")


def test_jobs_outlive_the_kernel_and_are_found_again(slurm, start_kernel):
    kernel = start_kernel()
    wait_in_queue(kernel, slurm)
    processes = kernel.processes
    kernel.manager.shutdown_kernel()  # which interrupts first, as a restart does
    expect_gone(processes)

    kernel = start_kernel()
    run = wait_in_queue(kernel, slurm)
    script = (slurm / "arguments").read_text().splitlines()[-3:]
    subprocess.run(["sh", *script], env={"SLURM_ARRAY_TASK_ID": "0"}, check=True)
    shown = kernel.finish(run).succeeded().result
    assert shown["text/plain"].startswith("2 runs; instance P2")
    assert "<table" in shown["text/html"]
    assert (calls(slurm, "sbatch"), calls(slurm, "scancel")) == (1, 0)


def test_a_run_that_cannot_be_written_is_not_called_stored(binary, tmp_path):
    (tmp_path / "a.json").write_text('{"capacity": 1, "demands": [0, 1], "coordinates": [[0, 0], [1, 1]]}')
    (tmp_path / "spec.json").write_text('{"instances": ["a.json"]}')
    command = ["sh", "-c", 'ulimit -f 0; exec "$0" sweep spec.json --out out', binary]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 1
    assert "cannot write" in done.stderr
    assert "are stored" not in done.stderr
    assert not list((tmp_path / "out" / "runs").iterdir())
