"""The results as CSV, for a spreadsheet."""

import csv
import io

from .model import ms
from .result import Result

COLUMNS = ("thread", "priority", "period", "deadline", "cost", "blocking", "bound", "worst", "jitter", "jobs", "late")


def _as_text(name: str) -> str:
    """A spreadsheet would take these for formulas."""
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name


def render(results: list[Result]) -> str:
    """Times are in milliseconds, and a figure that there is not is empty."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS)
    for bound, run in (row for result in results for row in result.rows):
        task, worst = bound.task, run.worst.response if run.worst else None
        measured = [None if time is None else round(time, -3) for time in (worst, run.jitter)]
        times = (task.period, task.deadline, task.cost, bound.blocking.time, bound.response, *measured)
        writer.writerow([_as_text(task.name), task.priority, *("" if time is None else ms(time) for time in times),
                         len(run.judged), len(run.late)])
    return text.getvalue()
