import re

import pytest

from harness import ROOT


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
