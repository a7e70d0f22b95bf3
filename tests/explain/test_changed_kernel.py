"""A student who changes the kernel is shown their own lines in it."""

import re
import shutil
import subprocess

import pytest

from harness import PATIENCE, ROOT, copy_checkout

CHANGE = ROOT / "tests/explain/programs/changed_kernel.cpp"


def line_of(comment):
    [number] = [number for number, line in enumerate(CHANGE.read_text().splitlines(), 1) if line.endswith(comment)]
    return f"libposix/{CHANGE.name}:{number}"


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    tree = copy_checkout(tmp_path_factory.mktemp("changed"))
    shutil.copy(CHANGE, tree / "libposix")
    (tree / "user.c").write_text("int count_nodes(_Bool);\nint main(int count, char**) {\n"
                                 "    return count_nodes(count > 1);\n}\n")
    return tree


@pytest.mark.parametrize("arguments, status, headline", [
    ([], 139, "null pointer: main reads NULL, inside count_nodes, at user.c:3"),
    (["ring"], 124, "endless loop in the kernel: main is stuck inside count_nodes at user.c:3"),
])
def test_a_fault_or_a_loop_in_the_kernel_shows_its_frames(tree, arguments, status, headline):
    # With no time limit, only noticing the loop can end the run.
    result = subprocess.run(["tools/tharsis", "run", "--timeout", "0", "user.c", "--", *arguments], cwd=tree,
                            stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=PATIENCE)
    assert result.returncode == status and headline in result.stderr, result.stderr
    frames = re.findall(r"^  (\w+) +(libposix/\S+)$", result.stderr, re.MULTILINE)
    assert frames[0] in [("length_of", line_of("// walks")), ("length_of", line_of("++length;"))]
    assert frames[-1] == ("count_nodes", line_of("// counts"))
