"""Every committed notebook is true of today's code, and works with Jupyter's other tools."""

import re
import shutil

import jupytext
import nbformat
import pytest
from nbconvert import HTMLExporter
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import tour
from support import ROOT, call, script

every_notebook = pytest.mark.parametrize("name", sorted(path.name for path in (ROOT / "notebooks").glob("*.ipynb")))


def committed(name):
    return tour.read(ROOT / "notebooks" / name)


def inputs(notebook):
    return [(cell.cell_type, cell.source.strip(), cell.metadata.get("tags", [])) for cell in notebook.cells]


@every_notebook
@pytest.mark.timeout(900)
def test_it_gives_its_stored_outputs(binary, tmp_path, name):
    tour.expect_one_run(committed(name))
    shutil.copytree(ROOT / "notebooks", tmp_path, dirs_exist_ok=True)  # away from the reference data
    tour.check(binary, tmp_path / name)


@every_notebook
def test_nbconvert_keeps_its_pictures(name):
    notebook = committed(name)
    page, _ = HTMLExporter().from_notebook_node(notebook)
    assert len(re.findall(r'<img [^>]*src="data:image/png', page)) >= tour.pictures(notebook) > 0


@every_notebook
def test_jupytext_gives_its_cells_back(name):
    notebook = committed(name)
    assert inputs(jupytext.reads(jupytext.writes(notebook, "go:percent"), "go:percent")) == inputs(notebook)


@pytest.fixture
def study(tmp_path):
    """A notebook with tags, magics and every kind of output, not yet run."""
    cells = [
        new_markdown_cell("# Größe\n\nSome $x^2$."),
        new_code_cell("n := 2", metadata={"tags": ["parameters"]}),
        new_code_cell('%time x := float64(n) / 3\n!echo shell\n// !echo comment\nfmt.Println("x is", x)'),
        new_code_cell("%%time\nformat := `\n%d rows`\nfmt.Printf(format, n)"),
        new_code_cell("%timeit -n 2 -r 2 math.Sqrt(x)\n%timeit -n 1 -r 1 math.Sqrt(x)"),
        new_code_cell('type row struct {\n\tname string\n\tx    float64\n}\n[]*row{{"<b>$a$", x}}'),
        new_code_cell('status := must(display.Show(ctx, "starting"))\nimage.NewGray(image.Rect(0, 0, n, n))'),
        new_code_cell('status.Update(display.Markdown("**done**"))\ndisplay.JSON(map[string]float64{"x": x * 1e-7})'),
        new_code_cell('panic("expected")', metadata={"tags": ["raises-exception"]}),
        new_code_cell("time.Now().UnixNano()", metadata={"tags": ["skip-check"]}),
    ]
    path = tmp_path / "study.ipynb"
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": tour.KERNELSPEC, "title": "A study"}), path)
    return path


@pytest.mark.usefixtures("installed")
def test_check_reads_what_nbconvert_ran(binary, study):
    assert "no stored outputs" in call(binary, "run", "--check", study, status=1)
    call(script("jupyter-nbconvert"), "--execute", "--inplace", study)
    stored = study.read_bytes()
    assert "Not compared: 1 picture; 4 timings; cell 10, tagged" in call(binary, "run", "--check", study)

    report = call(binary, "run", "--check", study, "-p", "n=3", status=1)
    assert "0.6666666666666666 is now 1" in report
    assert "cells 4, 5, 7, 8, 9 differ" in report
    assert study.read_bytes() == stored

    study.write_bytes(stored.replace(b"0.666667</td>", b"0.666767</td>"))
    assert "as text/html: 0.666767 is now 0.666667" in call(binary, "run", "--check", study, status=1)
    assert "1 number changed" in call(binary, "run", "--check", "--rtol=2e-4", study)
    assert "1 number changed" in call(binary, "run", "--check", "--atol=2e-4", study)

    page, _ = HTMLExporter().from_filename(str(study))
    assert "&lt;b&gt;$a$</code>" in page


def test_a_script_from_jupytext_runs_and_comes_back(binary, study):
    as_go, back = study.with_suffix(".go"), study.with_name("back.ipynb")
    call(script("jupytext"), "--to=go:percent", "--opt=notebook_metadata_filter=title", study)
    assert "// %time" in as_go.read_text()
    assert "x is 1\n" in call(binary, "run", as_go, "-p", "n=3")

    call(binary, "run", as_go, "-o", back)
    assert inputs(tour.read(back)) == inputs(tour.read(study)) == inputs(jupytext.read(as_go))
    assert tour.read(back).metadata.title == "A study"
    assert tour.text_of(tour.read(back).cells[2]).endswith("\nshell\nx is 0.6666666666666666\n")


def test_a_save_that_finds_no_room_leaves_the_earlier_file(binary, study):
    before = study.read_bytes()
    output = call("sh", "-c", 'ulimit -f 1 && exec "$0" run "$1" -o "$1"', binary, study, status=1)
    assert f"cannot write {study}: file too large" in output
    assert study.read_bytes() == before
    assert list(study.parent.iterdir()) == [study]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [("--rtol=0.1", "needs --check"), ("--check --atol=-1", "0 or more"), ("--check --rtol=NaN", "finite")],
)
def test_bad_tolerances_are_refused(binary, study, flags, cause):
    assert cause in call(binary, "run", study, *flags.split(), status=2)
