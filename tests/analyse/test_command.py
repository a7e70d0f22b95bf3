"""`tharsis analyse`, on task files and on programs."""

import csv
import re

import pytest

from harness import ROOT, output_of, tharsis
from tharsis.analyse.bounds import Verdict, bounds
from tharsis.analyse.model import Task, TaskSet
from tharsis.analyse.result import unless_refuted
from tharsis.trace import model as traced

TASKS = ROOT / "apps/realtime/tasks.toml"


class Analysed:
    def __init__(self, result, sheet):
        self.status, self.errors, self.text = result.returncode, result.stderr, " ".join(result.stdout.split())
        self.lines = sheet.read_text().splitlines() if sheet.exists() else []
        self.rows = {row["thread"]: row for row in csv.DictReader(self.lines)}

    def column(self, heading):
        return {name: float(row[heading]) if row[heading] else None for name, row in self.rows.items()}


@pytest.fixture
def analyse(tmp_path):
    def run(*words, command="analyse"):
        sheet = tmp_path / "tasks.csv"
        sheet.unlink(missing_ok=True)
        return Analysed(tharsis(command, "-o", sheet, *words), sheet)

    return run


@pytest.fixture
def changed(source):
    return lambda old, new: source(TASKS.read_text().replace(old, new), "changed.toml")


@pytest.fixture(scope="module")
def script(tmp_path_factory):
    image = tmp_path_factory.mktemp("analyse") / "script"
    output_of("cc", "-g", ROOT / "tests/trace/programs/script.c", "-o", image)
    return image


def loop(name, scheduling, period, job, end=60):
    return f"{name}:{scheduling}:" + "".join(f"@{time} {job} " for time in range(0, end, period)) + f"@{end}"


@pytest.mark.quick
def test_a_task_file_gets_the_textbooks_bounds_beside_its_run(analyse):
    analysed = analyse("--steps", TASKS, command="analyze")
    assert analysed.status == 0 and "warning" not in analysed.errors
    assert analysed.lines[0] == "thread,priority,period,deadline,cost,blocking,bound,worst,jitter,jobs,late"
    assert analysed.column("bound") == {"control": 3, "sensor": 7, "display": 14, "logger": 27}
    assert analysed.column("worst") == pytest.approx({"control": 1, "sensor": 5, "display": 12, "logger": 27}, abs=0.02)
    assert list(analysed.column("jobs").values()) == [6, 4, 2, 1]
    assert "R2 = 6 + 2 + ceil(13/10) x 1 + ceil(13/15) x 4 = 14" in analysed.text


def test_with_no_protocol_blocking_is_unbounded_and_ceilings_are_offered(analyse, changed):
    analysed = analyse(changed('protocol = "ceiling"', 'protocol = "none"'))
    assert analysed.status == 1 and analysed.column("bound")["control"] is None
    assert analysed.column("bound")["logger"] == 27
    assert "schedulable with the ceiling protocol with state at 4 and screen at 2" in analysed.text


def test_under_edf_the_demand_test_has_the_stack_resource_policys_blocking(analyse, changed):
    analysed = analyse("--steps", changed('policy = "fifo"', 'policy = "edf"'))
    assert analysed.status == 0 and "h(4) + B = 1 x 1 + 2 = 3 <= 4" in analysed.text


def test_an_overloaded_file_fails_and_a_long_hyperperiod_is_cut_short(analyse, changed):
    analysed = analyse(changed('period = "15ms"', 'period = "4.999ms"'))
    assert analysed.status == 1 and analysed.column("late")["logger"] > 0
    assert analysed.column("bound")["logger"] is None
    assert "That is this run's limit" in analysed.text
    assert "No priorities, ceilings or policy would save" in analysed.text
    assert analyse("--for", "25ms", TASKS).column("jobs")["control"] == 3


def test_the_kernel_is_blamed_where_times_are_too_short_for_it(analyse, source):
    analysed = analyse(source('[[task]]\nname = "a"\nperiod = "1us"\ncost = "900ns"\n', "tiny.toml"))
    assert analysed.status == 1 and "leave nothing for the kernel's own time" in analysed.text


def test_a_name_stays_text_in_the_sheet_and_whole_in_the_picture(analyse, changed, tmp_path):
    name = '=HYPERLINK("x"),</svg> and so on'
    file = changed('"sensor"', f"'{name}'")
    assert f"'{name}" in analyse(file).rows
    assert re.search(r"^ holds .*screen", output_of("trace", file, "-o", tmp_path / "run.json"), re.M)
    assert name.replace('"', r"\"") in (tmp_path / "run.json").read_text()


@pytest.mark.quick
def test_a_bad_file_is_not_run(analyse, changed):
    analysed = analyse(changed('"15ms"', "15"))
    assert analysed.status == 125 and re.search(r"changed.toml:14: sensor's period needs a unit", analysed.errors)


def test_a_program_is_bounded_from_its_measured_costs_one_experiment_at_a_time(analyse):
    analysed = analyse("rate_monotonic")
    textbook = {"1": [7, 13, 17, 36], "2": [5, 9, 17, 36], "3": [2, 6, 14, 36]}
    bound, worst = analysed.column("bound"), analysed.column("worst")
    assert bound == pytest.approx({f"{name}#{run}": time for run, times in textbook.items()
                                   for name, time in zip(["sensor", "control", "display", "logger"], times)}, rel=0.03)
    assert all(worst[name] <= bound[name] for name in bound)
    assert analysed.status == 0 and "no proof of the worst case" in analysed.text


