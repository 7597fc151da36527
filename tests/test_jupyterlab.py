"""The kernel in a real JupyterLab, used with the mouse and the keyboard."""

import re

import nbformat
import pytest

import tour
from support import ROOT, lacking

pytest.importorskip("playwright", reason="the pinned JupyterLab and Playwright need Python 3.10")

from playwright.sync_api import expect

from lab import find_chromium, open_lab

KERNEL = "Go (Qonvoy)"
TOUR = "01-tour.ipynb"
GAMMA, BETA = "\N{GREEK SMALL LETTER GAMMA}", "\N{GREEK SMALL LETTER BETA}"

PANEL = """widget.Interact(ctx, func(_ context.Context, x float64, n int, how string, on bool) (any, error) {
    for fmt.Println("drawing"); how != "well"; {}
    return fmt.Sprint("drawn ", x, n, on), nil
}, widget.Slider{Label: "x", Min: -math.Pi, Max: math.Pi, Value: -1.5}, widget.IntSlider{Label: "<b>$n$</b>"},
widget.Dropdown{Label: "how", Options: []string{"well", "<i>for ever</i>"}}, widget.Checkbox{Label: "on"})"""


@pytest.fixture
def folder(installed, tmp_path):
    """A folder that holds the tour, without its outputs."""
    if not find_chromium():
        lacking("chromium is not on the PATH")
    notebook = nbformat.read(ROOT / "notebooks" / TOUR, as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    nbformat.write(notebook, tmp_path / TOUR)
    return tmp_path


def complete_and_open_help(lab):
    keyboard = lab.page.keyboard
    cell = lab.type("cvrp.Solve")
    keyboard.press("Tab")
    lab.page.locator(".jp-Completer-item", has_text="SolveExact").first.click()
    expect(cell.locator(".cm-content")).to_have_text("cvrp.SolveExact")
    keyboard.press("Shift+Tab")
    expect(lab.page.locator(".jp-Tooltip")).to_contain_text(re.compile(r"func .*SolveExact\(ctx"))
    keyboard.press("Escape")


def stop_a_loop(lab):
    loop = lab.run('kept := 6 * 7; for fmt.Println("started"); ; {}')
    expect(loop).to_contain_text("started")
    lab.press("notebook:interrupt-kernel")
    expect(loop).to_contain_text("Interrupted")
    expect(lab.run("kept")).to_contain_text("42")


def use_every_control(lab):
    panel = lab.run(PANEL)
    expect(lab.slider("x")).to_contain_text(re.compile(r"1\.5$"))
    expect(panel).to_contain_text("drawn -1.5 0 false")
    lab.drag("<b>$n$</b>", 1.1)
    panel.get_by_role("checkbox").check()
    expect(panel).to_contain_text("drawn -1.5 10 true")
    panel.locator("select").select_option("<i>for ever</i>")
    expect(panel).not_to_contain_text("drawn")
    lab.press("notebook:interrupt-kernel")
    expect(panel).to_contain_text("Interrupted")
    panel.locator("select").select_option("well")
    expect(panel).to_contain_text("drawn -1.5 10 true")
    return panel


def replace_the_worker(lab, panel):
    expect(lab.run("must(os.FindProcess(os.Getpid())).Kill(); select {}")).to_contain_text("variables")
    expect(panel).to_contain_text("x = -1.5 (slider")
    expect(panel).to_contain_text("drawn -1.5 0 false")
    expect(panel.locator(".widget-slider")).to_have_count(0)


def drag_an_angle(lab, label, fraction):
    picture = lab.notebook.locator(".widget-output img")
    before = picture.get_attribute("src")
    lab.drag(label, fraction)
    expect(picture).not_to_have_attribute("src", before)


def expect_the_drawing_of(lab, angles):
    wanted = lab.run(f"model.Distribution(ctx, {angles})").locator("img").get_attribute("src")
    expect(lab.notebook.locator(".widget-output img")).to_have_attribute("src", wanted)


def restart(lab):
    lab.press("notebook:restart-kernel")
    with lab.page.expect_response(re.compile("/restart")):
        lab.confirm()
    lab.await_idle()
    expect(lab.run("model")).to_contain_text("undefined: model")
    expect(lab.run("6 * 7")).to_contain_text("42")
    expect(lab.code_cells.last.locator(".jp-InputPrompt")).to_have_text("[2]:")


@pytest.mark.timeout(900)  # each of its many steps has a deadline of its own
def test_a_session_from_the_launcher_to_a_restart(binary, folder):
    with open_lab(folder) as lab:
        lab.launch(KERNEL)
        complete_and_open_help(lab)
        stop_a_loop(lab)
        replace_the_worker(lab, use_every_control(lab))

        lab.open(TOUR)
        assert lab.run_all()
        expect(lab.errors).to_have_count(0)
        expect(lab.code_cells.last.locator(".jp-InputPrompt")).to_have_text(f"[{lab.code_cells.count()}]:")
        expect(lab.code_cells.first.locator("img")).to_be_visible()

        drag_an_angle(lab, GAMMA, 1.1)
        lab.save()
        lab.reload()
        expect(lab.slider(GAMMA).locator(".widget-readout")).to_have_text("6")
        drag_an_angle(lab, BETA, 1.1)
        expect_the_drawing_of(lab, "qaoa.Angles{Gamma: []float64{6}, Beta: []float64{3.14}}")
        restart(lab)

    (saved,) = [cell for cell in nbformat.read(folder / TOUR, as_version=4).cells if cell.id == "sliders"]
    assert saved.outputs[0].data["text/plain"].startswith(f"{GAMMA} = 1.1 (slider")
    assert "image/png" in saved.outputs[1].data
    tour.check(binary, folder / TOUR)
