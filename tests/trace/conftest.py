import json
import os
import re
import shutil
from pathlib import Path

import pytest

from harness import output_of, tharsis


class Traced:
    """One run of `tharsis trace`, as its text and its JSON describe it."""

    def __init__(self, result, json_file):
        self.status, self.text, self.errors = result.returncode, result.stdout, result.stderr
        assert json_file.exists(), result.stderr
        self.json = json.loads(json_file.read_text())
        self.items, self.unjudged = self.json["traceEvents"], self.json["otherData"]["unjudged"]
        self.tracks = {item["args"]["name"]: item["tid"] for item in self.items if item["name"] == "thread_name"}

    def findings(self, kind=""):
        """The text of each."""
        return [item["args"]["what"] for item in self.items if item["cat"] == "finding" and kind in item["name"]]

    def slices(self, track):
        """The name, start and end of each, in nanoseconds."""
        return [(item["name"], round(item["ts"] * 1000), round((item["ts"] + item["dur"]) * 1000))
                for item in self.items if item["ph"] == "X" and item["tid"] == self.tracks[track]]

    def table(self, caption):
        """By the first cell of the row, and then by heading. Figures are floats."""
        lines = self.text[self.text.index(f"\n{caption}") + 1:].split("\n\n")[0].splitlines()[1:]
        headings, *rows = (re.split("  +", line) for line in lines)
        return {row[0]: {heading: float(cell.rstrip("%")) if cell[0].isdigit() else cell
                         for heading, cell in zip(headings[1:], row[1:])} for row in rows}


@pytest.fixture(scope="session")
def script_image(tmp_path_factory):
    """programs/script.c, which explains its arguments."""
    image = tmp_path_factory.mktemp("trace") / "script"
    output_of("cc", "-g", Path(__file__).parent / "programs/script.c", "-o", image)
    return image


@pytest.fixture
def trace(tmp_path):
    """Traces any program, on a terminal of 110 columns unless `env` says otherwise."""

    def run(*words, env=None, endless=False):
        json_file = tmp_path / "trace.json"
        json_file.unlink(missing_ok=True)
        result = tharsis("trace", "-o", json_file, *words, endless=endless,
                         env={"COLUMNS": "110", "LC_ALL": "C.UTF-8", **(env or {})})
        return Traced(result, json_file)

    return run


@pytest.fixture
def script(trace, script_image):
    """Traces the threads that the arguments describe."""
    return lambda *arguments, options=(), env=None: trace(*options, script_image, "--", *arguments, env=env)


@pytest.fixture(scope="session")
def chromium(tmp_path_factory):
    """A headless browser that keeps to itself."""
    from selenium import webdriver
    from selenium.webdriver.chrome.service import Service

    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
                 "disable-component-update", "disable-sync", "disable-dev-shm-usage", "window-size=1400,1000",
                 f"user-data-dir={tmp_path_factory.mktemp('chromium')}"):
        options.add_argument(f"--{flag}")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # it will not start as root otherwise
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as browser:
        yield browser
