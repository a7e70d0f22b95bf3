"""What the checks have found, with each cause once and the worst first."""

import re
from dataclasses import dataclass, field
from enum import IntEnum, auto

from ..explain.text import listed, paragraph


class Kind(IntEnum):
    """The worst first."""

    memory = auto()
    crash = auto()  # a fault, an abort, or a signal that ended the program
    deadlock = auto()
    misuse = auto()
    race = auto()
    schedule = auto()  # a failure that the search found
    lock_order = auto()
    compiler = auto()
    status = auto()  # the program said that it failed
    remark = auto()  # the program may be right all the same


# What each kind accounts for, if the two share a line. The accounts that go deepest come first.
_EXPLAINS = {
    Kind.memory: (Kind.misuse, Kind.crash, Kind.race, Kind.compiler),
    Kind.misuse: (Kind.crash, Kind.deadlock, Kind.race, Kind.compiler),
    Kind.crash: (Kind.compiler,),
    Kind.deadlock: (Kind.lock_order,),
    Kind.race: (Kind.schedule,),
    Kind.schedule: (Kind.lock_order,),
}

# Topics of which the first accounts for the second, on whatever lines.
_GO_TOGETHER = {("use after a thread's end", "result_on_stack"), ("thread_joined", "threads_unfinished"),
                ("race", "outcomes"), ("status", "void main")}

# After these, the program's locks are not in the state that it believes.
_BROKEN_LOCKS = ("never_initialised", "used_as_copy", "used_after_destroy", "initialised_in_use", "unlock_not_owner",
                 "wait_without_mutex", "lock_above_ceiling")

_SITE = re.compile(r"[^\s(),/]+\.\w[\w+]*:\d+")


def sites_in(*lines: str) -> set[str]:
    """Each `bank.c:7` that the text names."""
    return set(_SITE.findall("\n".join(lines)))


@dataclass
class Finding:
    """One mistake, or one remark."""

    kind: Kind
    lines: list[str]  # the first says what happened
    sites: set[str]  # the lines of the program that it is about
    command: str = ""  # shows it again
    topic: str = ""  # tells those of one kind apart, such as the name of a Slip
    effects: list[str] = field(default_factory=list)  # what it has led to
    worst_effect: Kind = Kind.remark  # of those that it accounts for


@dataclass
class Part:
    """The result of one of the checks."""

    findings: list[Finding] = field(default_factory=list)
    checked: dict[str, str] = field(default_factory=dict)  # how far each check went, by its name in the verdict
    reads_input: bool = False
    ended: bool = False  # the plain run did, by itself
    left_threads: bool = False  # and some that could have been joined had not
    lacks: str = ""  # "arguments" or "input", if it gave up for want of them


def _repeats(first: Finding, second: Finding) -> bool:
    """Several of the runs may meet the same mistake."""
    if first.topic == second.topic == "lock order" and first.sites and first.sites == second.sites:
        return True
    return (first.kind, first.topic) == (second.kind, second.topic) and (
        first.lines[0] == second.lines[0] or first.command != second.command and bool(first.sites & second.sites))


def _is_just_after(mistake: Finding, race: Finding) -> bool:
    """Whether a racing line is so near the mistake that it is likely to follow from it, as what a lock guards does."""
    places = [[(site.rpartition(":")[0], int(site.rpartition(":")[2])) for site in finding.sites if _SITE.match(site)]
              for finding in (mistake, race)]
    return any(file == other and -2 <= racing - line <= 10 for file, line in places[0] for other, racing in places[1])


def _shares_an_index(first: Finding, race: Finding) -> bool:
    """Threads that read their numbers from one variable get the same number, and then use the same element."""
    return ("Give each thread a copy" in " ".join(first.lines) and race.lines[0].endswith("]")
            and _is_just_after(first, race))


def _explains(first: Finding, second: Finding) -> bool:
    if (first.topic, second.topic) in _GO_TOGETHER:
        return True
    if first.kind == Kind.memory:
        # What a run without the checker does after a memory error is an accident.
        if second.kind in (Kind.memory, Kind.status) or second.kind == Kind.crash and second.topic != "stack overflow":
            return True
    if second.kind == Kind.race and _shares_an_index(first, second):
        return True
    if first.topic in _BROKEN_LOCKS:
        if second.kind == Kind.deadlock or second.kind == Kind.race and _is_just_after(first, second):
            return True
    kind = Kind.lock_order if second.topic == "lock order" else second.kind
    return kind in _EXPLAINS.get(first.kind, ()) and bool(first.sites & second.sites)


def _as_effect(cause: Finding, effect: Finding) -> list[str]:
    """What is left to say of a finding that another accounts for. What a race leads to is worth telling in full."""
    headline, *rest = effect.lines
    if effect.topic == "void main":
        return effect.lines
    if cause.kind == Kind.race and effect.kind != Kind.race:
        return [f"It can lead to this: {headline}", *rest] if effect.kind == Kind.schedule else effect.lines
    unnamed = sorted(effect.sites - sites_in(*cause.lines, *cause.effects, headline))
    if unnamed or effect.kind < cause.kind or not sites_in(headline) <= sites_in(*cause.lines):
        return paragraph(f"Also seen as: {headline}", f"({listed(unnamed)})" * bool(unnamed))
    return []


def distinct(findings: list[Finding]) -> list[Finding]:
    """A finding that another accounts for becomes part of that other."""
    depth = {kind: index for index, kind in enumerate(_EXPLAINS)}
    kept: list[Finding] = []
    # Of two reports of a bad free, the memory checker's is the longer.
    for finding in sorted(findings, key=lambda each: (depth.get(each.kind, len(depth)),
                                                      -len(each.lines) * (each.kind == Kind.memory))):
        if any(_repeats(earlier, finding) for earlier in kept):
            continue
        if cause := next((earlier for earlier in kept if _explains(earlier, finding)), None):
            cause.effects += _as_effect(cause, finding)
            cause.worst_effect = min(cause.worst_effect, finding.kind)
        else:
            kept.append(finding)
    return sorted(kept, key=lambda finding: min(finding.kind, finding.worst_effect))
