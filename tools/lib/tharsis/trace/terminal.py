"""Draws a trace as text. The characters say everything, and colour only repeats it."""

import re
import string
from collections.abc import Iterator

from ..explain.text import counted, listed, width_of
from .model import Finding, State, Trace
from .rows import Moment, Row, rows
from .scale import Scale, runs
from .screen import NO_BREAK, Ink, Terminal
from .tables import Table, scheduling, tables
from .wording import HOW_TO_DECLARE, UNJUDGED, duration

_COLOUR = re.compile("\033\\[[0-9;]*m")

INK_OF_STATE = {
    State.running: Ink(State.running.meaning, "█", "#", "34"),
    State.ready: Ink(State.ready.meaning, "░", ":", "33"),
    State.blocked_on_mutex: Ink(State.blocked_on_mutex.meaning, "x", "x", "31"),
    State.blocked: Ink(State.blocked.meaning, "─", "-", "35"),
    State.sleeping: Ink(State.sleeping.meaning, "·", ".", "2"),
}
BRIEF = Ink("ran briefly", "▌", "|", "34")
SHARES = [Ink("", bar, str(eighths), "34") for eighths, bar in enumerate("▁▂▃▄▅▆▇", 1)]
TRICKLE = Ink("under a sixteenth of the CPU", "_", "_", "34")
INK_OF_MOMENT = {
    Moment.release: Ink("release", "↑", "^", "1"),
    Moment.deadline: Ink("deadline", "↓", "v", "1"),
    Moment.release | Moment.deadline: Ink("deadline and release", "↕", "I", "1"),
    Moment.miss: Ink("missed deadline", "✗", "X", "1;31"),
}
HOLD = Ink("holds a mutex", "═", "=", "36")
RAISED = Ink("raised priority", "^", "^", "1")
MARK = Ink("see the findings", "!", "!", "1;31")
FOLD = Ink("idle time left out", "≈", "~", "1")
AXIS, TICK = Ink("", "─", "-", "2"), Ink("", "┬", "+", "2")


