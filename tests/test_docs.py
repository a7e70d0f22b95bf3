"""What the manual shows is true: its commands give its output, and its links and paths lead somewhere.

A ```console block has `$ command` lines, each followed by its output. A line of `...` stands for any lines.
"""

import os
import re
import subprocess

import pytest

from harness import PATIENCE, ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCKS = [pytest.param(block, id=f"{page.stem}-{number}") for page in PAGES
          for number, block in enumerate(re.findall(r"^```console\n(.*?)^```", page.read_text(), re.M | re.S), 1)]
SOURCE_PATH = r"`((?:apps|arch|boot|docs|kernel|libposix|tests|tools)/[\w./+-]*)`"


@pytest.mark.quick_if("command", "trace", "failures")
@pytest.mark.parametrize("block", BLOCKS)
def test_a_command_gives_the_output_that_is_shown(block):
    steps = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M)
    assert steps
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))}
    environment |= {"PATH": f"{ROOT / 'tools'}{os.pathsep}{os.environ['PATH']}", "LC_ALL": "C.UTF-8"}
    for command, shown in steps:
        output = subprocess.run(["sh", "-c", command], cwd=ROOT, env=environment, input="", text=True,
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=PATIENCE).stdout
        pattern = "".join("(?:.*\n)*?" if line.strip() == "..." else re.escape(line.rstrip()) + " *\n"
                          for line in shown.splitlines())
        assert re.fullmatch(pattern, output), f"$ {command}\n{output}"


@pytest.mark.quick
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_and_paths_lead_somewhere(page):
    text = page.read_text()
    links = [page.parent / target for target in re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", text)]
    paths = [ROOT / path for path in re.findall(SOURCE_PATH, text)]
    assert [str(target) for target in links + paths if not target.exists()] == []


@pytest.mark.quick
def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT)})" not in readme] == []
