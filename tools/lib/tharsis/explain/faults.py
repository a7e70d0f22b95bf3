"""Explains an instruction that the CPU refused: a bad pointer, a stack overflow, a division by zero."""

import re

from ..boot.link import Record
from .calls import Calls
from .events import FaultKind
from .history import last_events
from .kernel_calls import kernel_calls
from .memory_errors import NEVER_SET, checker_advice, explain_memory_error, has_checker
from .scene import Scene, Thread, at, member
from .stacks import advise_on_overflow
from .streams import null_stream
from .text import paragraph, printable, size

_NULL_PAGE = 4096
_GUARD_REACH = 1 << 20  # how far below its stack an overflowing thread is taken to have got
_LONGEST_LITERAL = 40

_DAMAGE = ("damaged heap", "damaged stack", "wild pointer", "write to code")  # which the memory checker may explain
_NO_START = "has no function to start in"
_HEAP_CALLS = {"_malloc_r", "_free_r", "_realloc_r", "_memalign_r", "_malloc_trim_r"}

_ARGUMENT_ADVICE = [
    (r"scanf$", "{} needs the address of each variable: is an & missing?"),
    (r"printf$", "Check that each argument of {} matches its conversion, above all for %s. -Wall does that."),
    (r"^(pthread_(mutex|cond|rwlock|barrier)|sem)_(?!init)",
     "Check the pointer that is passed to {}, and that its object was initialised and has not been freed."),
    (r".", "Check the pointers that are passed to {}."),
]

_OTHER_FAULTS = {
    FaultKind.division: ("division by zero", "divides by zero",
                         "Test the divisor of / and % first. Dividing the most negative integer by -1 faults too."),
    FaultKind.floating_point: ("floating-point exception", "raises an exception that is not masked", ""),
    FaultKind.instruction: ("illegal instruction", "runs an instruction that the CPU refuses",
                            "The compiler puts one where it has proved that the program is wrong, as at the use of a "
                            "null pointer or the end of a function with no return. Try -O0 and -Wall."),
    FaultKind.protection: ("protection fault", "runs an instruction that the CPU does not allow",
                           "Look at any assembly there, and at the alignment of vector data."),
    FaultKind.breakpoint: ("breakpoint", "reaches a breakpoint with no debugger attached", "Try `tharsis debug`."),
}

Explanation = tuple[str, str, str]  # what it is called, what the thread did, and what to try


def _stack_overflow(scene: Scene, thread: Thread, calls: Calls) -> Explanation:
    return ("stack overflow", f"has used up its stack of {size(thread.record.number('stack_size'))}",
            advise_on_overflow(scene, thread, calls))


def _write_to_constant(scene: Scene, address: int) -> Explanation:
    symbols = scene.symbols
    if address < symbols.address_of("__program_text_end"):
        return ("write to code", f"writes into the function {symbols.function_name(address)}",
                "Code is read-only. Check where that pointer got its value.")
    if name := symbols.variable(address):
        return "write to a constant", f"writes to {name}", "It is declared const, so it lies in read-only memory."
    # Nothing marks where a literal starts, and what comes before it need not be text.
    before = symbols.read(address - _LONGEST_LITERAL, _LONGEST_LITERAL).decode(errors="replace")
    rest = symbols.read(address, _LONGEST_LITERAL).partition(b"\0")[0].decode(errors="replace")
    text = re.split(r"[\x00-\x08\x0e-\x1f\x7f\ufffd]", before)[-1] + rest
    return ("write to a string literal", f'writes to "{printable(text)}"',
            'String literals are read-only. For a copy that may be changed, write char text[] = "..." in place of '
            'char *text = "...".')


def _bad_jump(scene: Scene, calls: Calls, address: int) -> Explanation:
    if not calls.places and "posix::run_thread" in calls.library_functions[:2]:
        return ("null pointer" if address == 0 else "wild pointer", _NO_START,
                "pthread_create needs the name of a function, such as worker. worker(...) calls it there and then, and "
                "passes on what it returns.")
    # A call leaves its return address on top of the stack, and a return does not.
    if any(map(scene.symbols.symbol, calls.addresses[1:2])):
        if address == 0:
            return "null pointer", "calls a function through a null pointer", "Give the pointer a function first."
        return ("wild pointer", f"calls address {address:#x}",
                "There is no function at that address. Check that the function pointer was set, and that its object "
                "has not been freed or overwritten.")
    return ("damaged stack", f"returns to address {address:#x}",
            "There is no code at that address, so something wrote over a function's return address. Look for a write "
            "past the end of a local array.")


