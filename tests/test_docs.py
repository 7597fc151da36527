"""Every page's examples run as a reader would run them: in order, in an empty folder."""

import os
import re
import sys
from pathlib import Path

import pytest

from support import ROOT, call

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]

# A block with such a line builds, installs or tests the project itself, or needs a cluster. Other tests cover those.
NOT_FOR_AN_EMPTY_FOLDER = re.compile(
    r"^(\./|go |\.cache/|tar |qonvoy uninstall|package )|--slurm|sweep\.Slurm\{", re.MULTILINE
)


def blocks(page):
    """Return the language and the code of each block that can be run here."""
    found = re.findall(r"^```(go|sh|python)\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)
    return [(language, code) for language, code in found if not NOT_FOR_AN_EMPTY_FOLDER.search(code)]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_examples_run(page, binary, tmp_path):
    tools = tmp_path / "bin"
    tools.mkdir()
    (tools / "qonvoy").symlink_to(binary)
    path = os.pathsep.join([str(tools), str(Path(sys.executable).parent), os.environ["PATH"]])
    folder = tmp_path / "empty"
    folder.mkdir()
    cells = ""
    for language, code in blocks(page):
        if language == "go":
            cells += "// %%\n" + code
            continue
        shell = ["bash", "-euo", "pipefail"] if language == "sh" else [sys.executable]
        call(*shell, "-c", code, cwd=folder, env={**os.environ, "PATH": path})
    if cells:
        (folder / "page.go").write_text(cells)
        call(binary, "run", folder / "page.go", env={**os.environ, "PATH": path})


def prose(page):
    return re.sub(r"^ *```.*?^ *```$|`[^`\n]*`", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    text = re.sub(r"^```.*?^```$", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)
    headings = re.findall(r"^#+ (.*)$", text, re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    broken = []
    for page in PAGES:
        for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert not broken


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"](docs/{page.name})" not in readme] == []
