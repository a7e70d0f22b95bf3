"""Draws a trace as a picture for slides and reports.

Shape alone tells the states apart, so it also reads in grey. It is drawn a pixel's column at a time, so its
size does not grow with the trace.
"""

import math
import textwrap
from collections.abc import Iterator
from html import escape

from ..explain.text import counted, width_of
from .model import FORMAT_VERSION, State, Thread, Trace
from .rows import Moment, Row, rows
from .scale import Scale, runs
from .tables import scheduling
from .wording import UNJUDGED, duration, shorten

WIDTH, EDGE = 1000, 20
BAR, LANE, GAP = 26, 19, 12  # heights
LETTER = 7.9  # a generous guess at the width of one
LONGEST_NAME = 24
FEW_ARROWS = 100
ARROW_SPACING = 10  # arrows that would be closer are left out
STEM = 11  # how far a job's marks stand above the bar

# Okabe and Ito's colours, which stay distinct with the common kinds of colour blindness.
BLUE, ORANGE, VERMILION, PURPLE, GREEN = "#0072b2", "#e69f00", "#d55e00", "#cc79a7", "#009e73"
RED, INK, FAINT, RULE, SHADE = "#c1121f", "#1c2530", "#5b6673", "#dfe3e8", "#eef0f3"

_DEFINITIONS = f"""<defs>
<pattern id="hatch" width="7" height="7" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
<rect width="7" height="7" fill="#fdeee3"/><rect width="2.5" height="7" fill="{VERMILION}"/></pattern>
<marker id="head" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6" markerHeight="6" orient="auto">
<path d="M0 0L8 4L0 8z" fill="{INK}"/></marker>
</defs>
"""


def _rectangle(x: float, y: float, width: float, height: float, fill: str, stroke: str = "none") -> str:
    return f'<rect x="{x:g}" y="{y:g}" width="{width:g}" height="{height:g}" fill="{fill}" stroke="{stroke}"/>\n'


