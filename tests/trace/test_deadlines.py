"""Missed deadlines, for each of the ways in which a periodic loop is written."""

import re
from pathlib import Path

import pytest

from harness import output_of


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
        {"period": 10, "deadline": 10, "jobs": 4, "late": 0, "mean response": 6, "worst response": 9, "jitter": 6,
         "blocking": 0, "utilisation": 60}, abs=0.6)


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
    missed, starved = script("task:F10:@0 w1 @10 w1 @20 w1 @30", "hog:F20:@15 w30 x0").findings()
    assert "task was late in 2 of 4 jobs" in missed and "still unfinished" in missed and "hog (25.0 ms)" in missed
    assert starved.startswith("starvation: task was ready for 25.0 ms")


def test_skipping_the_releases_that_have_gone_by_does_not_hide_an_overrun(script):
    [finding] = script("task:F10:@0 w1 @10 w13 @30 w1 @40 w1 @50 w1").findings()
    assert "late in 1 of 5 jobs, by 3." in finding


ON_TIME = {
    "its first sleep is for a time that has just gone by": "task:F10:s1.9 @0 w1 @10 w1 @20 w1",
    "its sleeps are not regular": "task:F10:@1 w5 @3 w1 @20 w1 @27",
    "it sleeps only once": "task:F10:@0 w15",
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


def test_two_sleeps_show_a_period_and_the_finding_says_how_little_that_is(script):
    [finding] = script("task:F10:@0 w1 @10 w15").findings()
    assert "late in 1 of 2 jobs" in finding and "only 2 sleeps" in finding


def test_a_job_that_the_run_cuts_short_stays_out_of_the_figures(script):
    row = script("task:F10:@0 w5 @10 w5 @20 w5", options=["--for", "23ms"]).table("Jobs")["task"]
    assert (row["jobs"], row["late"], row["mean response"]) == (2, 0, pytest.approx(5, abs=0.1))


def test_a_miss_says_who_ran_instead_and_who_blocked_it_on_what(script):
    traced = script("a=inherit", "low:F10:@9 +a w6 -a", "task:F20:@0 w1 @10 w1 +a -a @20 w1 @30", "top:F30:@12 w5")
    [finding] = traced.findings("missed")
    assert re.search(r"It gave way to top \(5\.0\d ms\)\. It was blocked for 5\.0\d ms on a, which low held",
                     finding)
    [miss] = [item for item in traced.items if item["name"] == "miss"]
    assert miss["args"]["what"] in finding and miss["args"]["job"] == 2


def test_blocking_is_the_worst_jobs_and_held_back_is_the_whole_runs(script):
    traced = script("a=ceiling30", "low:F10:@9 +a w3 -a @19 +a w4 -a @29", "task:F20:@0 w1 @10 w1 @20 w1 @30")
    assert traced.table("Jobs")["task"]["blocking"] == pytest.approx(3, abs=0.1)
    assert traced.table("Threads")["task"]["held back"] == pytest.approx(5, abs=0.2)


def test_a_loop_on_a_relative_sleep_shows_its_drift_and_falls_behind_a_declared_period(script):
    thread = "task:F10:" + "w3 s10 " * 6 + "w3"
    traced = script(thread)
    assert traced.table("Loops")["task"] == pytest.approx(
        {"sleep": 10, "turns": 5, "mean turn": 13, "drift a turn": 3, "drift in all": 15}, abs=0.3)
    assert traced.findings() == [] and any("task: a loop on a relative" in line for line in traced.unjudged)
    [finding] = script(thread, options=["--task", "task:period=10ms"]).findings()
    assert "late in 4 of 7 jobs" in finding and "TIMER_ABSTIME" in finding


@pytest.mark.parametrize("steps", ["w3.26 s6.73 " * 6, "w3 s7 w5 s5 w1 s9 " * 2], ids=["steady work", "varying work"])
def test_a_loop_that_takes_its_work_off_its_sleep_does_not_drift(script, steps):
    traced = script(f"task:F10:{steps}w3")
    assert "Loops" not in traced.text and any("wakes every 10.0 ms without" in line for line in traced.unjudged)


def test_a_thread_that_others_wake_is_listed_until_its_deadline_is_declared(script):
    threads = ["seats=0", "worker:F10:P w1 P w4 P w1", "poster:F20:@0 V @10 V @20 V @30"]
    assert any("worker" in line and "shows a period" in line for line in script(*threads).unjudged)
    declared = script(*threads, options=["--task", "worker:deadline=3ms"])
    assert "worker was late in 1 of 3 jobs" in declared.findings()[0] and "worker" not in "".join(declared.unjudged)


def test_a_declaration_that_names_no_thread_is_an_error(script):
    traced = script("task:F10:w1", options=["--task", "tusk:period=1ms"])
    assert traced.status == 125
    assert "--task tusk: no thread has that name. The threads are main and task" in traced.errors


@pytest.mark.parametrize("threads, starves", [
    (["hog:F20:w50 x0", "victim:F10:w1"], True),
    (["hog:F20:" + " ".join(f"@{time} w11" for time in range(0, 100, 10)), "victim:F10:@1 w1"], True),
    (["first:F20:w50", "victim:F10:w1"], False),
    (["brief:F20:w2 x0", "victim:F10:w1"], False),
], ids=["to the end", "by periodic work", "its turn comes", "left behind"])
def test_a_thread_starves_only_with_no_end_in_sight(script, threads, starves):
    assert [finding.split()[1] for finding in script(*threads).findings("starvation")] == ["victim"] * starves


@pytest.fixture(scope="module")
def periodic_image(tmp_path_factory):
    image = tmp_path_factory.mktemp("periodic") / "periodic"
    output_of("cc", "-g", Path(__file__).parent / "programs/periodic.c", "-o", image)
    return image


WAYS = ["sigwait", "timerfd", "handler", "pause", "nap", "thread", "yield", "reserved"]


@pytest.mark.quick_if("sigwait")
@pytest.mark.parametrize("way", WAYS)
def test_each_way_to_be_periodic_is_judged(trace, periodic_image, way):
    on_time = trace(periodic_image, "--", way, 3)
    row = on_time.table("Jobs")["job"]
    assert on_time.findings() == [] and on_time.status == 0
    assert (row["period"], row["jobs"], row["worst response"]) == (10, 8, pytest.approx(3, abs=0.3))
    [finding] = trace(periodic_image, "--", way, 13).findings()
    assert re.match(r"missed deadline: job was late in \d of \d jobs", finding)
    assert ("SCHED_DEADLINE runtime" in finding) == (way in ("yield", "reserved"))


def test_a_handler_that_only_interrupts_other_work_is_no_task(trace, periodic_image):
    traced = trace(periodic_image, "--", "busy", 3)
    assert traced.findings() == [] and "a timer's handler only interrupts" in traced.unjudged[0]


def test_sleep_until_in_cxx_is_an_absolute_sleep(trace, source):
    [finding] = trace(source("""
        #include <chrono>
        #include <thread>
        using namespace std::chrono;
        int main() {
            auto next = steady_clock::now();
            for (int job = 0; job < 10; job++) {
                for (auto end = steady_clock::now() + milliseconds(job == 4 ? 15 : 3); steady_clock::now() < end;) {}
                std::this_thread::sleep_until(next += 10ms);
            }
        }
        """, "program.cpp")).findings()
    assert "main was late in 1 of 10 jobs, by 5.0" in finding