def _on_arguments(calls: Calls) -> str:
    call = calls.library_call
    return next((advice for pattern, advice in _ARGUMENT_ADVICE if re.search(pattern, call)), "").format(call)


def _bad_pointer(kind: FaultKind, calls: Calls, address: int) -> Explanation:
    access = "writes to" if kind == FaultKind.write else "reads"
    if _HEAP_CALLS.intersection(calls.library_functions):
        return ("damaged heap", f"{access} address {address:#x}",
                "The mistake may be earlier: a write past the end of a block, a use after free, a second free, or a "
                "free of something that malloc did not return.")
    arguments = _on_arguments(calls)
    if address < _NULL_PAGE:
        offset = "That is a member or an element reached through NULL, or a small number used as a pointer."
        return ("null pointer", f"{access} address {address:#x}" if address else f"{access} NULL",
                f"{offset * bool(address)} {arguments or 'Check that the pointer is set before this line.'}".strip())
    return ("wild pointer", f"{access} address {address:#x}",
            "There is no memory at that address. Look for a pointer that was never set or was freed, an index out of "
            f"range, or a number used as a pointer. {arguments}")


def _diagnose(scene: Scene, fault: Record, calls: Calls) -> Explanation:
    kind, address, thread = member(FaultKind, fault.number("kind")), fault.number("address"), scene.running
    if kind is None or kind in _OTHER_FAULTS:
        return _OTHER_FAULTS[kind or FaultKind.protection]
    if kind == FaultKind.read_only:
        return _write_to_constant(scene, address)
    below_stack = thread.record.number("stack") - address if thread else 0
    if thread and 0 < below_stack <= (_GUARD_REACH if kind == FaultKind.stack_overflow else _NULL_PAGE):
        return _stack_overflow(scene, thread, calls)
    if kind == FaultKind.stack_overflow:
        return ("damaged stack", "has a stack pointer that points outside its stack",
                "Look for a write past the end of a local array, or for an array whose length is negative or huge.")
    if calls.addresses[:1] == [address + 1]:
        return _bad_jump(scene, calls, address)
    for value, source in NEVER_SET.items():
        if has_checker(scene) and 0 <= address - value < _NULL_PAGE:
            return ("pointer never set", "uses a pointer that has been given no value",
                    f"{source} {_on_arguments(calls)}".strip())
    return null_stream(scene, calls, address, kind == FaultKind.write) or _bad_pointer(kind, calls, address)


def culprit(scene: Scene) -> tuple[str, Calls]:
    """Who had the CPU when the run ended, and in which calls."""
    if scene.handler and scene.handler.places:
        return f"the interrupt handler {scene.handler.places[-1].function}", scene.handler
    if scene.running:
        return scene.running.name, scene.running.calls
    return scene.names.thread(scene.end("running")), Calls(scene.symbols, [])


def explain_fault(scene: Scene) -> list[str]:
    """What was touched, by whom, and where."""
    fault = scene.outcome.latest["fault"]
    if scene.running and scene.running.state is None:
        return ["damaged memory: the program has written over the kernel's record of the running thread",
                *paragraph("Look for a loop that runs far past the end of an array."), *last_events(scene),
                *checker_advice(scene)]
    who, calls = culprit(scene)
    title, deed, advice = _diagnose(scene, fault, calls)
    inside = f", inside {calls.library_call}," if calls.library_call else ""
    if title == "damaged stack":
        calls = Calls(scene.symbols, calls.addresses[:1])
    in_kernel = [] if title == "stack overflow" or deed == _NO_START else kernel_calls(scene.symbols, calls)
    changed = "If you have changed the kernel, look at its lines below first."
    return [f"{title}: {who} {deed}{inside}{at(calls.place)}", *paragraph(advice, changed * bool(in_kernel)),
            *in_kernel, *scene.backtrace(who, calls), *last_events(scene),
            *(checker_advice(scene) if title in _DAMAGE else [])]


def explain_memory(scene: Scene) -> list[str]:
    """What the memory checker found, or a bad free."""
    return explain_memory_error(scene, *culprit(scene))
