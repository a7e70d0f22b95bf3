"""Random task sets, run on the kernel: the bounds are safe, and with nothing shared they are reached."""

import os
import random

import pytest

from harness import output_of
from tharsis.analyse import task_file
from tharsis.analyse.result import results
from tharsis.analyse.running import RUNNER, Plan
from tharsis.boot.console import Console
from tharsis.boot.session import run
from tharsis.boot.settings import Settings
from tharsis.explain.reporter import Reporter
from tharsis.explain.scene import Scene
from tharsis.explain.symbols import Symbols

SETS = int(os.environ.get("THARSIS_TASK_SETS", 6))  # of each kind


@pytest.fixture(scope="module")
def analysed(tmp_path_factory):
    image = tmp_path_factory.mktemp("analyse") / "runner"
    output_of("cc", "-O2", "-g", RUNNER, "-o", image)
    symbols = Symbols(image)

    def analyse(text):
        plan = Plan(task_file.parse("tasks.toml", text.encode()), None, 3)
        settings = plan.settings(Settings([], trace=True, timeout=0))
        with open(os.devnull, "r+") as nowhere:
            outcome = run(image, settings, Reporter(image), Console(settings, *[nowhere.fileno()] * 3))
        trace = plan.trace("", Scene(symbols, outcome), settings)
        [result] = results(trace, plan.task_set)
        return plan, trace, result

    return analyse


def random_file(chance, policy, protocol, shares):
    """Times are in halves of a millisecond, so that many jobs end just as others are released."""
    lines, count = [f'policy = "{policy}"', f'protocol = "{protocol}"'], chance.randint(2, 6)
    spare, priorities = chance.uniform(0.7, 1), chance.sample(range(1, 100), count)
    given = chance.random() < 0.5
    for index in range(count):
        period = chance.choice([10, 12, 15, 20, 24, 30, 40, 60])
        cost = max(int(period * spare * chance.uniform(0.6, 1.4) / (count - index)), 1)
        spare -= cost / period
        deadline = chance.choice([period, chance.randint(cost, 2 * period)])
        lines += ["[[task]]", f'name = "t{index}"', f'period = "{period / 2}ms"', f'cost = "{cost / 2}ms"',
                  f'deadline = "{deadline / 2}ms"', f"priority = {priorities[index]}" * given]
        if shares:
            used = chance.sample("abc", chance.randint(0, 2))
            lines += [f'offset = "{chance.randint(0, 20) / 10}ms"',
                      *(f'uses.{name} = "{chance.randint(1, 5) * cost * 50}us"' for name in used)]
    return "\n".join(lines)


@pytest.mark.quick_if("fifo-ceiling")
@pytest.mark.parametrize("protocol", ["ceiling", "inherit", "none"])
@pytest.mark.parametrize("policy", ["fifo", "edf"])
def test_no_response_exceeds_its_bound(analysed, policy, protocol):
    bounded = blocked = 0
    for seed in range(SETS):
        text = random_file(random.Random(f"{policy} {protocol} {seed}"), policy, protocol, shares=True)
        plan, trace, result = analysed(text)
        for bound, task in result.rows:
            if bound.response:
                assert task.worst.response <= bound.response + plan.overhead, f"{task.name} in\n{text}"
            bounded += bool(bound.response)
            blocked += any(job.account.blocking for job in task.jobs)
    assert bounded >= SETS // 2 and blocked


@pytest.mark.quick
def test_with_nothing_shared_and_a_common_release_the_worst_response_is_the_bound(analysed):
    for seed in range(SETS):
        text = random_file(random.Random(seed), "fifo", "none", shares=False)
        plan, _, result = analysed(text)
        for bound, task in result.rows:
            if bound.response:
                assert task.worst.response == pytest.approx(bound.response, rel=0.01, abs=plan.overhead), text


@pytest.mark.parametrize("policy", ["fifo", "edf"])
def test_a_set_that_leaves_no_time_to_spare_is_on_time(analysed, policy):
    tasks = "".join(f'[[task]]\nname = "t{index}"\ncost = "1ms"\nperiod = "6ms"\ndeadline = "{index}ms"\n'
                    for index in range(1, 7))
    _, trace, result = analysed(f'policy = "{policy}"\n{tasks}')
    assert all(bound.response == bound.task.deadline for bound, _ in result.rows)
    assert [task.name for task in trace.tasks if task.late] == []


def test_with_nothing_shared_edf_misses_a_deadline_exactly_when_the_demand_test_fails(analysed):
    for seed in range(SETS):
        text = random_file(random.Random(seed), "edf", "none", shares=False)
        _, trace, result = analysed(text)
        if all(bound.response for bound, _ in result.rows):
            fails = any(bound.response > bound.task.deadline for bound, _ in result.rows)
            assert any(task.late for task in trace.tasks) == fails, text
