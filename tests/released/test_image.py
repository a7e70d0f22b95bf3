"""An image that the release built, which speaks kernel protocol 1, is still run, drawn and explained."""

import json
import lzma
import re
from pathlib import Path
from xml.etree import ElementTree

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


def content_of(suffix, text):
    """What another program could take from a file that `trace` wrote."""
    if suffix == "json":
        return json.loads(text)
    if suffix == "html":
        return json.loads(re.search(r'<script id="trace" type="application/json">(.*?)</script>', text)[1])
    picture = ElementTree.fromstring(text)
    return {"version": picture.get("data-format-version"),
            "texts": {re.sub(r"\d\.\d+", "", "".join(part.itertext())): 0
                      for part in picture.iterfind(".//{*}text")}}


def assert_keeps(released, now, slack, where=""):
    """Fields may have been added. Times may differ by `slack`, as the kernel's command line is longer now."""
    if isinstance(released, dict):
        assert released.keys() <= now.keys(), where
        for key in released.keys() - {"tables"}:  # those are for the eye, and have gained columns
            assert_keeps(released[key], now[key], slack, f"{where}.{key}")
    elif isinstance(released, list):
        assert len(released) == len(now), where
        for old, new in zip(released, now):
            assert_keeps(old, new, slack, where)
    elif isinstance(released, str):
        assert re.sub(r"\d\.\d+", "", released) == re.sub(r"\d\.\d+", "", now), where
    else:
        is_time = where.endswith((".ts", ".dur", ".start", ".end", ".time", ".times"))
        assert now == pytest.approx(released, abs=slack * is_time), where


@pytest.mark.quick
def test_its_trace_has_all_that_the_releases_files_had(image, tmp_path):
    """traces/ has what the release's own `tharsis trace` wrote of this image."""
    slacks = {"json": 20, "html": 20_000, "svg": 0}  # 20 us, in each one's unit
    tharsis("trace", image, *(word for suffix in slacks for word in ("-o", tmp_path / f"now.{suffix}")), input="")
    for suffix, slack in slacks.items():
        released = lzma.decompress((Path(__file__).parent / f"traces/inversion.{suffix}.xz").read_bytes()).decode()
        assert_keeps(content_of(suffix, released), content_of(suffix, (tmp_path / f"now.{suffix}").read_text()), slack)


@pytest.mark.quick
def test_its_deadlock_is_explained(image):
    result = tharsis("run", image, "--", "hang")
    assert (result.returncode, result.stdout) == (123, OUTPUT)
    assert re.search(r"main +waits for low to end.*\n +low +waits for a post to never", result.stderr)
    assert re.search(r"high +locks resource", result.stderr)
