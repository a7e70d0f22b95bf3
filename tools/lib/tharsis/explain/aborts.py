"""Explains a run that a signal ended, as after a failed assertion, and one that the kernel ended."""

import re
import signal

from . import events
from .calls import Calls
from .causes import known
from .events import Event
from .faults import culprit
from .history import last_events
from .kernel_calls import kernel_calls
from .memory_errors import checker_advice
from .misuse import signal_name
from .scene import Scene, at
from .symbols import Place
from .text import listed, paragraph, printable

_NOT_JOINED = r"~thread|std::thread::operator="

# Why abort() was called, from the library functions on the way to it. The first that matches counts.
_ABORTS = [
    (r"__glibcxx_assert_fail", "misused container", "breaks a rule of the C++ library",
     "An index must be less than size(), whatever has been reserved. front, back, top and pop need a container that "
     "is not empty, and * needs a pointer or an optional that holds something."),
    (r"__assert_func|__assert$", "failed assertion", "",
     "The condition in the message above was false."),
    (r"__stack_chk_fail", "damaged stack", "wrote past the end of a local array", ""),
    (r"__cxa_pure_virtual", "pure virtual call", "calls a virtual function of a half-made or destroyed object",
     "Start an object's thread after its constructor has finished, and join it before the object is destroyed."),
    (r"__cxa_throw|__cxa_rethrow|__cxa_call_terminate|std::__throw_|std::rethrow_exception", "uncaught exception",
     "throws an exception that nothing catches",
     "An exception cannot leave the thread that threw it, a destructor or a noexcept function. Catch it there."),
    (_NOT_JOINED, "thread not joined", "destroys a std::thread that was never joined",
     "Call join() or detach() on every std::thread before it goes out of scope, or use std::jthread."),
    (r"std::terminate|__cxxabiv1::__terminate", "terminated", "calls std::terminate",
     "C++ does that for a std::thread that is destroyed before it is joined, and for an exception that escapes."),
    (r"abort$", "aborted", "calls abort", ""),
]

_SENDERS = {"raise", "kill", "pthread_kill", "sigqueue", "killpg"}


def _report(scene: Scene, headline: str, advice: str, who: str, calls: Calls) -> list[str]:
    in_kernel = kernel_calls(scene.symbols, calls) if scene.outcome.cause == "panic" else []
    return [headline + at(calls.place), *paragraph(advice), *in_kernel, *scene.backtrace(who, calls),
            *last_events(scene)]


def unjoined_threads(scene: Scene, calls: Calls) -> tuple[Place, ...]:
    """If a std::thread is being destroyed unjoined, the lines of the same function that have created threads."""
    if not calls.place or not any(re.search(_NOT_JOINED, function) for function in calls.library_functions):
        return ()
    places = known(*(scene.symbols.place(entry.place) for entry in events.of_kinds(scene.outcome, Event.thread_started)
                     if entry.actor == scene.end("running")))
    return tuple(place for place in places if place.function == calls.place.function) or places


def explain_signal(scene: Scene) -> list[str]:
    """Which signal, and who brought it about."""
    number = scene.outcome.status - 128
    who, calls = culprit(scene)
    if number == signal.SIGABRT:
        for pattern, title, deed, advice in _ABORTS:
            if any(re.search(pattern, function) for function in calls.library_functions):
                if created := unjoined_threads(scene, calls):
                    advice = f"{who} has created threads at {listed(list(map(str, created)))}. {advice}"
                return _report(scene, f"{title}: {who} {deed or 'stops'}", advice, who, calls)
    name = signal_name(number)
    advice = f"A program ends on {name} unless it has a handler for it, ignores it, or blocks it in every thread."
    if number == signal.SIGKILL:
        advice = ""
    if calls.library_call in _SENDERS:
        return _report(scene, f"ended by {name}, which {who} sent with {calls.library_call}", advice, who, calls)
    return [f"ended by {name}", *scene.summary(list(scene.threads.values())), *paragraph(advice), *last_events(scene)]


def explain_blocked_handler(scene: Scene) -> list[str]:
    """Which call would have blocked, in which interrupt handler."""
    who, calls = culprit(scene)
    call = calls.library_call
    if not (scene.handler and scene.handler.places):
        # The optimiser has made the call the handler's last jump, so the handler has no frame.
        functions = scene.handler.library_functions if scene.handler else []
        public = [name for name in functions if re.fullmatch(r"[a-z]\w+", name) and not name.startswith("handle_")]
        who, calls, call = "an interrupt handler", Calls(scene.symbols, []), public[-1] if public else ""
    return _report(scene, f"blocking call in a handler: {who} calls {call or 'a function that waits'}",
                   "A handler is not a thread, so it cannot wait, even for the lock inside printf or malloc. Let it "
                   "post a semaphore, and do the rest in a thread that waits for that.", who, calls)


def explain_panic(scene: Scene) -> list[str]:
    """Which of the kernel's rules was broken."""
    who, calls = culprit(scene)
    rule = printable(scene.outcome.latest["panic"].text("rule"))
    inside = f", inside {calls.library_call}," if calls.library_call else ""
    return _report(scene, f'kernel panic: the rule "{rule}" was broken while {who} ran{inside}',
                   "The program shares its memory with the kernel. Look for a mutex, semaphore or condition that was "
                   "copied, freed, overwritten or initialised again while in use. If there is none, or you have "
                   "changed the kernel, the mistake is in the kernel.", who, calls) + checker_advice(scene)


def explain_reset(scene: Scene) -> list[str]:
    """The machine went down without a word."""
    return ["the machine reset itself, so the kernel could report nothing",
            *paragraph("The program shares its memory with the kernel, and has probably written over the CPU's tables, "
                       "or it has used a port that resets the PC. Try `tharsis debug`."),
            *checker_advice(scene)]
