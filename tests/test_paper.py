"""The paper's notebook bears out what its text claims. test_notebooks.py holds its outputs to today's code."""

import re
import shutil

import pytest

import tour
from support import ROOT, call, shared

PAPER = "notebooks/02-paper.ipynb"


@pytest.fixture(scope="module")
def committed():
    return tour.read(ROOT / PAPER)


def run(binary, folder, **parameters):
    shutil.copy(ROOT / PAPER, folder)
    settings = [word for name, value in parameters.items() for word in ("-p", f"{name}={value}")]
    call(binary, "run", "02-paper.ipynb", *settings, "-o", "fresh.ipynb", cwd=folder)
    return tour.read(folder / "fresh.ipynb")


def text(notebook, name):
    (cell,) = (cell for cell in notebook.cells if cell.id == name)
    return tour.text_of(cell)


def table(notebook, name):
    """Return the metrics in each row of a figure's text, by the row's first two columns."""
    rows = [re.split(r"\s{2,}", line.strip()) for line in text(notebook, name).splitlines()[2:]]
    return {(place, series): [float(value) for value in metrics] for place, series, _, *metrics in rows}


def expect_the_landscapes_claims(notebook):
    def energies(name):
        return [float(energy) for energy in re.findall(r"(?:grid|point): (\S+)", text(notebook, name))]

    lowest, reached = energies("landscape-qubo")
    assert reached > 2 * lowest
    lowest, reached = energies("landscape-grover")
    assert reached == pytest.approx(lowest, rel=1e-4)


def expect_the_depths_claims(notebook):
    depths = table(notebook, "depths")
    gaps = [depths[str(depth), "Solve"][0] for depth in range(1, 10)]
    assert gaps == sorted(gaps, reverse=True)
    assert gaps[-1] < 1e-9 < depths["9", "COBYLA"][0] < depths["1", "COBYLA"][0] / 10


def expect_the_tables_claims(notebook, groups):
    rows = table(notebook, "table")
    for group in "P1", "P2":
        assert rows[group, "ansatz, COBYLA"] == pytest.approx(rows[group, "ansatz, paper"], rel=0.01)
    for group in groups:
        gap, optimal, feasible = rows[group, "QUBO, Solve"]
        guessed_gap, _, guessed_feasible = rows[group, "QUBO, no layer"]
        assert 100 * rows[group, "ansatz, Solve"][0] < gap < guessed_gap / 3
        assert gap <= rows[group, "QUBO, COBYLA"][0] < guessed_gap * 1.01
        assert 10 * guessed_feasible < feasible < 0.01
        assert (optimal == 0) == (group == "P1")


def test_it_is_committed_as_one_default_run(committed):
    tour.expect_one_run(committed)
    assert tour.pictures(committed) == 9
    assert "48 seeded instances, not the authors'" in text(committed, "set")
    expect_the_landscapes_claims(committed)
    expect_the_depths_claims(committed)
    expect_the_tables_claims(committed, ["P1", "P2", "P3s"])


def test_the_authors_set(binary, tmp_path):
    fresh = run(binary, tmp_path, setPath=shared("reference/p3s.json"), maxQubits=0)
    assert "48 instances from p3s.json" in text(fresh, "set")
    expect_the_depths_claims(fresh)
    depths = table(fresh, "depths")
    assert depths["1", "Solve"][0] == 0.0237  # as the text says
    for depth in "139":
        assert depths[depth, "Solve"][0] < depths[depth, "paper"][0]
