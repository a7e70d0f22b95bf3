"""`make test` tries something of every part."""

import subprocess
import sys
from pathlib import Path

import pytest

from harness import PATIENCE, ROOT


@pytest.mark.quick
def test_every_folder_has_a_quick_test():
    listing = subprocess.run([sys.executable, "-m", "pytest", "--quick", "--collect-only"], cwd=ROOT, text=True,
                             capture_output=True, timeout=PATIENCE).stdout
    with_quick = {ROOT / Path(line.partition("::")[0]).parent for line in listing.splitlines() if "::" in line}
    assert with_quick == {path.parent for path in ROOT.glob("tests/**/test_*.py")}
    assert " deselected" in listing
