"""What the manual shows is true: its commands give its output, and its links and paths lead somewhere.

A ```console block has `$ command` lines, each followed by its output. A line of `...` stands for any lines, and
`...` within a line for any words.

A lesson is followed from top to bottom in an empty folder. There a block that opens like ```c file=bank.c is saved
under that name, and one like ```diff file=bank.c is a change to it. Its ```gdb blocks are one session, whose first line
is the command that opens it.
"""

import os
import re
import shlex
import subprocess

import pytest

from harness import PATIENCE, ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
LESSONS = [page for page in PAGES if page.stem in ("first-hour", "real-time", "exercises", "teaching", "files")]
BLOCKS = [pytest.param(block, id=f"{page.stem}-{number}") for page in PAGES if page not in LESSONS
          for number, block in enumerate(re.findall(r"^```console\n(.*?)^```", page.read_text(), re.M | re.S), 1)]
SOURCE_PATH = r"`((?:apps|arch|boot|docs|kernel|libposix|tests|tools)/[\w./+-]*)`"


def follow(block, folder):
    steps = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M)
    assert steps
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))}
    environment |= {"PATH": f"{ROOT / 'tools'}{os.pathsep}{os.environ['PATH']}", "LC_ALL": "C.UTF-8"}
    for command, shown in steps:
        output = subprocess.run(["sh", "-c", command], cwd=folder, env=environment, input="", text=True,
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=PATIENCE).stdout
        pattern = "".join("(?:.*\n)*?" if line.strip() == "..."
                          else ".*".join(map(re.escape, re.split(r" ?\.\.\. ?", line.rstrip()))) + " *\n"
                          for line in shown.splitlines())
        assert re.fullmatch(pattern, output), f"$ {command}\n{output}"


def as_batch(session):
    """A session in GDB, as a console block that has each command echoed after a prompt."""
    opening, _, shown = session.partition("\n")
    commands = re.findall(r"^\(gdb\) (.*)", shown, re.M)
    words = [word for command in commands for word in ("-ex", f"echo (gdb) {command}\\n", "-ex", command)]
    return opening.replace(" debug ", f" debug --batch {shlex.join(words)} ") + "\n" + shown


def patched(text, diff):
    """Each hunk, between lines of @@, has to match in one place."""
    for hunk in re.split(r"^@@.*\n", diff, flags=re.M):
        old, new = ("".join(f"{line[1:]}\n" for line in hunk.splitlines() if line[:1] != sign) for sign in "+-")
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    return text


@pytest.mark.quick_if("command", "trace", "failures")
@pytest.mark.parametrize("block", BLOCKS)
def test_a_command_gives_the_output_that_is_shown(block):
    follow(block, ROOT)


@pytest.mark.parametrize("page", LESSONS, ids=lambda page: page.stem)
def test_a_lesson_can_be_followed(page, tmp_path):
    for language, name, block in re.findall(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```", page.read_text(), re.M | re.S):
        if name:
            file = tmp_path / name
            file.parent.mkdir(exist_ok=True)
            file.write_text(patched(file.read_text(), block) if language == "diff" else block)
        elif language == "console":
            follow(block, tmp_path)
        elif language == "gdb" and block.startswith("$ "):
            follow(as_batch("".join(re.findall(r"^```gdb\n(.*?)^```", page.read_text(), re.M | re.S))), tmp_path)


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
