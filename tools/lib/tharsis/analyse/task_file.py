"""Reads a task file. Every complaint names its line."""

import codecs
import dataclasses
import difflib
import re
import tomllib
from pathlib import Path
from typing import NoReturn

from ..durations import parse_duration
from ..errors import ToolError
from ..explain.text import listed, printable
from ..trace.model import Protocol
from .model import Resource, Task, TaskSet, ms

FORMAT = 1
SUFFIX = ".toml"
MOST_BYTES = 64 * 1024
LONGEST_LINE = 2000
LONGEST_NAME = 60
LONGEST_TIME = 86_400 * 10**9
HIGHEST_PRIORITY = MOST_TASKS = 99
MOST_RESOURCES = 64

FILE_KEYS = ("format", "policy", "protocol", "task")
TASK_KEYS = ("name", "period", "cost", "deadline", "priority", "offset", "uses")
POLICIES = ("fifo", "edf")

_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF16_LE, "utf-16"),
          (codecs.BOM_UTF16_BE, "utf-16"))
_TASK_HEADER = re.compile(r"""\s*\[\[\s*["']?task["']?\s*\]\]""")
_PLACE_IN_ERROR = re.compile(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", re.DOTALL)

Table = dict[str, object]


def _shown(value: object) -> str:
    text = f'"{value}"' if isinstance(value, str) else {dict: "a table", list: "a list", bool: str(value).lower()}.get(
        type(value), str(value))
    return printable(text if len(text) <= LONGEST_NAME else text[:LONGEST_NAME] + "...")


class _Reader:
    """tomllib does not say where a value came from, so the lines are searched when there is something to say."""

    def __init__(self, name: str, text: str) -> None:
        self._name, self._text = name, text
        self._lines = text.split("\n")
        self._headers = [number for number, line in enumerate(self._lines) if _TASK_HEADER.match(line)]
        self._task: int | None = None  # the index of the one that is being read

    def _line_of(self, keys: tuple[str, ...]) -> int:
        """That of the last of the keys that can be found, each after the one before."""
        line, end = 0, len(self._lines)
        if self._task is not None and self._task < len(self._headers):
            line, end = [*self._headers, end][self._task:self._task + 2]
        elif self._task is not None:  # task = [{...}, {...}]
            opens = [number for number, text in enumerate(self._lines) if re.match(r"\s*\{", text)]
            line = opens[self._task] if self._task < len(opens) else 0
        for key in keys:
            pattern = re.compile(rf"""[^#]*?(?<![\w-]){re.escape(key)}["']?\s*[=.\]]""")
            line = next((number for number in range(line, end) if pattern.match(self._lines[number])), line)
        return line + 1

    def _fail(self, cause: str, *keys: str) -> NoReturn:
        raise ToolError(f"{self._name}:{self._line_of(keys)}: {cause}")

    def _document(self) -> Table:
        for number, line in enumerate(self._lines, 1):
            if len(line) > LONGEST_LINE:
                raise ToolError(f"{self._name}:{number}: this line is longer than {LONGEST_LINE:,} characters")
        try:
            return tomllib.loads(self._text)
        except RecursionError:
            self._fail("its brackets are nested too deeply")
        except ValueError as error:
            match = _PLACE_IN_ERROR.fullmatch(str(error))
            number = int(match[2]) if match and match[2] else len(self._text.rstrip("\n").split("\n"))
            cause = printable(match[1] if match else str(error))[:200]
            raise ToolError(f"{self._name}:{number}: this is not TOML: {cause[0].lower()}{cause[1:]}"
                            f"{_hint(self._lines[number - 1])}") from None

    def _check_keys(self, table: Table, known: tuple[str, ...], whose: str) -> None:
        for key in table:
            if key in known:
                continue
            close = difflib.get_close_matches(key.lower()[:LONGEST_NAME], known, n=1)
            advice = ("It must come before the first [[task]]." if key in FILE_KEYS else
                      "It must come after a line [[task]]." if key in TASK_KEYS else
                      f"Did you mean {close[0]}?" if close else f"The keys are {listed(list(known), len(known))}.")
            self._fail(f"{whose} has no key {_shown(key)}. {advice}", key)

    def _choice(self, table: Table, key: str, choices: tuple[str, ...], default: str) -> str:
        value = table.get(key, default)
        if not isinstance(value, str) or value.strip().lower() not in choices:
            options = ", ".join(map(_shown, choices[:-1])) + f" or {_shown(choices[-1])}"
            self._fail(f"the {key} is {options}, not {_shown(value)}", key)
        return value.strip().lower()

    def _time(self, value: object, what: str, *keys: str, least: int = 1) -> int:
        if not isinstance(value, str):
            is_number = type(value) in (int, float) and re.fullmatch(r"[\d.]{1,9}", str(value))
            example = f"{value}ms" if is_number else "10ms"
            self._fail(f'{what} needs a unit and quotes, as in "{example}", and is {_shown(value)}', *keys)
        try:
            time = parse_duration(value)
        except ValueError as error:
            self._fail(f"{what}: {error}", *keys)
        if not least <= time <= LONGEST_TIME:
            self._fail(f"{what} must be {'at most a day' if time else 'more than zero'}", *keys)
        return time

    def _label(self, value: object, *keys: str) -> str:
        if not isinstance(value, str) or not value.strip() or len(value) > LONGEST_NAME:
            self._fail(f"a name is text in quotes, of 1 to {LONGEST_NAME} characters, and not {_shown(value)}", *keys)
        return printable(value.strip())

    def _sections(self, table: Table, name: str, cost: int) -> dict[str, int]:
        uses = table.get("uses", {})
        if not isinstance(uses, dict):
            self._fail(f'uses is written {{ mutex = "1ms" }}, and is {_shown(uses)}', "uses")
        sections = {self._label(key, "uses", key): self._time(value, f"{name}'s use of {_shown(key)}", "uses", key)
                    for key, value in uses.items()}
        if len(sections) < len(uses):
            self._fail(f"{name} names one mutex twice", "uses")
        if sum(sections.values()) > cost:
            self._fail(f"{name}'s critical sections take {ms(sum(sections.values()))} ms, which is more than its cost "
                       f"of {ms(cost)} ms. The cost includes them.", "uses")
        return sections

    def _read_task(self, table: Table, by_deadline: bool) -> Task:
        self._check_keys(table, TASK_KEYS, "a task")
        for key in ("name", "period", "cost"):
            if key not in table:
                self._fail(f"this task has no {key}")
        name = self._label(table["name"], "name")
        times = {key: self._time(table[key], f"{name}'s {key}", key, least=int(key != "offset"))
                 for key in ("period", "cost", "deadline", "offset") if key in table}
        priority = table.get("priority", 0)
        if isinstance(priority, str) and priority.strip().isdecimal():
            self._fail("a priority is written without quotes", "priority")
        if type(priority) is not int or "priority" in table and not 1 <= priority <= HIGHEST_PRIORITY:
            self._fail(f"a priority is a whole number from 1 to {HIGHEST_PRIORITY}, the higher the more urgent, and "
                       f"not {_shown(priority)}", "priority")
        return Task(name, priority, times["period"], times.get("deadline", times["period"]), times["cost"],
                    self._sections(table, name, times["cost"]), by_deadline, times.get("offset", 0))

    def _read_tasks(self, tables: object, by_deadline: bool) -> list[Task]:
        if not tables or not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
            self._fail("there are no tasks. Each begins with a line [[task]], in double brackets.", "task")
        tasks: list[Task] = []
        for self._task, table in enumerate(tables):
            task = self._read_task(table, by_deadline)
            if len(tasks) == MOST_TASKS:
                self._fail(f"a file may have {MOST_TASKS} tasks at most")
            if any(other.name == task.name for other in tasks):
                self._fail(f"there is already a task called {task.name}", "name")
            if tasks and bool(task.priority) != bool(tasks[0].priority):
                has, lacks = (task, tasks[0]) if task.priority else (tasks[0], task)
                self._fail(f"{has.name} has a priority and {lacks.name} has none. Give one to every task, or to none.",
                           "priority")
            tasks.append(task)
            if len({name for other in tasks for name in other.sections}) > MOST_RESOURCES:
                self._fail(f"a file may have {MOST_RESOURCES} mutexes at most", "uses")
        return tasks

    def task_set(self) -> TaskSet:
        """Reads it all."""
        document = self._document()
        if type(version := document.get("format", FORMAT)) is not int or version != FORMAT:
            self._fail(f"this version of Tharsis reads format {FORMAT}, not {_shown(version)}", "format")
        self._check_keys(document, FILE_KEYS, "a task file")
        by_deadline = self._choice(document, "policy", POLICIES, "fifo") == "edf"
        protocol = Protocol[self._choice(document, "protocol", ("ceiling", "inherit", "none"), "ceiling")]
        tasks = self._read_tasks(document.get("task"), by_deadline)
        # With no priorities, the shorter deadline is the more urgent, and then the earlier in the file.
        ranked = sorted(tasks, key=lambda task: task.deadline)
        priorities = [1 if by_deadline else task.priority or len(tasks) - ranked.index(task) for task in tasks]
        tasks = [dataclasses.replace(task, priority=priority) for task, priority in zip(tasks, priorities)]
        return TaskSet(tuple(tasks), {name: Resource(protocol) for task in tasks for name in task.sections})


def _hint(line: str) -> str:
    if line.startswith("```"):
        return ". Leave out the lines of backticks"
    if re.search("[“”‘’„]", line):
        return '. Use straight quotes: "'
    if odd := re.search(r"[^\S \t]|[\u200b\ufeff]", line):
        return f". It has the invisible character U+{ord(odd[0]):04X}, where only a plain space will do"
    if bare := re.search(r"=\s*([\d.]+ ?[mun]?s|[^\W\d]\w*)\s*(#|$|,|\})", line):
        return f'. Put the value in quotes: "{printable(bare[1][:LONGEST_NAME])}"'
    return ""


def parse(name: str, data: bytes) -> TaskSet:
    """`name` is for the messages."""
    if len(data) > MOST_BYTES:
        raise ToolError(f"{name} is larger than {MOST_BYTES // 1024} KiB, which is the most for a task file")
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "utf-8-sig")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[:error.start].count(b"\n") + 1
        raise ToolError(f"{name}:{line}: this is not UTF-8 text. Save the file as UTF-8.") from None
    if "\0" in text:
        raise ToolError(f"{name}:{text[:text.index(chr(0))].count(chr(10)) + 1}: this is not UTF-8 text, as it has a "
                        "zero byte. Save the file as UTF-8.")
    return _Reader(name, re.sub(r"\r+\n?", "\n", text)).task_set()


def read(path: Path) -> TaskSet:
    """Raises a ToolError that says what is wrong."""
    with path.open("rb") as file:
        return parse(printable(str(path)), file.read(MOST_BYTES + 1))
