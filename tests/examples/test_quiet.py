"""No example earns a warning of misuse, not even one that is wrong in some other way."""

import pytest

from harness import ROOT, tharsis

NAMES = sorted(path.stem for path in ROOT.glob("apps/*/*") if path.suffix in (".c", ".cpp"))


@pytest.mark.parametrize("name", NAMES)
def test_an_example_earns_no_warning(name):
    result = tharsis("run", "--for", "20s", "--timeout", 500, name)
    assert result.returncode in (0, 1, 123) and "warning:" not in result.stderr, result.stderr
