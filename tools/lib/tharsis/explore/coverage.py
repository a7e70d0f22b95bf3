"""Says what a search that found nothing has covered, and what it has not."""

from ..explain.text import counted, listed, paragraph
from .program import Program
from .search import Budget, Result


def _bound(preemptions: int) -> str:
    return f"with at most {counted(preemptions, 'preemption')}" if preemptions else "without a preemption"


def progress_line(result: Result) -> str:
    """For a terminal, while the search goes on."""
    bounds = result.jobs[0].progress.number("bounds")
    covered = f", all of those {_bound(bounds - 1)} among them" if bounds else ""
    return f"{result.seconds:.0f} s: {counted(result.total('schedules'), 'schedule')}{covered}"


def _systematic(result: Result, budget: Budget) -> str:
    progress = result.jobs[0].progress
    bounds, covered = progress.number("bounds"), progress.number("covered")
    in_part = ", up to where it was cut short" * progress.number("covered_in_part")
    if result.is_complete:
        return "Covered: every schedule that the program's policies permit."
    if bounds:
        which = "" if progress.number("exhausted") else f" {_bound(bounds - 1)}"
        return f"Covered: every schedule{which}{in_part} (there {'is' if covered == 1 else 'are'} {covered:,})."
    if budget.strategy == "random":
        return "Covered: no class of schedules in full, as the search was not systematic."
    return "Covered: no class of schedules in full. The budget ended among those without a preemption."


def _one_processor(result: Result, budget: Budget) -> list[str]:
    if budget.multiprocessor:
        return ["Not tried: memory orders weaker than x86's, such as ARM's, and reordering by the compiler."]
    habits = {"real_time": "real-time priorities", "ceilings": "priority ceilings", "masks_interrupts": "cli()",
              "weak_stores": "atomic stores weaker than memory_order_seq_cst", "races": "accesses that race"}
    used = [habit for name, habit in habits.items() if result.total(name)]
    return paragraph(f"Not tried: more than one CPU. The program has {listed(used, len(habits))}, and so may rely on "
                     "there being only one. --multiprocessor tries that.") if used else []


def describe(result: Result, budget: Budget, races: bool, program: Program) -> list[str]:
    """The report, as lines."""
    schedules, at_random, cut_short = (result.total(name) for name in ("schedules", "random", "cut_short"))
    lines = [f"no failure in {counted(schedules, 'schedule')}", _systematic(result, budget)]
    if result.is_complete and (reduced := result.jobs[0].progress.number("reduced")) > 1:
        lines.append(f"Each is one of {reduced:,}, but for the order of operations that cannot affect each other.")
    if at_random and not result.is_complete:
        lines.append(f"Beyond that: {counted(at_random, 'random schedule')}, from seed {budget.seed}.")
    if cut_short and not result.is_complete:
        lines += paragraph(f"Cut short: {counted(cut_short, 'schedule')}, in which the program had not ended. It may "
                           "run for ever, or for very long. What it does later was not tried.")
    if result.total("detector_gave_up"):
        lines += paragraph("The race detector ran out of room, and did not see all of some schedules. More --memory "
                           "may help.")
    if result.total("races") and not races:
        lines += ["The program has data races, which failed no schedule here. --races shows them.",
                  "Not tried: switching threads inside one access, or inside one call of the C library."]
    if result.total("abandons_waiters"):
        lines += paragraph("The program can end while threads are still waiting. They were taken for idle workers. If "
                           "they should have finished, join them: a wait that never ends is then a failure.")
    if result.total("real_time"):
        lines.append("Not tried: other execution times. A timer expired at most 50 microseconds of work early.")
    if program.unseen_copies:
        lines += paragraph("Not seen: the structure that a call takes or returns by value at "
                           f"{listed(program.unseen_copies)}. If threads share it, only random schedules have looked "
                           "for a race on it. A copy by assignment, to or from a local variable, is seen.")
    if program.has_assembly:
        lines.append("Not tried: switching threads inside assembly code, or on every way into it.")
    if program.has_assembly and budget.multiprocessor:
        lines.append("Not tried: stores that wait in a buffer, as the assembly may have instructions that empty it.")
    lines += _one_processor(result, budget)
    spurious = [what for name, what in (("conditions", "wake-ups from conditions"),
                                        ("weak_exchanges", "failures of compare_exchange_weak")) if result.total(name)]
    if spurious:
        lines.append(f"Not tried: more than two spurious {' or '.join(spurious)} in a schedule." if budget.spurious else
                     f"Not tried: spurious {' or '.join(spurious)}. --spurious adds them.")
    if budget.fair:
        lines.append("Not tried: serving waiting threads out of turn, as Linux does. Leave out --fair for that.")
    return lines
