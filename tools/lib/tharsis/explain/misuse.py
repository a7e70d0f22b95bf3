"""Words for the slips that libposix/misuse/ finds: in the life of an object or a thread, and in signal handlers."""

import re
import signal

from ..boot.link import Record
from . import events, source
from .events import Event, Slip, WaitReason
from .scene import Scene, Thread, at
from .symbols import Place

Words = tuple[str, str]  # what happened, and what to do

# By kind: its noun, how its calls begin, and its static initialiser.
_KINDS: dict[int, tuple[str, str, str]] = {
    WaitReason.mutex: ("mutex", "pthread_mutex", "PTHREAD_MUTEX_INITIALIZER"),
    WaitReason.condition: ("condition", "pthread_cond", "PTHREAD_COND_INITIALIZER"),
    WaitReason.semaphore: ("semaphore", "sem", ""),
    WaitReason.barrier: ("barrier", "pthread_barrier", ""),
}
_VERBS = {"unlock": "unlocks", "lock": "locks", "wait": "waits on", "post": "posts", "signal": "signals",
          "broadcast": "broadcasts on", "destroy": "destroys"}

# Those of POSIX's async-signal-safe functions (XSH 2.4.3) whose code here may use the heap or a stream's lock.
_SAFE_IN_A_HANDLER = re.compile(
    r"abort|_exit|_Exit|quick_exit|open|creat|close|read|write|lseek|dup2?|pipe|f?stat|fsync|ftruncate|unlink|rename|"
    r"mkdir|rmdir|chdir|access|fcntl|poll|p?select|kill|raise|pthread_kill|alarm|sleep|pause|sem_post|sig\w+|"
    r"timer_[gs]et\w+|__errno")
_HEAP_CALLS = re.compile(r"alloc|free|memalign|strn?dup|operator (new|delete)")


def signal_name(number: int) -> str:
    """The kernel numbers its signals as Linux does."""
    return next((known.name for known in signal.Signals if known == number), f"signal {number}")


def _verb(thread: Thread) -> str:
    calls = " ".join(name for name in thread.calls.library_functions if re.match(r"pthread_|sem_", name))
    return next((verb for word, verb in _VERBS.items() if word in calls), "uses")


def _not_an_object(scene: Scene, warning: Record, thread: Thread) -> Words:
    slip, address = warning.number("slip"), warning.number("object")
    noun, prefix, initialiser = _KINDS[warning.number("value") & 0x7f]
    variable, where = scene.symbols.variable(address), at(thread.calls.place)
    deed = f"{thread.name} {_verb(thread)}"
    if slip == Slip.used_as_copy:
        return (f"{deed} {f'{variable}, ' * bool(variable)}a copy of a {noun}{',' * bool(variable)}{where}",
                f"A copy is another {noun}, which knows nothing of the threads that use the original. Share one "
                f"through a pointer. Assigning or passing a struct by value copies the {noun} in it, and so does "
                "realloc: initialise it only where it is to stay.")
    if slip == Slip.used_after_destroy:
        name = scene.names.object(address)
        # The kernel keeps no record of the call, so it is named only if the file has no other.
        calls = source.lines_matching(thread.calls.place, rf"\b{prefix}_destroy\s*\(\s*&\s*{re.escape(name)}\s*\)")
        return (f"{deed} {f'a {noun}' if name.startswith('0x') else name}{where}, but it has been destroyed",
                (f"It is destroyed at {calls[0]}. " if len(calls) == 1 else "") +
                f"Call {prefix}_destroy once, after every thread that uses it has been joined. To use it again, "
                f"call {prefix}_init first.")
    advice = f"Call {prefix}_init before any thread uses it" + f", or define it with {initialiser}" * bool(initialiser)
    if not variable:
        advice += (". Memory from malloc, and a local variable, hold whatever was there before. If it was initialised, "
                   "then this is the wrong pointer, or its memory has been freed or overwritten")
    return f"{deed} {variable or f'a {noun}'}{where}, but it was never initialised", advice + "."


def _in_use(scene: Scene, warning: Record, thread: Thread) -> Words:
    value, address = warning.number("value"), warning.number("object")
    noun, prefix, _ = _KINDS[value & 0x7f]
    user = value >> 8 & 0xffffff
    state = ("it is locked" if not user else "it still holds it" if user == thread.number else
             f"{scene.names.thread(user)} {'waits for' if value & 0x80 else 'holds'} it")
    what = f"{scene.names.object(address)}{at(thread.calls.place)}, while {state}"
    if warning.number("slip") == Slip.initialised_in_use:
        return (f"{thread.name} initialises {what}",
                f"The {noun} forgets who is using it. Call {prefix}_init once, before the threads are created.")
    advice = ("Unlock it first." if user == thread.number else
              "A thread has ended without unlocking it." if not user else
              "Let every thread that uses it finish, and join them, before it is destroyed.")
    return f"{thread.name} destroys {what}", f"The call does nothing, and fails with EBUSY. {advice}"


