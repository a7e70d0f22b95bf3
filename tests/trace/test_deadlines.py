"""Missed deadlines, for each of the ways in which a periodic loop is written."""

import re

import pytest


def loop(job, works, first=""):
    """One thread's steps, with a period of 10 ms. `job` has the fields work, release, next and after_next."""
    steps = [job.format(work=work, release=10 * index, next=10 * index + 10, after_next=10 * index + 20)
             for index, work in enumerate(works)]
    return " ".join(filter(None, [first, *steps]))


LOOPS = {
    "sleeps and then works": lambda works: "task:F10:" + loop("@{release} w{work}", works),
    "works and then sleeps": lambda works: "task:F10:" + loop("w{work} @{next}", works, first="s1.7"),
    "sets its next deadline for when it wakes": lambda works: "task:E10:" + loop("d{next} @{release} w{work}", works),
    "sets its deadline after it wakes": lambda works: "task:E10:" + loop("@{release} D{next} w{work}", works),
    "sets its deadline before it sleeps": lambda works: "task:E10:" + loop("D{next} @{release} w{work}", works),
}


@pytest.mark.parametrize("style", LOOPS)
def test_jobs_that_end_in_time_are_not_reported(script, style):
    traced = script(LOOPS[style]([3, 9, 3, 9]))
    assert traced.findings() == []
    assert traced.table("Jobs")["task"] == pytest.approx(
        {"period": 10, "jobs": 4, "late": 0, "mean response": 6, "worst response": 9}, abs=0.6)


@pytest.mark.parametrize("style", LOOPS)
@pytest.mark.parametrize("late_job", [0, 1, 3])
def test_an_overrun_is_reported_with_its_deadline_and_lateness(script, style, late_job):
    [finding] = script(LOOPS[style]([13 if job == late_job else 3 for job in range(4)])).findings()
    late, due = re.match(r"missed deadline: task was late in 1 of 4 jobs, by ([\d.]+) ms.* due at ([\d.]+)",
                         finding).groups()
    assert float(late) == pytest.approx(3, abs=0.6)
    assert float(due) == pytest.approx(2 + 10 * late_job + 10, abs=0.5)  # the script's time starts 2 ms in


@pytest.mark.quick
def test_a_job_that_is_starved_to_the_end_is_late(script):
    [finding] = script("task:F10:@0 w1 @10 w1 @20 w1 @30", "hog:F20:@15 w30 x0").findings()
    assert "task was late in 1 of 3 jobs" in finding and "still unfinished" in finding


def test_skipping_the_releases_that_have_gone_by_does_not_hide_an_overrun(script):
    [finding] = script("task:F10:@0 w1 @10 w13 @30 w1 @40 w1 @50 w1").findings()
    assert "late in 1 of 5 jobs, by 3." in finding


ON_TIME = {
    "its first sleep is for a time that has just gone by": "task:F10:s1.9 @0 w1 @10 w1 @20 w1",
    "its sleeps are not regular": "task:F10:@1 w5 @3 w1 @20 w1 @27",
    "it sleeps only twice": "task:F10:@0 w1 @10 w15",
    "it tidies up for long after its loop": "task:F10:s1.7 w1 @10 w1 @20 w1 @30 w50",
    "it changes to a longer period": "task:F10:@0 w1 @10 w1 @20 w1 @30 w1 @40 w15 @60 w15 @80",
    "it wakes after its last deadline": "task:E10:@0 D10 w3 @30 w20",
}


@pytest.mark.parametrize("case", ON_TIME)
def test_a_thread_is_not_late_because(script, case):
    assert script(ON_TIME[case]).findings() == []


def test_only_the_thread_that_suffers_under_fixed_priorities_is_late_and_under_edf_none_is(script):
    def task(name, scheduling, period, work):
        deadline = "d{} " if scheduling[0] == "E" else ""
        return f"{name}:{scheduling}:" + " ".join(f"{deadline.format(release + period)}@{release} w{work}"
                                                  for release in range(0, 70, period))

    [finding] = script(task("fast", "F20", 10, 4), task("slow", "F10", 14, 7.5)).findings()
    assert finding.startswith("missed deadline: slow ")
    assert script(task("fast", "E10", 10, 4), task("slow", "E10", 14, 7.5)).findings() == []
