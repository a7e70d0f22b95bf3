"""Reads the loops around a line of the program's source, which tell what a thread is meant to be doing.

It matches brackets and no more, and sees through no macro. So it only ever chooses between pieces of advice.
"""

import functools
import re
from pathlib import Path
from typing import NamedTuple

from .symbols import Place

_LARGEST_FILE = 1 << 20
_NOT_CODE = re.compile(r"""//[^\n]*|/\*.*?\*/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])'|^[ \t]*#[^\n]*""",
                       re.DOTALL | re.MULTILINE)
_COUNTS = re.compile(r"<|(?<!-)>|\+\+|--")
_ONLY_WAITS = re.compile(r"(?:[\s{};]|continue|(?:\w+::)*\w*yield\s*\(\s*\))*")
_CHANGES_SOMETHING = re.compile(r"\+\+|--|(?<![=!<>])=(?!=)")
_CALL = re.compile(r"(\w+)\s*\(")
_PLAIN_WAIT = re.compile(r"(?:pthread_cond|cnd)_wait\s*\(|\.wait\s*\(\s*\w+\s*\)")
_TESTS_AGAIN = re.compile(r"(?:[^;{}]*unlock[^;{}]*;)?\s*(?:}|if\b|while\b|continue\b)")
_POLLS = re.compile(r"atomic|load|test|try|exchange|swap|xchg", re.IGNORECASE)


class Loop(NamedTuple):
    """A for, a while or a do."""

    first: int  # its lines
    last: int
    condition: str  # of a for, that with the step
    body: str

    def holds(self, line: int) -> bool:
        """Whether a line is part of it."""
        return self.first <= line <= self.last

    @property
    def counts(self) -> bool:
        """Whether it runs up to a bound, and not for ever or until something happens."""
        return bool(_COUNTS.search(self.condition))

    @property
    def only_waits(self) -> bool:
        """Whether it does nothing but test its condition."""
        return (bool(_ONLY_WAITS.fullmatch(self.body)) and not _CHANGES_SOMETHING.search(self.condition)
                and all(map(_POLLS.search, _CALL.findall(self.condition))))


@functools.cache
def _code(file: str) -> str:
    """Without comments, strings and directives, but with every line where it was. Empty if it cannot be read."""
    try:
        path = Path(file)
        text = path.read_text(errors="replace") if path.is_file() and path.stat().st_size <= _LARGEST_FILE else ""
    except OSError:
        return ""
    return _NOT_CODE.sub(lambda match: " " + "\n" * match[0].count("\n"), text)


def _past_closing(code: str, start: int) -> int:
    """Just past the first bracket from `start` on that closes an earlier one."""
    depth = 0
    for bracket in re.compile(r"[(){}]").finditer(code, start):
        depth += 1 if bracket[0] in "({" else -1
        if depth < 0:
            return bracket.end()
    return len(code)


def _past_statement(code: str, start: int) -> int:
    while mark := re.compile(r"[({;]").search(code, start):
        start = mark.end() if mark[0] == ";" else _past_closing(code, mark.end())
        if mark[0] != "(" and not re.compile(r"\s*else\b").match(code, start):
            return start
    return len(code)


@functools.cache
def _loops(file: str) -> list[Loop]:
    code, loops = _code(file), []
    tails = set()  # where the `while` of each do begins
    for head in re.finditer(r"\b(for|while)\s*\(|\bdo\b", code):
        if head.start() in tails:
            continue
        if head[1]:
            start = _past_closing(code, head.end())
            end = _past_statement(code, start)
            condition, body = code[head.end():start - 1], code[start:end]
            if head[1] == "for":
                condition = condition.partition(";")[2] if ";" in condition else "++"  # a range has its end
        else:
            end = _past_statement(code, head.end())
            body = code[head.end():end]
            if not (tail := re.compile(r"\s*(while\s*\()").match(code, end)):
                continue
            tails.add(tail.start(1))
            end = _past_closing(code, tail.end())
            condition = code[tail.end():end - 1]
        loops.append(Loop(code.count("\n", 0, head.start()) + 1, code.count("\n", 0, end) + 1, condition, body))
    return loops


def is_readable(place: Place) -> bool:
    """Whether anything can be learnt of this line."""
    return bool(place.line and _code(place.file))


def loops_around(place: Place | None) -> list[Loop]:
    """Outermost first."""
    return [loop for loop in _loops(place.file) if loop.holds(place.line)] if place and place.line else []


def line_at(place: Place | None) -> str:
    """The code of one line."""
    return "".join(_code(place.file).split("\n")[place.line - 1:place.line]) if place and place.line else ""


def lines_matching(place: Place | None, pattern: str) -> list[Place]:
    """Where the pattern begins, anywhere in the file of that place."""
    if not place or not place.line:
        return []
    code = _code(place.file)
    return [Place("", place.file, code.count("\n", 0, match.start()) + 1) for match in re.finditer(pattern, code)]


def is_tested_only_once(wait: Place | None) -> bool:
    """Whether a wait on a condition lies under an `if`, and the thread then goes on without a second test."""
    if not wait or not wait.line:
        return False
    code = _code(wait.file)
    for head in reversed(list(re.finditer(r"\b(if|while|for)\s*\(", code))):
        start = _past_closing(code, head.end())
        end = _past_statement(code, start)
        if not code.count("\n", 0, head.start()) < wait.line <= code.count("\n", 0, end) + 1:
            continue
        if _PLAIN_WAIT.search(code, start, end):
            return (head[1] == "if" and not re.search(r"\b(do|else|continue|goto|return)\b", code[start:end])
                    and not _TESTS_AGAIN.match(code, end))
    return False


def body_of(function: Place | None) -> str:
    """The code between the braces of the function that begins at this line."""
    if not function or not function.line:
        return ""
    code = "\n".join(_code(function.file).split("\n")[function.line - 1:])
    start = code.find("{") + 1
    return code[start:_past_closing(code, start)] if start else ""


def rest_of_function(place: Place | None) -> str:
    """The code that can follow a line in its function, whose closing brace is taken to begin a line."""
    if not place or not place.line:
        return ""
    start = next((loop.first - 1 for loop in loops_around(place)), place.line)
    return "\n".join(_code(place.file).split("\n")[start:]).partition("\n}")[0]
