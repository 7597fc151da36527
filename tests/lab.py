"""Drives a real JupyterLab in headless Chromium. It needs Playwright, and finds kernels as Jupyter does."""

import contextlib
import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import quote

import psutil
from playwright.sync_api import expect, sync_playwright

from support import PATIENCE, eventually, family, listens

THEMES = {"light": "JupyterLab Light", "dark": "JupyterLab Dark"}
QUIET_CHROMIUM = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def find_chromium():
    names = "chromium", "chromium-browser", "google-chrome"
    return next(filter(None, map(shutil.which, names)), None)


def write_settings(folder, theme):
    for plugin, values in {
        "apputils-extension/themes": {"theme": THEMES[theme]},
        "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
        "docmanager-extension/plugin": {"autosave": False},
        "notebook-extension/tracker": {"windowingMode": "none"},  # so that every cell is in the page
    }.items():
        path = folder / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))


def write_page_config(folder):
    folder.mkdir(parents=True)
    config = {"buildCheck": False, "buildAvailable": False, "disabledExtensions": {"jupyterlab-jupytext": True}}
    (folder / "page_config.json").write_text(json.dumps(config))


@contextlib.contextmanager
def serving(folder, theme):
    """Run a server for a folder, with none of the user's settings, and give its address and its token."""
    with tempfile.TemporaryDirectory() as scratch:
        home, token = Path(scratch), secrets.token_hex()
        write_settings(home / "settings", theme)
        write_page_config(home / "config" / "labconfig")
        env = {
            **os.environ,
            "JUPYTER_TOKEN": token,
            "JUPYTER_CONFIG_DIR": str(home / "config"),
            "JUPYTER_RUNTIME_DIR": str(home / "runtime"),
            "JUPYTERLAB_SETTINGS_DIR": str(home / "settings"),
            "JUPYTERLAB_WORKSPACES_DIR": str(home / "workspaces"),
        }
        argv = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0"]
        argv += ["--expose-app-in-browser", "--LabApp.extension_manager=readonly", f"--ServerApp.root_dir={folder}"]
        argv += ["--ServerApp.jpserver_extensions=jupyter_lsp=False"]
        log = home / "log"
        with log.open("w") as out:
            server = subprocess.Popen(argv, env=env, stdin=subprocess.DEVNULL, stdout=out, stderr=out)

        def address():
            assert server.poll() is None, "JupyterLab has ended"
            for path in home.glob("runtime/jpserver-*.json"):
                with contextlib.suppress(ValueError):  # half written
                    announced = json.loads(path.read_text())
                    return listens(announced["port"]) and announced["url"]
            return None

        try:
            yield eventually(address, "JupyterLab to start", patience=2 * PATIENCE), token
        finally:
            with contextlib.suppress(psutil.NoSuchProcess):
                for process in family(server.pid):
                    with contextlib.suppress(psutil.NoSuchProcess):
                        process.kill()
            server.wait()
            print(log.read_text(), end="")  # pytest shows it if the test failed


@contextlib.contextmanager
def open_lab(folder, theme="light", size=(1200, 900)):
    """Give a Lab that shows the launcher of a folder."""
    with serving(folder, theme) as (url, token), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET_CHROMIUM)
        with contextlib.closing(browser):
            page = browser.new_page(viewport={"width": size[0], "height": size[1]})
            page.set_default_timeout(PATIENCE * 1000)
            expect.set_options(timeout=PATIENCE * 1000)
            page.goto(f"{url}lab?token={quote(token)}")
            yield Lab(page)


class Lab:
    """A page of JupyterLab. Its methods act on the notebook in front."""

    def __init__(self, page):
        self.page = page
        self.await_page()

    @property
    def notebook(self):
        front = self.page.evaluate("jupyterapp.shell.currentWidget.id")
        return self.page.locator(f'.jp-NotebookPanel[id="{front}"]')

    @property
    def code_cells(self):
        return self.notebook.locator(".jp-CodeCell")

    @property
    def errors(self):
        return self.notebook.locator('[data-mime-type="application/vnd.jupyter.stderr"]')

    def await_page(self):
        self.page.wait_for_function("window.jupyterapp")
        self.page.evaluate("async () => { await jupyterapp.restored }")
        expect(self.page.locator("#jupyterlab-splash")).to_have_count(0)

    def command(self, name, **args):
        """Start one of JupyterLab's commands. It is not awaited, since it may ask a question."""
        self.page.evaluate("([name, args]) => { jupyterapp.commands.execute(name, args) }", [name, args])

    def press(self, command):
        """Click a button of the notebook's toolbar."""
        self.notebook.locator(f'.jp-Toolbar [data-command="{command}"]').click()

    def confirm(self):
        self.page.locator(".jp-Dialog .jp-mod-accept").click()

    def await_idle(self):
        self.page.wait_for_function("""() => {
            const kernel = jupyterapp.shell.currentWidget?.sessionContext?.session?.kernel
            return kernel?.connectionStatus === 'connected' && kernel.status === 'idle'
        }""")

    def launch(self, kernel):
        """Make a notebook by clicking a kernel's card in the launcher."""
        self.page.locator('.jp-LauncherCard[data-category="Notebook"]', has_text=kernel).click()
        self.await_idle()

    def open(self, path):
        self.command("docmanager:open", path=path)
        self.page.wait_for_function(
            "path => (context => context?.path === path && context.isReady)(jupyterapp.shell.currentWidget?.context)",
            arg=path,
        )
        self.await_idle()

    def reload(self):
        self.page.reload()
        self.await_page()
        self.await_idle()

    def save(self):
        self.page.evaluate("async () => { await jupyterapp.shell.currentWidget.context.save() }")

    def run_all(self):
        """Run every cell, and return whether none failed."""
        return self.page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")

    def type(self, code):
        """Put code in a new cell at the end, and return that cell with the cursor after the code."""
        count = self.code_cells.count()
        self.notebook.locator(".jp-Notebook-footer").click()
        cell = self.code_cells.nth(count)
        cell.locator(".cm-content").click()
        self.page.keyboard.insert_text(code)
        expect(cell.locator(".cm-content")).to_contain_text(code.splitlines()[-1])
        return cell

    def run(self, code):
        """Start code in a new cell, and return where its outputs come."""
        cell = self.type(code)
        self.page.keyboard.press("Control+Enter")
        return cell.locator(".jp-Cell-outputArea")

    def slider(self, label):
        return self.notebook.locator(".widget-slider").filter(has=self.page.get_by_text(label, exact=True))

    def drag(self, label, fraction):
        """Drag a slider to a fraction of its length, which may be past its ends."""
        self.slider(label).locator(".noUi-handle").hover()
        track = self.slider(label).locator(".noUi-base").bounding_box()
        self.page.mouse.down()
        self.page.mouse.move(track["x"] + fraction * track["width"], track["y"], steps=10)
        self.page.mouse.up()