def _text(x: float, y: float, text: str, more: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" {more}>{escape(text)}</text>\n'


def _arrow(x: float, start: float, end: float) -> str:
    return f'<path d="M{x:.1f} {start:g}V{end:g}" stroke="{INK}" stroke-width="1.3" marker-end="url(#head)"/>\n'


def _moment(moment: Moment, x: float, y: float) -> str:
    """As in the textbooks: up for a release, and down for a deadline. `y` is the top of the bar."""
    top, missed = y - STEM, moment == Moment.miss
    heads = (f"M{x - 3.5:g} {top + 6:g}l3.5 -6l3.5 6" if Moment.release in moment else "") \
        + (f"M{x - 3.5:g} {y + BAR - 6:g}l3.5 6l3.5 -6" if moment != Moment.release else "") \
        + (f"M{x - 4.5:g} {top:g}l9 9m0 -9l-9 9" if missed else "")
    shape = f'd="M{x:g} {top + 5 * missed:g}V{y + BAR:g}{heads}" fill="none"'
    return (f'<path {shape} stroke="#fff" stroke-width="3"/><path class="{"miss" if missed else "job"}" {shape} '
            f'stroke="{RED if missed else INK}" stroke-width="{2 if missed else 1.3}"/>\n')


def _state(state: State, x: float, y: float, width: float) -> str:
    if state == State.sleeping:
        return (f'<path d="M{x:g} {y + BAR / 2:g}h{width:g}" stroke="{FAINT}" stroke-width="2" '
                'stroke-dasharray="2 4"/>\n')
    height, fill, stroke = {State.running: (BAR, BLUE, "none"), State.ready: (10, ORANGE, "none"),
                            State.blocked_on_mutex: (BAR - 1, "url(#hatch)", VERMILION),
                            State.blocked: (3, PURPLE, "none")}[state]
    return _rectangle(x, y + (BAR - height) / 2, width, height, fill, stroke)


def _hold(x: float, y: float, width: float) -> str:
    return _rectangle(x, y + 2.5, width, LANE - 3, "#d9f2ea", GREEN)


def _raised(x: float, y: float, width: float) -> str:
    return f'<path d="M{x:g} {y + LANE:g}v{2 - LANE}h{width:g}v{LANE - 2}" fill="{SHADE}" stroke="{INK}"/>\n'


def _room_for(label: str) -> float:
    return round(width_of(label) * LETTER * 0.93) + 6


def _label(x: float, middle: float, width: float, texts: list[str], backed: bool = False) -> str:
    """The first of the texts that fits, if any does."""
    for text in texts:
        if (needed := _room_for(text)) <= width:
            backing = _rectangle(x + (width - needed) / 2, middle - 9, needed, 18, "#fff") if backed else ""
            return backing + _text(x + width / 2, middle + 4.5, text, 'font-size="13" text-anchor="middle"')
    return ""


class _Picture:
    """Draws from the top down."""

    def __init__(self, trace: Trace) -> None:
        self.y: float = 76
        self._trace = trace
        self._scale = Scale(trace)
        longest = max((width_of(thread.name) for thread in trace.threads), default=0)
        self._left = EDGE + round(min(max(longest, 8), LONGEST_NAME) * LETTER * 1.35) + 14
        self._columns = WIDTH - EDGE - self._left
        self._crowded = self._thinned = False
        self._bars: dict[Thread, float] = {}  # the top of each thread's

    def _x(self, time: int) -> float:
        return self._left + self._scale.position(time) * self._columns

    def _row(self, row: Row) -> Iterator[str]:
        left = self._left
        if any(row.raised):
            for column, width, priority in runs(row.raised):
                yield _raised(left + column, self.y, width)
                yield _label(left + column, self.y + LANE / 2 + 1, width, [f"raised to {priority}", priority])
            self.y += LANE
        elif any(row.moments):
            self.y += STEM
        self._bars[row.thread] = self.y
        yield _text(EDGE, self.y + 12, shorten(row.thread.name, LONGEST_NAME), 'font-size="15" font-weight="bold"')
        yield _text(EDGE, self.y + 26, scheduling(self._trace, row.thread), f'font-size="11.5" fill="{FAINT}"')
        states = [None if share and row.crowded else (State.running, "") if share else state
                  for state, share in zip(row.states, row.cpu)]
        for column, width, height in runs(max(round(share * BAR), 1) if share and row.crowded else None
                                          for share in row.cpu):
            yield _rectangle(left + column, self.y + BAR - height, width, height, BLUE)
        self._crowded |= row.crowded
        for column, width, (state, label) in runs(states):
            yield _state(state, left + column, self.y, width)
            if label:
                yield _label(left + column, self.y + BAR / 2, width - 4, [f"waits for {label}", label], backed=True)
        last_miss = -ARROW_SPACING
        for column, moment in enumerate(row.moments):
            if moment and (moment != Moment.miss or column - last_miss >= ARROW_SPACING):
                yield _moment(moment, left + column, self.y)
                last_miss = column if moment == Moment.miss else last_miss
        self.y += BAR
        for lane in row.holds:
            free_from, last_name, middle = 0, "", self.y + LANE / 2 + 1
            for column, width, name in runs(lane):
                yield _hold(left + column, self.y, width)
                # A new name that does not fit inside goes in front.
                room = min(column - free_from, _room_for(name)) if name != last_name else 0
                yield (_label(left + column, middle, width, [f"holds {name}", name])
                       or _label(left + column - room, middle, room, [name]))
                free_from, last_name = column + width, name
            self.y += LANE
        if any(row.marks):
            for column, width, text in runs(row.marks):
                yield (f'<path d="M{left + column} {self.y + 3:g}v8h{width}v-8" fill="none" stroke="{VERMILION}" '
                       'stroke-width="2"/>\n')
                yield _label(left + column, self.y + 11, width - 8, [text], backed=True)
            self.y += LANE

    def _axis(self, top: float, bottom: float) -> Iterator[str]:
        for fold in self._scale.folds:
            left, right = self._x(fold.start), self._x(fold.end)
            yield _rectangle(round(left), top, round(right - left), bottom - top, SHADE)
            yield _text((left + right) / 2, bottom + 14, duration(fold.end - fold.start),
                        f'font-size="10" text-anchor="middle" fill="{FAINT}"')
        for position, label in self._scale.ticks(12):
            x = round(self._left + position * self._columns)
            yield _rectangle(x, top - 4, 1, bottom - top + 4, RULE)
            yield _text(min(x, WIDTH - len(label) * LETTER / 2), top - 9, label,
                        f'font-size="13" text-anchor="middle" fill="{FAINT}"')

    def _arrows(self) -> Iterator[str]:
        # Starting and joining would cover the ends of every picture in arrows, and say nothing new.
        wake_ups = [wake_up for wake_up in self._trace.wake_ups
                    if not wake_up.starts_or_joins and wake_up.waker in self._bars and wake_up.woken in self._bars]
        few = len(wake_ups) <= FEW_ARROWS
        latest: dict[tuple[Thread, Thread] | None, float] = {}  # between each two threads; or if many, of all
        for time, waker, woken, _ in wake_ups:
            pair = (waker, woken) if few else None
            if self._x(time) - latest.get(pair, -math.inf) < ARROW_SPACING * (1 if few else 4):
                self._thinned = True
                continue
            latest[pair], start, end = self._x(time), self._bars[waker], self._bars[woken]
            yield _arrow(self._x(time), start + BAR * (end > start), end + BAR * (end < start))

    def timeline(self) -> Iterator[str]:
        """The axis lies beneath the rows, but its length is known only after them."""
        top = self.y - GAP / 2
        parts: list[str] = []
        for row in rows(self._trace, self._scale, self._columns, ARROW_SPACING):
            parts += self._row(row)
            parts.append(_rectangle(EDGE, self.y + GAP / 2, WIDTH - 2 * EDGE, 1, RULE))
            self.y += GAP
        yield from self._axis(top, self.y - GAP / 2)
        yield from parts
        yield from self._arrows()
        self.y += 18 if self._scale.folds else 6

    def legend(self) -> Iterator[str]:
        """A sample of each shape."""
        samples = [(state.meaning, _state(state, 0, 0, 22)) for state in State]
        samples += [("holds", _hold(0, 3, 22)), ("raised", _raised(0, 2, 22)), ("wakes", _arrow(16, BAR - 2, 2))]
        yield from self._samples(samples)
        if self._trace.tasks:
            self.y += STEM
            yield from self._samples([(meaning, _moment(moment, 11, 0)) for meaning, moment in (
                ("release", Moment.release), ("deadline", Moment.deadline), ("missed deadline", Moment.miss))])

    def _samples(self, samples: list[tuple[str, str]]) -> Iterator[str]:
        x = EDGE
        for meaning, shape in samples:
            label = _text(28, 17.5, meaning, 'font-size="13"')
            yield f'<g transform="translate({x} {self.y:g})">\n{shape}{label}</g>\n'
            x += 46 + round(len(meaning) * 6.7)
        self.y += BAR + 6

    def words(self) -> Iterator[str]:
        """The findings and the notes."""
        notes = [f"{UNJUDGED}: {reason}" for reason in self._trace.unjudged] + self._trace.notes
        if self._thinned:
            notes.append("Where arrows would crowd each other, only some are drawn.")
        if self._scale.folds:
            notes.append("Grey bands are idle time, drawn shorter than it was.")
        if self._crowded:
            notes.append("Where a thread runs too often to draw, the height of its bar is its share of the CPU.")
        if hidden := len(self._trace.threads) - len(self._bars):
            notes.append(f"Not shown: {counted(hidden, 'more thread')}.")
        for kind, paragraphs in [*((finding.kind, finding.lines()) for finding in self._trace.findings), ("", notes)]:
            self.y += 8 * bool(paragraphs)
            for paragraph in paragraphs:
                for line in textwrap.wrap(paragraph, 122, break_on_hyphens=False):
                    self.y += 20
                    lead = kind if line.startswith(kind) else ""
                    yield (f'<text x="{EDGE}" y="{self.y:g}"><tspan font-weight="bold" fill="#a84300">{lead}</tspan>'
                           f'{escape(line.removeprefix(lead))}</text>\n')


def render(trace: Trace) -> Iterator[str]:
    """The file, in pieces."""
    picture = _Picture(trace)
    body = [*picture.timeline(), *picture.legend(), *picture.words()]
    height = picture.y + EDGE
    yield (f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height:g}" '
           f'viewBox="0 0 {WIDTH} {height:g}" role="img" data-format-version="{FORMAT_VERSION}" '
           f'font-family="Helvetica, Arial, sans-serif" font-size="14" fill="{INK}">\n')
    yield f"<title>{escape(trace.heading())}</title>\n{_DEFINITIONS}"
    yield _rectangle(0, 0, WIDTH, height, "#fff")
    yield _text(EDGE, 32, trace.title, 'font-size="18" font-weight="bold"')
    yield from body
    yield "</svg>\n"
