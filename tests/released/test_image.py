"""An image that the release built, which speaks kernel protocol 1, is still run, drawn and explained."""

import lzma
import re
from pathlib import Path

import pytest

from harness import tharsis

OUTPUT = "medium is done\nhigh has the resource\n"


@pytest.fixture
def image(tmp_path):
    """Made by `tharsis cc inversion.c`, and then by `strip --strip-debug` to keep it small."""
    path = tmp_path / "inversion"
    path.write_bytes(lzma.decompress((Path(__file__).parent / "kept/image/inversion.xz").read_bytes()))
    return path


@pytest.mark.quick
def test_it_runs_with_its_three_streams_and_its_status(image):
    result = tharsis("run", image, input="some input")
    assert (result.returncode, result.stdout, result.stderr) == (7, OUTPUT, "some input")


@pytest.mark.quick
def test_its_events_are_drawn_and_understood(image):
    result = tharsis("trace", image, env={"COLUMNS": "100", "LC_ALL": "C.UTF-8"})
    assert result.returncode == 7 and result.stdout.startswith(OUTPUT), result.stderr
    assert re.findall(r"^(\w+) +FIFO (\d+) ", result.stdout, re.M) == [
        ("main", "40"), ("high", "30"), ("medium", "20"), ("low", "10")]
    assert re.search(r"high \(priority 30\) lost 5\.03 ms waiting for resource, while\s+medium", result.stdout)


@pytest.mark.quick
def test_its_deadlock_is_explained(image):
    result = tharsis("run", image, "--", "hang")
    assert (result.returncode, result.stdout) == (123, OUTPUT)
    assert re.search(r"main +waits for low to end.*\n +low +waits for a post to never", result.stderr)
    assert re.search(r"high +locks resource", result.stderr)
