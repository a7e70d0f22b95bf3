"""Tells a schedule step by step."""

from ..boot.link import Record
from ..explain.memory import name_memory
from ..explain.scene import Scene
from ..explain.text import counted, printable, table

_MOST_ROWS = 64
_ROWS_AT_THE_END = 24
_LARGEST_NUMBER = 8  # bytes
_PHRASES = {
    "preempted": "-- is preempted --",
    "held_back": "-- is preempted, and held back while the others run --",
    "spurious": "-- {other} wakes spuriously --",
    "wake": "-- the signal goes to {other}, which is not the first waiter --",
    "overtake": "-- takes {memory} ahead of {other}, which was waiting --",
    "exchange": "-- the weak compare-exchange fails spuriously --",
    "flush": "-- its store of {memory} = {value} reaches memory --",
    "gets": "gets {memory}",
    "free": "frees {memory}",
    "fills": "writes {memory}, in {name}",
    "scans": "reads {memory}, in {name}",
    "timeout": "times out",
    "spin": "spins",
    "skip": "spins on until a timer expires",
    "end": "ends",
}


def value(step: Record, when: str = "before") -> str:
    """Memory has no type here. A small value is taken for a number, and any other is shown as bits."""
    bits, size = step.number(when), min(step.number("size"), _LARGEST_NUMBER)
    number = bits - (bits >> 8 * size - 1 << 8 * size) if size > 1 else bits
    return str(number) if abs(number) < 2**24 else f"{bits:#x}"


def function_called(step: Record) -> str:
    """As the program spells it. The wrappers know printf and its like by the forms that take a va_list."""
    name = printable(step.text("name"))
    return name.removeprefix("v") if name.endswith(("printf", "scanf")) else name


def _access(scene: Scene, step: Record) -> str:
    kind, size, name = step.text("kind"), step.number("size"), name_memory(scene, step)
    if size > _LARGEST_NUMBER:
        return f"{'reads' if kind == 'read' else 'writes'} {size:,} bytes at {name}"
    if kind == "read" and step.number("other") and value(step) != value(step, "after"):
        return (f"reads {name} = {value(step)}, while the store of {value(step, 'after')} by "
                f"{scene.names.thread(step.number('other'))} is still waiting")
    if kind == "read":
        return f"reads {name} = {value(step)}"
    manner = ", into its store buffer" if step.number("waits") else ""
    manner = manner or f", atomically (it was {value(step)})" * (kind == "update")
    return f"writes {name} = {value(step, 'after')}{manner}"


def _call(scene: Scene, step: Record) -> str:
    argument = name_memory(scene, step) if step.number("address") else ""
    child = f", which makes {scene.names.thread(step.number('other'))}" if step.number("other") else ""
    return f"{function_called(step)}({argument}){child}" + ", and waits" * step.number("waits")


def _deed(scene: Scene, step: Record) -> str:
    kind, other = step.text("kind"), scene.names.thread(step.number("other"))
    if kind == "expire" and not step.number("other"):
        return "-- a timer expires --"
    if kind == "expire" and step.number("place"):
        return f"-- is held up until the time of {other} is up --"
    if kind == "expire":
        return f"-- the time of {other} is up before another thread runs --"
    if kind == "call":
        return _call(scene, step)
    if kind not in _PHRASES:
        return _access(scene, step)
    return _PHRASES[kind].format(other=other, memory=name_memory(scene, step) if step.number("address") else "",
                                 value=value(step), name=function_called(step))


def tell(scene: Scene, steps: list[Record]) -> list[str]:
    """A row for each step: the thread, the line, and what it did."""
    left_out = max(len(steps) - _MOST_ROWS, 0)
    gap = range(_MOST_ROWS - _ROWS_AT_THE_END, _MOST_ROWS - _ROWS_AT_THE_END + left_out)
    rows, skipped = [], 0
    for index, step in enumerate(steps):
        skipped += step.number("skipped") + (index in gap)
        if index in gap:
            continue
        if skipped:
            rows.append([f"... {counted(skipped, 'step')} ..."])
        skipped = 0
        place = scene.symbols.place(step.number("place"))
        rows.append([scene.names.thread(step.number("thread")), str(place or ""), _deed(scene, step)])
    return table(rows) if rows else []