def _unjoinable(scene: Scene, warning: Record, thread: Thread) -> Words:
    slip, number, where = warning.number("slip"), warning.number("value") & 0xffffffff, at(thread.calls.place)
    detaches = "pthread_detach" in thread.calls.library_functions
    deed = f"{thread.name} {'detaches' if detaches else 'joins'}"
    effect = "The call does nothing, and fails." if detaches else "The call fails at once, and waits for nothing."
    if slip == Slip.thread_unknown:
        return (f"{deed} a thread that was never created{where}",
                f"{effect} Its pthread_t holds {number}. Check that pthread_create was given this very variable, and "
                "that it succeeded, and that the loop that joins has the bounds of the one that creates.")
    other = "itself" if number == thread.number else scene.names.thread(number)
    if slip == Slip.thread_detached:
        return (f"{deed} {other}{where}, but it is detached" + " already" * detaches,
                f"{effect} A thread is either joined or detached, and only once. To wait for it, do not detach it.")
    if warning.number("object"):
        return (f"{deed} {other}{where}, but another thread is joining it",
                f"{effect} A thread is either joined or detached, once and by one thread.")
    return (f"{deed} {other}{where}, but it has been joined already",
            f"{effect} Join each thread once. If one pthread_t was given to several calls of pthread_create, it holds "
            "only the last thread: keep them in an array.")


def end_of(scene: Scene, number: int) -> Place | None:
    """Where a thread called pthread_exit, or else where its start function begins."""
    ends = [entry for entry in events.of_kinds(scene.outcome, Event.thread_ended) if entry.subject == number]
    return (scene.symbols.place(ends[-1].place) or scene.symbols.place(ends[-1].object + 1)) if ends else None


def _result_on_stack(scene: Scene, warning: Record, thread: Thread) -> Words:
    number = warning.number("value")
    return (f"the result of {scene.names.thread(number)}{at(end_of(scene, number))} points into its own stack",
            f"A thread's local variables end with it, so what {thread.name} gets from the join"
            f"{at(thread.calls.place)} points to memory that will be used again. Return memory from malloc, or write "
            "the result where the thread's argument points.")


_INSTEAD = ("Let the handler set a volatile sig_atomic_t, or call sem_post, and do the work outside it. Or block the "
            "signal, and let one thread take it with sigwait.")


def _handler(warning: Record, thread: Thread) -> str:
    name = thread.calls.signal_handler
    of_signal = f"handler of {signal_name(warning.number('value'))}"
    return f"{name}, the {of_signal}," if name else f"the {of_signal}"


def _lock_in_handler(scene: Scene, warning: Record, thread: Thread) -> Words:
    name = scene.names.object(warning.number("object"))
    verb = "waits on" if _verb(thread) == "waits on" else "locks"
    return (f"{_handler(warning, thread)} {verb} {'a lock' if name.startswith('0x') else name}{at(thread.calls.place)}",
            f"A handler runs in the middle of whatever its thread, here {thread.name}, was doing. If that thread has "
            f"taken the lock itself, the handler waits for ever. {_INSTEAD}")


def _call_in_handler(thread: Thread) -> str:
    """A handler whose last act is the call may, if it is optimised, have left no frame of its own."""
    calls = thread.calls.within_signal
    return calls.library_call or next(reversed(calls.library_functions), "the C library")


def _library_in_handler(_: Scene, warning: Record, thread: Thread) -> Words:
    call, place = _call_in_handler(thread), thread.calls.within_signal.place
    if call in ("puts", "putchar", "fputs", "fputc", "fwrite"):  # which the compiler makes of a simple printf
        call = next(iter(re.findall(r"\bf?printf\b", source.line_at(place))), call)
    instead = ("Allocate before the signal can come." if _HEAP_CALLS.search(call) else
               "A handler may call _exit." if call == "exit" else "A handler may print with write.")
    return (f"{_handler(warning, thread)} calls {call}{at(place)}",
            f"{call} is not safe in a handler: the signal may come while {thread.name} is itself half-way through a "
            f"call of the C library, and the program may then hang or crash. {instead} {_INSTEAD}")


def is_let_off(warning: Record, thread: Thread) -> bool:
    """Whether POSIX allows the call in a handler."""
    return (warning.number("slip") == Slip.library_in_handler
            and bool(_SAFE_IN_A_HANDLER.fullmatch(_call_in_handler(thread))))


def damage_by(slip: int, call: str) -> bool:
    """Whether that slip is the likely reason for a later crash inside this call."""
    if slip == Slip.library_in_handler:
        return bool(re.search(r"printf|scanf|put|fwrite|strto|ato[fd]|std::", call) or _HEAP_CALLS.search(call))
    return slip in (*NOT_AN_OBJECT, Slip.initialised_in_use) and call.startswith(("pthread_", "sem_", "std::"))


NOT_AN_OBJECT = (Slip.never_initialised, Slip.used_after_destroy, Slip.used_as_copy)

WORDS = {
    **dict.fromkeys(NOT_AN_OBJECT, _not_an_object),
    **dict.fromkeys((Slip.initialised_in_use, Slip.destroyed_in_use), _in_use),
    **dict.fromkeys((Slip.thread_unknown, Slip.thread_joined, Slip.thread_detached), _unjoinable),
    Slip.result_on_stack: _result_on_stack,
    Slip.lock_in_handler: _lock_in_handler,
    Slip.library_in_handler: _library_in_handler,
}
