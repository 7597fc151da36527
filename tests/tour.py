"""Runs a notebook, and holds its committed outputs to a fresh run."""

import nbformat
from nbclient import NotebookClient

from frontend import is_picture
from support import PATIENCE, call

TOUR = "notebooks/01-tour.ipynb"
KERNELSPEC = {"name": "qonvoy", "display_name": "Go (Qonvoy)", "language": "go"}

# Processors round differently, and an optimizer carries that into the sixth digit of its angles.
TOLERANCE = 1e-4


def read(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    return notebook


def execute(path, **options):
    notebook = read(path)
    NotebookClient(notebook, timeout=PATIENCE, resources={"metadata": {"path": str(path.parent)}}).execute(**options)
    return notebook


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def expect_one_run(notebook):
    """Check that a notebook was saved from one run of our kernel, from the top."""
    assert notebook.metadata.kernelspec == KERNELSPEC
    counts = [cell.execution_count for cell in code_cells(notebook)]
    assert counts == list(range(1, len(counts) + 1))


def pictures(notebook):
    return sum(is_picture(output.get("data", {})) for cell in code_cells(notebook) for output in cell.outputs)


def text_of(cell):
    """Return a cell's outputs as text, with the MIME types of the rich ones."""
    parts = []
    for output in cell.outputs:
        if output.output_type == "stream":
            parts.append(output.text)
        elif output.data != {"text/plain": ""}:  # what a progress bar leaves, on a machine slow enough to draw one
            parts.append(f"{sorted(output.data)}\n{output.data['text/plain']}\n")
    return "".join(parts)


def check(binary, path, **options):
    """Hold the outputs that are stored in a notebook to a fresh run."""
    report = call(binary, "run", "--check", f"--rtol={TOLERANCE}", path, **options)
    assert "none differs" in report
