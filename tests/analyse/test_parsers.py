"""Task files and --task: good input is read exactly, and bad input gets a clear error, never a traceback."""

import argparse
import random
import re

import pytest

from harness import ROOT
from tharsis.analyse import task_file
from tharsis.errors import ToolError
from tharsis.trace.jobs.declarations import Declaration, declaration, declared_for

pytestmark = pytest.mark.quick

GOOD = (ROOT / "apps/realtime/tasks.toml").read_text()
SCRAPS = ['"', "[", "]", "[[task]]", "{", "}", "=", ",", ".", "#", "\n", "\\", "0", "-1", "1e999", "nan", "true", "'''",
          '"0ms"', '"9999999999s"', "task", "name", "uses", "priority = 3", "[task]", "1979-05-27", "[[]]", "\x1b[2J",
          "\0", "é", "“", "\u2028", "9" * 900, ":", "period", "deadline", "ms"]


def parse(text):
    return task_file.parse("t.toml", text.encode() if isinstance(text, str) else text)


def complaint(text):
    with pytest.raises(ToolError) as error:
        parse(text)
    return str(error.value)


def mutated(text, chance):
    pieces = re.findall(r'"[^"\n]*"|\w+|.|\n', text)
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(pieces))
        pieces[at:at + chance.randint(0, 2)] = [chance.choice([chance.choice(SCRAPS), chance.choice(pieces), ""])]
    return "".join(pieces)


def test_what_is_written_is_what_is_read():
    for seed in range(100):
        chance = random.Random(seed)
        written = [(f"{chance.choice(['a b', 'ü', '=1', '#'])}{index}", *(chance.randint(1, 10**9) for _ in range(4)))
                   for index in range(chance.randint(1, 8))]
        text = "".join(f'[[task]]\nname = "{name}"\nperiod = "{period}ns"\ndeadline = "{deadline / 1000:.3f}us"\n'
                       f'cost = "{cost / 10**6:.6f} ms"\noffset = "{offset / 10**9:.9f}s"\n'
                       for name, period, deadline, cost, offset in written)
        tasks = parse(text.replace("\n", chance.choice(["\n", "\r\n", "\r"]))
                      .encode(chance.choice(["utf-8", "utf-8-sig", "utf-16"]))).tasks
        assert [(task.name, task.period, task.deadline, task.cost, task.offset) for task in tasks] == written
        assert sorted(tasks, key=lambda task: -task.priority) == sorted(tasks, key=lambda task: task.deadline)


def test_a_damaged_file_is_read_or_refused_with_a_line():
    refused = 0
    for seed in range(800):
        chance = random.Random(seed)
        text = mutated(GOOD, chance)
        data = text.encode() if seed % 10 else bytes(chance.choice([byte] * 200 + [0xe9]) for byte in text.encode())
        try:
            assert all(task.period > 0 and task.cost >= sum(task.sections.values()) for task in parse(data).tasks)
        except ToolError as error:
            match = re.fullmatch(r"t\.toml:(\d+): .{10,400}", str(error))
            assert match and match[0].isprintable() and 1 <= int(match[1]) <= text.count("\n") + 1, (seed, error)
            refused += 1
    assert 400 < refused < 800


@pytest.mark.parametrize("old, new, cause", [
    ('period = "15ms"', "period = 15", 'needs a unit and quotes, as in "15ms"'),
    ('period = "15ms"', "period = 15ms", 'Put the value in quotes: "15ms"'),
    ('period = "15ms"', 'period =\xa0"15ms"', "invisible character U+00A0"),
    ('period = "15ms"', 'period = "0ms"', "more than zero"),
    ('period = "15ms"', 'peroid = "15ms"', "Did you mean period?"),
    ('cost = "6ms"', 'cost = "6 minutes"', "display's cost: '6 minutes' is not a duration"),
    ('name = "display"', 'name = "sensor"', "already a task called sensor"),
    ('name = "sensor"', 'priority = 3\nname = "sensor"', "sensor has a priority and control has none"),
    ('name = "sensor"', 'priority = 100\nname = "sensor"', "from 1 to 99"),
    ('name = "sensor"', 'policy = "edf"\nname = "sensor"', "before the first [[task]]"),
    ('uses = { screen = "1ms" }', 'uses = { screen = "7ms" }', "more than its cost of 6 ms"),
    ('[[task]]\nname = "sensor"', "[[task]]", "this task has no name"),
    ('policy = "fifo"', 'policy = "rms"', '"fifo" or "edf", not "rms"'),
    ('name = "sensor"', 'priority = "2"\nname = "sensor"', "without quotes"),
    ('policy = "fifo"', "```toml", "lines of backticks"),
    ('policy = "fifo"', "format = 2", "reads format 1, not 2"),
])
def test_a_mistake_gets_its_line_and_its_cause(old, new, cause):
    line = GOOD[:GOOD.index(old)].count("\n") + 1
    message = complaint(GOOD.replace(old, new, 1))
    assert message.startswith(f"t.toml:{line}: ") and cause in message


def test_oversized_input_is_refused_without_being_read_whole(tmp_path):
    with (tmp_path / "huge.toml").open("wb") as file:
        file.truncate(2**40)
    with pytest.raises(ToolError, match="larger than 64 KiB"):
        task_file.read(tmp_path / "huge.toml")
    assert "longer than" in complaint("a." * 20_000 + "a = 1")
    assert "nested too deeply" in complaint("a = " + "[\n" * 20_000)
    hundred = "".join(f'[[task]]\nname="{number}"\nperiod="1s"\ncost="1ms"\n' for number in range(100))
    assert "99 tasks at most" in complaint(hundred)
    with pytest.raises(argparse.ArgumentTypeError, match="too long"):
        declaration("a:period=" + "1" * 10**7 + "ms")


def test_a_declaration_is_read_exactly():
    assert declaration("Robot::run:deadline=2.5ms, period=1s") == Declaration("Robot::run", 10**9, 2_500_000)
    given = [declaration("worker#2:deadline=1ms"), declaration("worker:period=9ms,deadline=5ms")]
    assert [declared_for(name, given)[1:3] for name in ("worker#1", "worker#2", "workers")] == [
        (9 * 10**6, 5 * 10**6), (9 * 10**6, 10**6), (0, 0)]


def test_a_damaged_declaration_is_read_or_refused_in_a_line():
    refused = 0
    for seed in range(1500):
        try:
            read = declaration(mutated("brake:period=20ms,deadline=3ms", random.Random(seed)))
            assert read.name.isprintable() and read.name and read.period + read.deadline > 0
        except argparse.ArgumentTypeError as error:
            assert str(error).isprintable() and len(str(error)) < 1000, seed
            refused += 1
    assert 700 < refused < 1500
