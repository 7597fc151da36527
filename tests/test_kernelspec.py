"""`qonvoy install` puts the kernel where Jupyter looks, and `uninstall` takes it away."""

import json
import sys

import pytest
from jupyter_client.kernelspec import KernelSpecManager

from support import call, files_under, script

LIST_KERNELS = [script("jupyter-kernelspec"), "list", "--json", "--log-level=ERROR"]


@pytest.mark.parametrize("variable", ["HOME", "XDG_DATA_HOME", "JUPYTER_DATA_DIR", "JUPYTER_PLATFORM_DIRS"])
def test_jupyter_finds_a_kernel_that_was_installed_with_no_python(binary, tmp_path, variable):
    env = {"PATH": "", "HOME": str(tmp_path / "home"), variable: str(tmp_path / "my folder")}
    (tmp_path / "home").mkdir()  # or IPython warns, in the midst of the JSON
    call(binary, "install", env=env)

    found = json.loads(call(*LIST_KERNELS, env=env))["kernelspecs"]["qonvoy"]
    assert found["resource_dir"].startswith(str(tmp_path))
    assert (found["spec"]["display_name"], found["spec"]["language"]) == ("Go (Qonvoy)", "go")

    call(found["spec"]["argv"][0], "uninstall", env=env)
    assert files_under(tmp_path) == []
    assert "not installed" in call(binary, "uninstall", env=env)


def test_sys_prefix_is_that_of_the_python_on_the_path(binary, tmp_path):
    call(sys.executable, "-m", "venv", "--without-pip", tmp_path / "env")
    call(binary, "install", "--sys-prefix", env={"PATH": str(tmp_path / "env" / "bin")})
    assert (tmp_path / "env/share/jupyter/kernels/qonvoy/kernel.json").exists()


def test_a_folder_that_cannot_be_made_is_named(binary, tmp_path):
    (tmp_path / "a file").touch()
    assert "a file" in call(binary, "install", "--prefix", tmp_path / "a file", status=1)


def test_an_upgrade_does_not_disturb_a_running_kernel(binary, tmp_path, start_kernel):
    call(binary, "install", "--prefix", tmp_path)
    kernel = start_kernel(kernel_spec_manager=KernelSpecManager(kernel_dirs=[str(tmp_path / "share/jupyter/kernels")]))
    kernel.ok("kept := 42")
    assert kernel.processes[0].exe().startswith(str(tmp_path))

    call(binary, "install", "--prefix", tmp_path)
    assert kernel.value("kept") == "42"

    assert "lost" in kernel.execute("var mu sync.Mutex\nmu.Unlock()").failure()
    assert kernel.value("6 * 7") == "42", "a new worker starts although the kernel's file was replaced"