class _Timeline:
    """Keeps track of what has been drawn, so that the legend explains that and no more."""

    def __init__(self, trace: Trace, terminal: Terminal) -> None:
        self._trace, self._terminal = trace, terminal
        self._scale = Scale(trace)
        self._inks: set[Ink] = set()
        self._keys: dict[str, str] = {}  # a letter for each name that did not fit where it belongs

        threads = trace.threads
        self._name_width = min(max(max((width_of(terminal.spell(thread.name)) for thread in threads), default=0), 8),
                               terminal.width // 4)
        self._policy_width = max((len(scheduling(trace, thread)) + 1 for thread in threads), default=0)
        if terminal.width < 60:
            self._policy_width = 0
        self._margin = self._name_width + self._policy_width + 1
        self._columns = terminal.width - self._margin

    def _key(self, label: str) -> str:
        if label not in self._keys and len(self._keys) < len(string.ascii_uppercase):
            self._keys[label] = string.ascii_uppercase[len(self._keys)]
        return self._keys.get(label, "")

    def _bar(self, ink: Ink, label: str, width: int, room: int) -> str:
        """`room` is how many columns after it are empty. A name that does not fit the bar may go there."""
        self._inks.add(ink)
        text, glyph = self._terminal.spell(label), self._terminal.glyph(ink)
        if label and width_of(text) + 4 <= width:
            text = f" {text} "
        elif ink in (RAISED, MARK):
            text *= width_of(text) < width
        elif width < width_of(text) < room:
            return self._terminal.paint(glyph * width + text, ink.colour)
        elif width < width_of(text):
            text = self._key(label)
        lead = glyph * (width > width_of(text))
        return self._terminal.paint(lead + text + glyph * (width - width_of(text) - len(lead)), ink.colour)

    def _line(self, margin: str, cells: list[tuple[Ink, str] | None]) -> str:
        line, reached = margin + " ", 0
        bars = list(runs(cells))
        for (column, width, (ink, label)), following in zip(bars, [bar[0] for bar in bars[1:]] + [len(cells) + 1]):
            bar = self._bar(ink, label, width, following - column - width)
            line += " " * (column - reached) + bar
            reached = column + width_of(_COLOUR.sub("", bar))
        return line.rstrip()

    def _thread(self, row: Row) -> Iterator[str]:
        terminal = self._terminal
        name = terminal.paint(terminal.fit(row.thread.name, self._name_width), "1")
        policy = scheduling(self._trace, row.thread).rjust(self._policy_width) if self._policy_width else ""
        cells = [state and (INK_OF_STATE[state[0]], state[1]) for state in row.states]
        for column, share in enumerate(row.cpu):
            if share:
                cells[column] = [TRICKLE, *SHARES][min(round(share * 8), 7)] if row.crowded else BRIEF, ""
        yield self._line(name + policy, cells)
        if any(row.moments):
            yield self._line(" jobs".ljust(self._margin - 1),
                             [(INK_OF_MOMENT[moment], "") if moment else None for moment in row.moments])
        for title, ink, labels in [*(("holds", HOLD, lane) for lane in row.holds), ("raised", RAISED, row.raised),
                                   ("", MARK, row.marks)]:
            if any(labels):
                margin = f" {title}".ljust(self._margin - 1)
                yield self._line(margin, [(ink, text) if text else None for text in labels])

    def _axis(self) -> Iterator[str]:
        scale, columns = self._scale, self._columns
        cells: list[tuple[Ink, str] | None] = [(AXIS, "")] * columns
        for column, cell in enumerate(scale.shares(((fold.start, fold.end, FOLD) for fold in scale.folds), columns)):
            if cell:
                cells[column] = FOLD, ""
        labels = ""
        for position, label in scale.ticks(max(columns // 9, 2)):
            column = int(position * columns + 1e-6)
            if len(labels) <= column <= columns - len(label):
                labels = labels.ljust(column) + label + " "
                cells[column] = TICK, ""
        yield (" " * self._margin + labels).rstrip()
        yield self._line(" " * (self._margin - 1), cells)

    def _legend(self) -> Iterator[str]:
        terminal = self._terminal
        inks = [*INK_OF_STATE.values(), BRIEF, TRICKLE, *INK_OF_MOMENT.values(), HOLD, RAISED, MARK, FOLD]
        entries = [f"{terminal.glyph(ink)} {ink.meaning}" for ink in inks if ink in self._inks]
        if self._inks.intersection(SHARES):
            entries.append(f"{terminal.glyph(SHARES[0])} to {terminal.glyph(SHARES[-1])} eighths of the CPU")
        entries.append(f"a column is {duration(self._scale.length / self._columns)}")
        for group in (entries, [f"{key} is {label}" for label, key in self._keys.items()]):
            for line in terminal.wrap("   ".join(entry.replace(" ", NO_BREAK) for entry in group)):
                yield line.strip()
        if FOLD in self._inks:
            lengths = [duration(fold.end - fold.start) for fold in self._scale.folds]
            yield from terminal.wrap(f"Idle for {listed(lengths, most=len(lengths))}.")

    def lines(self, with_tables: bool) -> Iterator[str]:
        """The timeline, and then the tables for the same threads."""
        shown = rows(self._trace, self._scale, self._columns)
        yield from self._axis()
        for row in shown:
            yield from self._thread(row)
        yield ""
        yield from self._legend()
        if hidden := len(self._trace.threads) - len(shown):
            yield from self._terminal.wrap(f"Not shown: {counted(hidden, 'more thread')}. -o FILE.html has them all.")
        for table in tables(self._trace, [row.thread for row in shown]) if with_tables else ():
            yield from table_lines(table, self._terminal)


def table_lines(table: Table, terminal: Terminal) -> Iterator[str]:
    """Columns that do not fit go into a further block, which repeats the names."""
    lines = [table.headings, *table.rows]
    widths = [max(width_of(terminal.spell(cell)) for cell in column) for column in zip(*lines)]
    widths[0] = min(widths[0], terminal.width // 3)
    blocks: list[list[int]] = [[]]
    for column in range(1, len(widths)):
        if blocks[-1] and widths[0] + sum(widths[other] + 2 for other in [*blocks[-1], column]) > terminal.width:
            blocks.append([])
        blocks[-1].append(column)
    yield ""
    yield from (terminal.paint(line, "1") for line in terminal.wrap(table.caption))
    for block in blocks:
        if block is not blocks[0]:
            yield ""
        for line in lines:
            yield terminal.fit(line[0], widths[0]) + "".join(line[column].rjust(widths[column] + 2) for column in block)


def finding_lines(finding: Finding, terminal: Terminal) -> Iterator[str]:
    """A finding, after an empty line."""
    # The kind stays on one line, so that it can be searched for.
    first, *rest = terminal.wrap(f"{finding.kind.replace(' ', NO_BREAK)}: {finding.summary}")
    yield ""
    yield first.replace(finding.kind, terminal.paint(finding.kind, MARK.colour), 1)
    yield from rest
    for paragraph in (*finding.details, finding.advice):
        yield from terminal.wrap(paragraph, "  ")


def unjudged_lines(trace: Trace, terminal: Terminal) -> Iterator[str]:
    """The real-time threads that have no jobs, and why."""
    if trace.unjudged:
        yield ""
        yield from terminal.wrap(f"{UNJUDGED}:")
        for paragraph in (*trace.unjudged, HOW_TO_DECLARE):
            yield from terminal.wrap(paragraph, "  ")


def note_lines(trace: Trace, terminal: Terminal) -> Iterator[str]:
    """What the trace lacks."""
    for note in trace.notes:
        yield ""
        yield from terminal.wrap(note.replace("--events ", f"--events{NO_BREAK}"))


def render(trace: Trace, terminal: Terminal, with_tables: bool = True) -> Iterator[str]:
    """The lines. What matters most comes last, where it stays on the screen."""
    yield ""
    yield from (terminal.paint(line, "1") for line in terminal.wrap(trace.heading()))
    yield from _Timeline(trace, terminal).lines(with_tables)
    yield from unjudged_lines(trace, terminal)
    for finding in trace.findings:
        yield from finding_lines(finding, terminal)
    yield from note_lines(trace, terminal)
