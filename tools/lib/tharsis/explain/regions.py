"""Says what the memory is that a `memory` record is about: a block, a variable, or part of a stack."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from ..boot.link import Record
from .memory import name_memory
from .scene import Scene
from .text import counted, printable


@dataclass
class Region:
    """One object in memory."""

    kind: str  # block, global, literal, local, array (of variable length), stack, code or unknown
    name: str  # a noun phrase
    start: int = 0
    length: int = 0
    history: list[list[str]] = field(default_factory=list)  # rows such as ["allocated", "by main", "at bank.c:7"]

    def position(self, address: int) -> str:
        """Such as `8 bytes past the end of`, to go before the name."""
        if address < self.start:
            return f"{counted(self.start - address, 'byte')} before the start of"
        beyond = address - self.start - self.length
        return f"{counted(beyond, 'byte')} past the end of" if beyond else "just past the end of"


def origin(scene: Scene, record: Record, verb: str, name: str) -> list[str]:
    """The row for who allocated or freed a block."""
    places = [place for address in record.numbers(name) for place in scene.symbols.own_frames(address)]
    where = ", called from ".join(dict.fromkeys(map(str, places)))
    return [verb, f"by {scene.names.thread(record.number(f'{name}_by'))}", f"at {where}" if where else "in a library"]


def _block(scene: Scene, record: Record) -> Region:
    history = [origin(scene, record, "allocated", "made")]
    if "freed_by" in record.fields:
        history.append(origin(scene, record, "freed", "freed"))
    length = record.number("length")
    return Region("block", f"a block of {counted(length, 'byte')}", record.number("block"), length, history)


def _global(scene: Scene, record: Record) -> Region:
    start, length, name = record.number("global"), record.number("length"), printable(record.text("name"))
    if name.startswith("*"):
        text = scene.symbols.read(start, min(length - 1, 40)).decode(errors="replace")
        return Region("literal", f'the string literal "{printable(text)}"', start, length)
    declared = f"at {printable(Path(record.text('file')).name)}:{record.number('line')}"
    return Region("global", f"the global variable {name} ({counted(length, 'byte')})", start, length,
                  [["declared", declared]] if "line" in record.fields else [])


def _local(scene: Scene, record: Record, address: int) -> Region:
    """GCC lists a frame's variables: how many, and for each its offset, its size, and `3 i:7` for name and line."""
    variables = [(record.number("locals") + int(offset), int(size), name, line) for offset, size, name, line
                 in re.findall(r" (\d+) (\d+) \d+ ([^ :]+)(?::(\d+))?", record.text("variables"))]
    if not variables:
        return Region("unknown", f"address {address:#x}")
    start, length, name, line = min(variables, key=lambda it: max(it[0] - address, address - it[0] - it[1], -1))
    # The outermost, because a variable's own function may have been inlined.
    function = next(reversed(scene.symbols.frames(record.number("function") + 1)), None)
    what = "a temporary value" if name.startswith("<") else f"the local variable {printable(name)}"
    where = f"at {Path(function.file).name}:{line}" if function and function.file and line else ""
    row = ["made", f"by {scene.names.thread(record.number('owner'))}",
           f"in {function.function if function else 'a function'} {where}"]
    return Region("local", f"{what} ({counted(length, 'byte')})", start, length, [row])


def _by_address(scene: Scene, record: Record, address: int) -> Region:
    for thread in scene.threads.values():
        if 0 <= address - thread.record.number("stack") < thread.record.number("stack_size"):
            named = f"{name_memory(scene, record)}, " if "frame" in record.fields else "a variable "
            return Region("stack", f"{named}on the stack of {thread.name}")
    if scene.symbols.lies_in("image", address):
        if address < scene.symbols.address_of("__program_text_end"):
            return Region("code", f"the function {scene.symbols.function_name(address)}")
        if name := scene.symbols.variable(address):
            return Region("global", f"the global variable {name}")
        return Region("literal", "a string literal or other constant")
    return Region("unknown", f"address {address:#x}")


def region_of(scene: Scene, record: Record) -> Region:
    """What the first wrong byte lies in, or beside."""
    address = record.number("culprit", record.number("address"))
    if "made_by" in record.fields:
        return _block(scene, record)
    if "global" in record.fields:
        return _global(scene, record)
    if "variables" in record.fields:
        return _local(scene, record, address)
    if "owner" not in record.fields:
        return _by_address(scene, record, address)
    owner = scene.names.thread(record.number("owner"))
    if record.text("state") == "beside_array":
        return Region("array", "an array of variable length", history=[["made", f"by {owner}", "on its stack"]])
    return Region("stack", f"a variable on the stack of {owner}")
