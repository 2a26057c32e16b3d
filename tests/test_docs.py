"""Every ```sh and ```python block of the manual runs, in order, in an empty folder.

A block whose language is followed by a file name is saved under that name instead.
promises.py then looks at the results.
"""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import promises
import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


FIRST_STEPS = ("README.md", "tutorial.md", "how-to.md")
"""Every command of these pages gets a process of its own, as it would from a user."""


def commands_in(text):
    """The arguments that bash would give xencs, if the block has no other command."""
    lines = text.replace("\\\n", " ").splitlines()
    if not all(re.fullmatch(r'xencs ([^<>|&;"]|"[^"]*")*', line) for line in lines):
        return []
    echo = r'xencs() { printf "%s\0" "$@"; echo; }; '
    said = subprocess.check_output(["bash", "-euc", echo + text], text=True)
    return [line.split("\0")[:-1] for line in said.splitlines()]


@each_page
def test_commands_and_snippets_run(page, program, xencs):
    blocks = re.findall(r"(?ms)^```(\w+) ?(\S*)\n(.*?)^```", page.read_text(encoding="utf-8"))
    shutil.copytree(ROOT / "renders", "renders", ignore=shutil.ignore_patterns("*.wav", "*.data"))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for language, name, text in blocks:
        if name:
            Path(name).write_text(text, encoding="utf-8")
        elif language == "sh" and page.name not in FIRST_STEPS and (commands := commands_in(text)):
            for done in (xencs("", *arguments) for arguments in commands):
                assert done.status == 0 and "would clip" not in done.err, text + done.err
        elif language in ("sh", "python"):
            if re.search(r"(?m)^csound", text):
                program("csound")
            shell = ["bash", "-euo", "pipefail"] if language == "sh" else [sys.executable]
            done = subprocess.run(
                [*shell, "-c", text],
                env=os.environ | {"PATH": path},
                capture_output=True,
                text=True,
            )
            assert done.returncode == 0, text + done.stderr
            assert "would clip" not in done.stderr, text
    if page.name in promises.KEPT:
        promises.KEPT[page.name]()


@each_page
def test_tables_are_current_and_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    updated = runpy.run_path(str(ROOT / "docs" / "update.py"))["updated"]
    assert updated(text) == text, "run python docs/update.py"
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists(), target


def test_the_architecture_page_lists_the_package():
    rows = re.findall(r"(?m)^\| (`.*?) \|", (ROOT / "docs" / "architecture.md").read_text())
    listed = {name.rstrip("/") for name in re.findall("`(.*?)`", "".join(rows))}
    found = {path.name for path in (ROOT / "xencs").iterdir()} - {"__pycache__", "py.typed"}
    assert listed == found