def test_the_task_set_exercise_is_judged_as_its_check_judges_it(tmp_path):
    output_of("exercise", "task_set", cwd=tmp_path)
    marked = tharsis("mark", "task_set", "task_set.c", "--trace", cwd=tmp_path, env={"COLUMNS": "120"})
    text = marked.stdout + marked.stderr
    jobs = text[text.index("Jobs (ms)"):].split("\n\n")[0]
    assert set(re.findall(r"^(brake|sensor|display|logger)\b", jobs, re.M)) == {"brake", "sensor", "display", "logger"}
    assert "brake took" in text and "missed deadline: brake" in text


def test_wrong_priorities_fail_and_the_right_ones_are_named(analyse, script):
    analysed = analyse(script, "--", loop("fast", "F10", 10, "w4"), loop("slow", "F20", 30, "w9"))
    assert analysed.status == 1 and "schedulable with the priorities fast 20 and slow 10" in analysed.text


def test_a_ceiling_that_is_too_high_is_blamed(analyse, script):
    analysed = analyse("--task", "top:deadline=2ms", script, "--", "a=ceiling80", loop("top", "F30", 10, "w1"),
                       loop("mid", "F20", 30, "+a w1 -a"), loop("low", "F10", 30, "+a w3 -a"))
    assert analysed.status == 1 and analysed.column("late")["top"] == 0
    assert "schedulable with the ceiling protocol with a at 20" in analysed.text


UNCOVERED = {
    "a job sleeps": ([loop("task", "F10", 20, "w1 s2 w1")], "task has no bound: a job sleeps"),
    "is no mutex": (["seats=1", loop("task", "F20", 20, "P w1 V"), loop("other", "F10", 20, "P w1 V")], "is no mutex"),
    "a holder sleeps": (["a=inherit", loop("task", "F20", 20, "+a -a w1"), "other:F10:@2 +a s1 -a"],
                        "holds while it sleeps"),
    "a stranger runs": ([loop("task", "F10", 20, "w1"), "other:F20:@5 w5"], "other can run ahead of it and has no"),
    "it changes priority": ([loop("task", "F10", 20, "p20 w1 p10")], "its priority changes"),
    "it never reaches a sleep": ([loop("fast", "F20", 10, "w9") + " x0", "task:F10:w20 @70"], "before a period showed"),
    "a more urgent holder sleeps": (["a=inherit", loop("task", "F10", 20, "+a -a w1"), "other:F20:@5 +a s9 -a"],
                                    "holds while it sleeps"),
    "it speeds up": (["task:F10:@0 w1 @10 w1 @20 w1 @30 w1 @33 w1 @43 w1 @53"], "released only 3.00 ms apart"),
    "its EDF deadlines vary": (["task:E10:d9 @0 w1 d19 @10 w1 d40 @20 w1 d39 @30 w1 @40"], "by a deadline of 20.0 ms"),
    "it has only a deadline": ([loop("fast", "F20", 10, "w1"), "task:E10:@1 D30 w3"], "has deadlines but no period"),
    "it has no period": (["task:F10:w1"], "no thread has a period"),
}


@pytest.mark.parametrize("case", UNCOVERED)
def test_there_is_no_bound_and_no_verdict_when(analyse, script, case):
    threads, reason = UNCOVERED[case]
    analysed = analyse(script, "--", *threads)
    assert analysed.status == 125 and reason in analysed.text and "No verdict" in analysed.text
    assert analysed.column("bound").get("task") is None


def test_a_declared_period_must_be_one_that_the_thread_keeps(analyse, script):
    analysed = analyse("--task", "task:period=20ms", script, "--", loop("task", "F10", 10, "w1"))
    assert analysed.status == 125 and "released only 10.0 ms apart" in analysed.text


def test_a_declared_deadline_does_not_change_the_one_that_edf_goes_by(analyse, script):
    analysed = analyse("--task", "task:deadline=2ms", script, "--", "task:E10:d10 @0 w1 d20 @10 w1 d30 @20 w1 @30")
    assert analysed.status == 125 and "by a deadline of 10.0 ms" in analysed.text


def test_mutexes_that_are_held_hand_over_hand_block_as_one_section(analyse, script):
    analysed = analyse(script, "--", "a=ceiling30", "b=ceiling30", loop("top", "F30", 10, "w1"),
                       loop("low", "F10", 30, "+a w2 +b -a w2 -b"))
    assert analysed.column("blocking")["top"] == pytest.approx(4, abs=0.1)


def test_setting_up_during_the_run_is_in_the_bounds_and_is_blamed(analyse, script):
    analysed = analyse(script, "--", "tardy:F20:s3 w20 s5 @30 w1 @40 w1 @50 w1 @60", loop("task", "F10", 10, "w2"))
    assert analysed.column("bound")["task"] >= analysed.column("worst")["task"] > 20
    assert analysed.status == 1 and re.search(r"schedulable but for up to 20\.\d+ ms of work", analysed.text)


def test_a_bound_that_the_run_breaks_is_withdrawn():
    run = traced.Task("task", [traced.Job(traced.Thread(1, "task"), 0, 9000, 0, 5000)], 9000, 9000)
    [bound] = bounds(TaskSet((Task("task", 1, 9000, 9000, 3000),), {}))
    withdrawn = unless_refuted(bound, run)
    assert (bound.response, withdrawn.response, withdrawn.verdict) == (3000, None, Verdict.unknown)


def test_a_thread_that_only_ends_the_program_is_no_obstacle(analyse, script):
    assert analyse(script, "--", loop("task", "F10", 20, "w1"), "closer:F20:s42.5 w5 x0").status == 0


def test_a_program_that_fails_is_not_called_schedulable(analyse, script):
    analysed = analyse(script, "--", loop("task", "F10", 20, "w1") + " x3")
    assert analysed.status == 1 and "Schedulable" not in analysed.text
