"""The last word of an analysis, and the command's exit status."""

from collections.abc import Iterator

from ..errors import STATUS_COULD_NOT_RUN
from ..explain.text import listed
from ..trace.model import Trace
from ..trace.wording import HOW_TO_DECLARE
from . import advice
from .bounds import Verdict
from .model import utilisation
from .result import Result


def _rescues(results: list[Result]) -> Iterator[str]:
    for result in results:
        names = result.names_of(Verdict.fails)
        if names and (result.is_covered or utilisation(result.task_set.tasks) > 1):
            yield f"For the set with {names[0]}: " * (len(results) > 1) + " ".join(advice.rescue(result.task_set))


def _on_timing(trace: Trace, results: list[Result]) -> tuple[list[str], int]:
    failing = [name for result in results for name in result.names_of(Verdict.fails)]
    unknown = [name for result in results for name in result.names_of(Verdict.unknown)]
    unknown += [task.name for task in trace.tasks if not task.period]
    unknown += [thread.name for thread in trace.siblings_of_tasks()]
    late = [task.name for task in trace.tasks if task.late]
    seen = f"{listed(late)} missed deadlines in this run" if late else "no job was late in this run"
    if failing:
        seen = "as this run shows" if set(late) == set(failing) else f"and {seen}" if late else f"though {seen}"
        return [f"Not schedulable: {listed(failing, 8)} can miss a deadline, {seen}.", *_rescues(results)], 1
    if late:
        return [f"Not schedulable: {seen}."], 1
    if faults := [finding.kind for finding in trace.findings if finding.fault or finding.kind == "starvation"]:
        return [f"Not schedulable as it stands: see the finding of {faults[0]} above."], 1
    if not results:
        remedy = "" if trace.unjudged else f" {HOW_TO_DECLARE}"
        return [f"No verdict: no thread has a period.{remedy}"], STATUS_COULD_NOT_RUN
    if unknown:
        return [f"No verdict: there is no bound for {listed(unknown, 8)}, though {seen}."], STATUS_COULD_NOT_RUN
    rest = " The threads that are listed as not judged have no part in this verdict." * bool(trace.unjudged)
    return [f"Schedulable: every bound is within its deadline, and {seen}.{rest}"], 0


def verdict(trace: Trace, results: list[Result], is_of_file: bool) -> tuple[list[str], int]:
    """Its paragraphs, and the status."""
    paragraphs, status = _on_timing(trace, results)
    if is_of_file and any(task.late for task in trace.tasks) and not results[0].names_of(Verdict.fails):
        paragraphs.append("The textbook's bounds are within the deadlines, but they leave nothing for the kernel's own "
                          "time, which is what made those jobs late. Try the same set with longer times.")
    outcome = trace.scene.outcome
    if outcome.status and outcome.cause not in ("time_limit", "interrupted"):
        failed = f"Failed: the program ended with status {outcome.status}, so its run may show little of its timing."
        return [*(paragraphs if status == 1 else ()), failed], 1
    return paragraphs, status
