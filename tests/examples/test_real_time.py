"""The real-time examples measure what theory predicts, on both builds."""

import re

import pytest

from examples import theory
from examples.theory import Task
from harness import output_of, tharsis

ROUNDING = 0.05


def numbers(text):
    return [float(number) for number in re.findall(r"\d+\.\d+", text)]


def rows(output):
    """The figures on each line, by the words that open it."""
    return {line.split("  ")[0]: numbers(line) for line in output.splitlines() if numbers(line)}


def assert_times(measured, predicted, head_start=0):
    """The kernel's overhead can only add. It is some tens of microseconds for each job that a time spans."""
    assert len(measured) == len(predicted)
    for actual, ideal in zip(measured, predicted):
        assert ideal - head_start - ROUNDING <= actual <= ideal * 1.02 + 0.25, f"{measured} against {predicted}"


def assert_blocking(output, protocols, tasks):
    measured = rows(output)
    assert list(measured) == protocols
    for protocol in protocols:
        [response] = theory.simulate_tasks(tasks, tasks[0].period, protocol=protocol)[0]
        assert_times([measured[protocol][0] + tasks[0].cost], [response])


INVERSION = [Task([(5, None), (5, "resource")], 100, 10), Task([(40, None)], 100, 5),
             Task([(20, "resource"), (5, None)], 100)]


@pytest.mark.quick
def test_either_protocol_bounds_priority_inversion(build):
    assert_blocking(output_of("run", *build, "priority_inversion"), ["none", "inherit", "ceiling"], INVERSION)


def test_an_argument_chooses_one_protocol():
    assert_blocking(output_of("run", "priority_inversion", "--", "inherit"), ["inherit"], INVERSION)


def test_an_unknown_protocol_is_refused():
    result = tharsis("run", "priority_inversion", "--", "hope")
    assert (result.returncode, result.stdout) == (2, "")
    assert "no protocol called hope" in result.stderr


def test_blocking_chains_under_inheritance_but_not_under_a_ceiling(build):
    tasks = [Task([(1, "disk"), (1, "radio"), (1, "screen")], 50, 3),
             Task([(8, "screen")], 50, 2), Task([(8, "radio")], 50, 1), Task([(8, "disk")], 50)]
    output = output_of("run", *build, "chained_blocking")
    assert_blocking(output, ["inherit", "ceiling"], tasks)
    assert rows(output)["ceiling"][0] <= theory.blocking(tasks, 0, "ceiling") < rows(output)["inherit"][0] / 2


def test_opposite_lock_orders_deadlock_unless_there_is_a_ceiling(build):
    result = tharsis("run", *build, "lock_order")
    assert result.returncode == 123
    assert re.search(r"clerk.*holds ledger.*waits for vault", result.stderr)
    assert re.findall(r"(\w+): .*(start|finished)", result.stdout) == [
        ("ceiling", "start"), ("ceiling", "finished"), ("none", "start")]


def test_inheritance_does_not_prevent_deadlock():
    assert tharsis("run", "lock_order", "--", "inherit").returncode == 123


def test_fifo_runs_to_the_end_and_round_robin_takes_turns(build):
    lines = output_of("run", *build, "fifo_and_round_robin").splitlines()
    assert [line.split()[-1] for line in lines[1:]] == [
        "".join(name * steps for steps in turns for name in "ABC") for turns in ([25], [10, 10, 5])]


def test_rate_monotonic_worst_responses_are_those_of_the_analysis(build):
    tasks = [Task([(0.5, "history"), (0.5, "screen"), (1, None)], 10), Task([(4, None)], 20),
             Task([(2, "screen"), (4, None)], 40), Task([(3, "history"), (11, None)], 80)]
    measured = rows(output_of("run", *build, "rate_monotonic"))
    for protocol in ("unshared", "inherit", "ceiling"):
        predicted = [theory.worst_response(tasks, index, protocol) for index in range(len(tasks))]
        # The analysis has a blocker lock an instant before the others' release. The example gives it 0.3 ms.
        assert_times(measured[protocol], predicted, head_start=0 if protocol == "unshared" else 0.3)


