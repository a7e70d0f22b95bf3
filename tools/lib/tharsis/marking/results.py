"""Judgements in words: the feedback on one answer, and a class's table and CSV file."""

import csv
import re
from collections import Counter
from pathlib import Path

from ..explain.text import counted, padded, printable
from .exercise import Exercise
from .judge import PASSED, UNBUILT, WRONG, Judgement

COLUMNS = ("answer", "verdict", "rules_passed", "rules", "reason")
_LONGEST_REASON = 300


def _reason(judgement: Judgement) -> str:
    reason = printable(judgement.reason[:_LONGEST_REASON + 1])
    return reason[:_LONGEST_REASON] + "..." * (len(reason) > _LONGEST_REASON)


def feedback(exercise: Exercise, judgement: Judgement) -> list[str]:
    """The log, and then the verdict. Whatever the answer itself printed is indented."""
    verdict = {
        PASSED: "passed",
        WRONG: f"FAILED. It passed {judgement.rules_passed} of {counted(exercise.rules, 'rule')}, and broke the next:"
               f"\n  {_reason(judgement)}",
        UNBUILT: f"not built: {_reason(judgement)}",
    }[judgement.verdict]
    return [*judgement.log.lines(), f"{exercise.name}: {verdict}"]


def table_row(exercise: Exercise, answer: str, judgement: Judgement, width: int) -> str:
    """`width` is that of the longest name."""
    rules = f"{judgement.rules_passed}/{exercise.rules}"
    return f"{padded(printable(answer), width)}  {judgement.verdict:7}  {rules:>5}  {_reason(judgement)}".rstrip()


def table_heading(width: int) -> str:
    """Over the rows."""
    return f"{'answer':{width}}  verdict  rules  reason"


def summary(judgements: list[Judgement]) -> str:
    """Under the rows."""
    counts = Counter(judgement.verdict for judgement in judgements)
    return f"{counted(len(judgements), 'answer')}: " + ", ".join(
        f"{counts[verdict]} {verdict}" for verdict in (PASSED, WRONG, UNBUILT))


def _as_text(cell: str) -> str:
    """A spreadsheet takes a cell that begins so for a formula, also where it splits lines at semicolons."""
    return re.sub(r"(^|;)(?=[\s\"]*[-=+@])", r"\1'", cell)


def write_csv(file: Path, exercise: Exercise, marks: list[tuple[str, Judgement]]) -> None:
    """A row for each answer."""
    with file.open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows([COLUMNS, *(
            (_as_text(printable(answer)), judgement.verdict, judgement.rules_passed, exercise.rules,
             _as_text(_reason(judgement))) for answer, judgement in marks)])


def write_logs(folder: Path, exercise: Exercise, marks: list[tuple[str, Judgement]]) -> None:
    """Each answer's feedback, in a file that is named after its path."""
    taken: set[str] = set()
    for answer, judgement in marks:
        name = stem = re.sub(r"[^\w.-]+", "_", answer).strip("._-")[-60:] or "answer"
        copies = 1
        while name.lower() in taken:
            name = f"{stem}-{(copies := copies + 1)}"
        taken.add(name.lower())
        lines = [printable(answer), *feedback(exercise, judgement)]
        (folder / f"{name}.log").write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
