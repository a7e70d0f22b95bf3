"""The examples of MaRTE's extensions show what their comments say."""

import re

import pytest

from harness import output_of


def responses(output):
    """For each table, each task's response times. None may be late."""
    assert not re.search(r"\d!", output)
    tables = re.split(r"^\S.*missed deadline\n", output, flags=re.M)[1:]
    return [{name: [float(time) for time in times.split()]
             for name, times in re.findall(r"^  (\w+) +period +\d+:(.*)", table, re.M)} for table in tables]


def test_the_programs_edf_is_the_kernels_and_refuses_an_overload():
    output = output_of("run", "own_edf")
    kernels, own = responses(output)
    assert "the scheduler refuses extra" in output and [len(times) for times in own.values()] == [7, 5]
    for name, times in kernels.items():
        assert own[name] == pytest.approx(times, abs=0.4)


def test_least_laxity_first_finishes_both_jobs_late_and_in_time():
    edf, laxity = responses(output_of("run", "least_laxity"))
    assert edf["first"] == pytest.approx([6] * 3, abs=0.2)
    assert len(laxity["first"]) == 3 and min(laxity["first"] + laxity["second"]) > 11


def test_a_lottery_shares_the_cpu_by_tickets():
    shares = re.findall(r"has (\d+)% of the tickets, and got +([\d.]+)%", output_of("run", "lottery"))
    assert [float(got) for _, got in shares] == pytest.approx([10, 30, 60], abs=6)


def test_a_group_keeps_to_its_budget():
    group, modest = re.search(r"used (\d+) ms.* (\d+) ms", output_of("run", "--marte", "group_budget")).groups()
    assert int(group) == 30 and 68 <= int(modest) <= 70


def test_the_timeline_is_drawn_even_with_no_window():
    assert output_of("run", "--marte", "--mips", 16, "live_timeline") == "drew 6000 ms\n"
