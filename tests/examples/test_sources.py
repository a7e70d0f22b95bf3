"""What holds for the source of every example."""

import subprocess

import pytest

from harness import ROOT, output_of

SOURCES = sorted(path for path in ROOT.glob("apps/*/*") if path.suffix in (".c", ".cpp"))

# They use scheduling policies, or hardware, that Linux does not offer to a program.
NOT_FOR_LINUX = {"disable_interrupts", "edf", "edf_srp", "rtc_driver", "sporadic_server", "own_edf", "least_laxity",
                 "lottery", "group_budget", "live_timeline"}


@pytest.mark.quick
def test_every_example_is_listed_under_a_name_of_its_own_with_a_short_summary():
    listed = [line.split(maxsplit=1) for line in output_of("apps").splitlines() if line.startswith(" ")]
    assert sorted(name for name, _ in listed) == sorted(source.stem for source in SOURCES)
    assert [name for name, summary in listed if len(summary) > 78 or not summary.endswith(".")] == []


@pytest.mark.quick
def test_every_example_says_what_to_watch_for():
    assert [source.stem for source in SOURCES if "Watch for:" not in source.read_text()] == []


@pytest.mark.quick
def test_every_example_is_named_in_a_test():
    tests = "".join(path.read_text() for path in (ROOT / "tests" / "examples").glob("test_*.py"))
    assert [source.stem for source in SOURCES if f'"{source.stem}"' not in tests] == []


@pytest.mark.parametrize("source", [source for source in SOURCES if source.stem not in NOT_FOR_LINUX],
                         ids=lambda source: source.stem)
def test_an_example_builds_on_linux_without_a_warning(source, tmp_path):
    compiler = ["g++", "-std=c++20"] if source.suffix == ".cpp" else ["gcc"]
    result = subprocess.run([*compiler, "-Wall", "-pthread", source, "-o", tmp_path / "program"],
                            capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
