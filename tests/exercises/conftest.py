import os
import re
import subprocess
import sys

import pytest

from harness import PATIENCE, ROOT, copy_checkout


@pytest.fixture(scope="session")
def check():
    """Runs what `make check` runs, in this tree or a copy. Standard error is part of the result's stdout."""

    def run(*words, tree=ROOT):
        return subprocess.run([sys.executable, "apps/exercises/check.py", *map(str, words)], cwd=tree, text=True,
                              env={**os.environ, "PYTHONPATH": "tools/lib"}, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, timeout=PATIENCE)

    return run


@pytest.fixture(scope="session")
def solution():
    """The text of an exercise's solution, after replacing each pattern by the text that follows it."""

    def edit(name, *changes):
        [path] = (ROOT / "apps/exercises/solutions").glob(f"{name}.*")
        text = path.read_text()
        for pattern, replacement in zip(changes[::2], changes[1::2]):
            text, count = re.subn(pattern, replacement, text, flags=re.S)
            assert count, f"no {pattern!r} in {path}"
        return text

    return edit


@pytest.fixture(scope="session")
def tree(tmp_path_factory):
    return copy_checkout(tmp_path_factory.mktemp("checkout"))
