"""The committed tour shows pictures. test_notebooks.py holds it to today's code."""

import tour
from support import ROOT


def test_it_is_committed_as_one_run_from_the_top():
    notebook = tour.read(ROOT / tour.TOUR)
    tour.expect_one_run(notebook)
    assert tour.pictures(notebook) >= 2
