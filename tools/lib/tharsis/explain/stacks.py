"""Works out how much stack a thread needs, from the prologues of the program's functions."""

import re
import subprocess
from dataclasses import dataclass, field

from ..processes import cross
from .calls import Calls
from .events import MAIN_THREAD
from .scene import Scene, Thread
from .symbols import Symbols
from .text import size

_MIB = 1 << 20
_DEEP = 1000  # calls, in a recursion that probably has no end
_SAVED = 32  # bytes of a frame for its return address, saved registers and arguments


@dataclass
class _Frame:
    size: int = _SAVED
    varies: bool = False  # it has an array of variable length, or calls alloca
    callees: set[int] = field(default_factory=set)


def _frames(symbols: Symbols) -> dict[int, _Frame]:
    """By the function's address. A large frame is made by a loop, which first loads where it is to stop."""
    start, end = symbols.address_of("__template_text_start"), symbols.address_of("__program_text_end")
    listing = subprocess.run([cross("objdump"), "--disassemble", "--no-show-raw-insn", f"--start-address={start}",
                              f"--stop-address={end}", symbols.image],
                             stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace").stdout
    frames = {}
    for address, code in re.findall(r"^(\w{8}) <.*>:\n((?:.+\n)*)", listing, re.MULTILINE):
        prologue = re.split(r"\tcall ", code)[0]
        steps = re.findall(r"lea +-0x(\w+)\(%esp\)|sub +\$0x(\w+),%esp", prologue)
        frames[int(address, 16)] = _Frame(_SAVED + sum(int(loop or step, 16) for loop, step in steps),
                                          bool(re.search(r"sub +%e\w\w,%esp", code)),
                                          {int(callee, 16) for callee in re.findall(r"\tcall +(\w+) <", code)})
    return frames


def _deepest(frames: dict[int, _Frame], function: int, known: dict[int, int]) -> int:
    """The most that a function and its callees take, with any recursion counted once."""
    if function in frames and function not in known:
        known[function] = 0
        below = [_deepest(frames, callee, known) for callee in frames[function].callees]
        known[function] = frames[function].size + max(below, default=0)
    return known.get(function, 0)


def _how_to_get(scene: Scene, thread: Thread, mebibytes: str) -> str:
    call = f"pthread_attr_setstacksize(&attributes, {mebibytes} * 1024 * 1024)"
    if thread.number == MAIN_THREAD:
        return f"The stack of main cannot grow. For a larger one, do the work in a thread that is created with {call}."
    if not scene.symbols.place(thread.record.number("function") + 1):
        return f"Only pthread_create can give a thread a larger stack, with {call}."
    return f"To give it more, call {call} and pass those attributes to pthread_create."


def advise_on_overflow(scene: Scene, thread: Thread, calls: Calls) -> str:
    """Why the stack was too small, and a size that is enough where that can be known."""
    frames = _frames(scene.symbols)
    chain = [symbol.address for address in calls.addresses
             if (symbol := scene.symbols.symbol(address - 1)) and symbol.address in frames]
    depth = len(calls.places) + calls.omitted
    if calls.omitted or len(set(chain)) < len(chain):
        each = thread.record.number("stack_size") // max(depth, 1)
        check = ("Check that the recursion has a case that ends it." if depth > _DEEP else
                 "Check that the recursion ends, and how large the local variables of each call are.")
        return (f"It is about {depth:,} calls deep. {check} If it does end, it needs about {each:,} bytes for each "
                f"call at its deepest: work that out as N MiB. {_how_to_get(scene, thread, 'N')}")
    cure = "make it static if only one thread uses it, or take it from malloc."
    if not chain or frames[chain[0]].varies:
        return (f"A large local array is the usual cause: check its length, and {cure} Or work out its size as N MiB, "
                f"and add one. {_how_to_get(scene, thread, 'N')}")
    known: dict[int, int] = {}
    need = max(sum(frames[outer].size for outer in chain[index + 1:]) + _deepest(frames, function, known)
               for index, function in enumerate(chain))
    mebibytes = need // _MIB + (1 if need % _MIB < _MIB // 2 else 2)  # the libraries need some too
    largest = max(chain, key=lambda function: frames[function].size)
    if need < thread.record.number("stack_size") // 2:
        return f"Most of it went to the library. {_how_to_get(scene, thread, str(mebibytes + 1))}"
    more, variable = _how_to_get(scene, thread, str(mebibytes)), scene.symbols.largest_local(largest)
    if variable and variable[2] > frames[largest].size // 8:
        return f"Its local variable {variable[0]}, declared at {variable[1]}, takes {size(variable[2])}: {cure} {more}"
    return (f"The local variables of {scene.symbols.function_name(largest)} take {size(frames[largest].size)}. "
            f"Look for a large array, and {cure} {more}")