def assert_one_miss_and_then_none(output, *simulations):
    tables = re.split(r"^\S.*\n", output, flags=re.M)[1:]
    assert [table.count("!") for table in tables] == [1, 0]
    for table, simulation in zip(tables, simulations, strict=True):
        for line, predicted in zip(table.splitlines(), simulation, strict=True):
            assert_times(numbers(line), predicted)


@pytest.mark.quick_if("release")
def test_edf_meets_the_deadline_that_fixed_priorities_miss(build):
    tasks = [Task([(4, None)], 10), Task([(7.5, None)], 14)]
    assert_one_miss_and_then_none(output_of("run", *build, "edf"),
                                  theory.simulate_tasks(tasks, 70), theory.simulate_tasks(tasks, 70, edf=True))


def test_the_stack_resource_policy_meets_the_deadline_that_a_plain_mutex_misses(build):
    tasks = [Task([(1.5, None)], 10, 4), Task([(1, None), (3, "buffer")], 20, 2), Task([(13, None)], 40, 1),
             Task([(6, "buffer"), (4, None)], 80)]
    assert_one_miss_and_then_none(output_of("run", *build, "edf_srp"), theory.simulate_tasks(tasks, 80, edf=True),
                                  theory.simulate_tasks(tasks, 80, edf=True, protocol="ceiling"))


@pytest.mark.quick_if("release")
def test_a_sporadic_server_costs_no_more_than_a_periodic_task(build):
    control = Task([(8, None)], 20)
    measured = rows(output_of("run", *build, "sporadic_server"))
    for title, budget in {"above control": 1000, "below control": 0, "sporadic server": 5}.items():
        assert_times(measured[title], theory.simulate_server([(3, 2), (41, 30)], control, 100, budget, 20))
    beside_periodic_task = theory.worst_response([Task([(5, None)], 20), control], 1, "unshared")
    assert_times(measured["sporadic server"][-1:], [beside_periodic_task])
    assert measured["above control"][-1] > control.period


def test_a_cpu_time_timer_stops_an_overrun_and_ignores_preemption(build):
    budget, period = 5, 20
    lines = output_of("run", *build, "overrun").splitlines()
    for job, (line, cost, preempted) in enumerate(zip(lines, [3, 4, 1000, 3], [0, 10, 0, 0], strict=True)):
        assert ("abandoned" if cost > budget else "finished") in line
        end, used = numbers(line)
        assert_times([end - job * period, used], [min(cost, budget) + preempted, min(cost, budget)])


@pytest.mark.quick_if("release")
def test_the_clock_driver_sees_every_interrupt_on_time(build):
    times, latencies = zip(*map(numbers, output_of("run", *build, "rtc_driver").splitlines()))
    intervals = [later - earlier for earlier, later in zip(times, times[1:])]
    assert intervals == pytest.approx([32 / 128 * 1000] * 3, abs=0.02)
    assert max(latencies) < 100


def test_six_policies_give_the_figures_of_their_simulations(build):
    workload = [(0, 17, 1), (2, 35, 2), (5, 26, 2), (9, 4, 3), (13, 6, 1), (100, 7, 2)]
    quantum, demotions = 10, (8, 8 + 16)
    policies = {
        "first come, first served": (lambda job: 0, lambda job: False),
        "shortest job first": (lambda job: 0 if job.done else job.burst, lambda job: False),
        "round robin": (lambda job: 0, lambda job: job.done % quantum == 0),
        "priority": (lambda job: -job.priority, lambda job: False),
        "priority, round robin": (lambda job: -job.priority, lambda job: job.done % quantum == 0),
        "multilevel feedback": (lambda job: sum(job.done >= at for at in demotions), lambda job: job.done in demotions),
    }
    measured = rows(output_of("run", *build, "scheduling_policies"))
    assert list(measured) == list(policies)
    for title, rules in policies.items():
        predicted = theory.simulate_policy(workload, *rules)
        assert measured[title][:2] == pytest.approx(predicted[:2], rel=0.01), title
        assert_times(measured[title][2:], predicted[2:])
