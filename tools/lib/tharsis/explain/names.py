"""What to call the threads, objects and priorities of one run. Every name is safe to print on a terminal."""

import bisect
import functools
import struct
from collections import Counter

from ..boot.link import Record
from ..boot.outcome import Outcome
from . import events
from .calls import Calls
from .events import IDLE_THREAD, MAIN_THREAD, Entry, Event, WaitReason
from .symbols import Symbols
from .text import printable

# The C library's own locks, by the names of their variables in libposix/libc/locks.cpp.
LIBRARY_LOCKS = {
    "stdin_lock": "stdin",
    "stdout_lock": "stdout",
    "stderr_lock": "stderr",
    "stream_locks": "a FILE",
    "__lock___malloc_recursive_mutex": "malloc",
    "__lock___sinit_recursive_mutex": "stdio",
    "__lock___sfp_recursive_mutex": "stdio",
    "__lock___atexit_recursive_mutex": "atexit",
    "__lock___at_quick_exit_mutex": "at_quick_exit",
    "__lock___env_recursive_mutex": "getenv",
    "__lock___tz_mutex": "tzset",
    "__lock___arc4random_mutex": "arc4random",
}

_NOUN_OF_REASON = {
    WaitReason.mutex: "mutex",
    WaitReason.semaphore: "semaphore",
    WaitReason.condition: "condition",
    WaitReason.read_lock: "rwlock",
    WaitReason.write_lock: "rwlock",
    WaitReason.barrier: "barrier",
    WaitReason.message: "queue",
    WaitReason.queue_space: "queue",
}

_STARTS_A_CXX_THREAD = "execute_native_thread_routine"
_LONGEST_CREATION = 160  # bytes of code
_WAIT_QUEUE_OFFSETS = (0, 4, 8, 12)  # where a wait queue may lie in its object, none of which is under 16 bytes


def _noun(entry: Entry) -> str:
    """What kind of object an event is about."""
    if entry.kind in (Event.initialised, Event.blocked):
        return next((noun for reason, noun in _NOUN_OF_REASON.items() if reason == entry.value), "object")
    return entry.kind.name.partition("_")[0]


class Names:
    """Names for an Outcome as it stands now. Make another when more has been reported."""

    def __init__(self, symbols: Symbols, outcome: Outcome) -> None:
        self.symbols = symbols
        self._outcome = outcome
        self._after_variable = functools.cache(self._name_variable)
        self._after_use = functools.cache(self._name_by_first_use)
        self._unnamed: dict[str, list[int]] = {}  # the objects that were first used at each line

    def priority(self, kernel_priority: int) -> int:
        """The program's number for a priority. It is 0 for SCHED_OTHER, and -1 for an idle or throttled thread."""
        if kernel_priority <= 0 or kernel_priority >= events.THROTTLED:
            return -1 if kernel_priority else 0
        start = self._outcome.latest.get("start")
        return kernel_priority - 1 + (start.number("lowest", 1) if start else 1)

    # ---- Threads ----

    def thread(self, number: int) -> str:
        """Its pthread_setname_np name, or else its start function. Namesakes are `worker#1` and `worker#2`."""
        if number == events.BY_INTERRUPT:
            return "interrupt"
        return self._threads.get(number, f"thread(id {number})")

    def _after_function(self, function: int, created_at: int) -> str:
        name = self.symbols.function_name(function)
        if name != _STARTS_A_CXX_THREAD and not name.startswith("0x"):
            return name
        place = self.symbols.place(created_at)
        if not place:
            return "thread"
        return self._function_passed(created_at) or f"thread({place})"

    def _function_passed(self, call: int) -> str | None:
        """Every std::thread starts in the library. Its real function is a constant in the line that created it."""
        symbols = self.symbols
        for end in range(call, call - _LONGEST_CREATION, -1):
            constant = int.from_bytes(symbols.read(end - 4, 4), "little")
            function = symbols.symbol(constant) if symbols.lies_in("program_text", constant) else None
            if function and function.address == constant and symbols.place(end) == symbols.place(call):
                return symbols.function_name(constant)
        return None

    def _after_backtrace(self, record: Record) -> str:
        """For a std::thread whose creation is not among the events."""
        places = Calls.of(self.symbols, record, scanned="ring" not in self._outcome.latest).places
        return places[-1].function if places and not places[-1].function.startswith("lambda") else "thread"

    def _plain_thread_names(self) -> dict[int, str]:
        records = {**self._outcome.abandoned, **self._outcome.threads}
        starts = {number: (record.number("function"), 0) for number, record in records.items()}
        if self._outcome.events_lost:
            switches = events.of_kinds(self._outcome, Event.switched, Event.thread_ended)
            starts.update((entry.subject, (entry.object, 0)) for entry in switches)
        halves: dict[int, bytes] = {}
        for entry in events.of_kinds(self._outcome, Event.thread_started, Event.thread_named):
            if entry.kind == Event.thread_started:
                starts[entry.subject] = entry.object, entry.place
            else:
                halves[entry.subject] = halves.get(entry.subject, b"")[-8:] + struct.pack("<II", *entry[4:6])
        given = {number: name.partition(b"\0")[0].decode(errors="replace")
                 for number, name in halves.items() if len(name) == 16}
        given.update((number, record.text("name")) for number, record in records.items())

        after_function = functools.cache(self._after_function)
        names = {number: after_function(*start) for number, start in starts.items()}
        names.update((number, self._after_backtrace(record)) for number, record in records.items()
                     if names[number] == "thread")
        names.update({IDLE_THREAD: "idle", MAIN_THREAD: "main"})
        names.update((number, printable(name)) for number, name in given.items() if name.strip())
        return names

    @functools.cached_property
    def _threads(self) -> dict[int, str]:
        plain = self._plain_thread_names()
        totals, so_far = Counter(plain.values()), Counter[str]()
        names = {}
        for position, (number, name) in enumerate(sorted(plain.items())):
            so_far[name] += 1
            # If an earlier thread is unknown, it may be a namesake too, and counting would mislead.
            suffix = f"#{so_far[name]}" if position == number else f"(id {number})"
            names[number] = name + suffix if totals[name] > 1 else name
        return names

    # ---- Mutexes, semaphores and the like ----

    def object(self, address: int, as_of: int | None = None) -> str:
        """Its variable. Failing that, `mutex(bank.c:12)` for the line that initialised it, or that first used it.

        Memory is reused, so `as_of` may give the number of the event at which the object was at that address.
        """
        return self._after_variable(address) or self._after_initialisation(address, as_of) or self._after_use(address)

    def is_library_lock(self, address: int) -> bool:
        """Whether an object belongs to the C library or the kernel, and not to the program."""
        return self.symbols.lies_in("kernel_data", address)

    def _name_variable(self, address: int) -> str | None:
        symbol = self.symbols.symbol(address)
        return symbol and (LIBRARY_LOCKS.get(symbol.name) or self.symbols.variable(address))

    def _label(self, entry: Entry) -> str:
        place = self.symbols.place(entry.place)
        return f"{_noun(entry)}({place or hex(entry.object)})"

    @functools.cached_property
    def _initialised(self) -> dict[int, list[tuple[int, str]]]:
        """By address: the number of each event that initialised an object there, and that object's name."""
        labelled = [(entry, self._label(entry)) for entry in events.of_kinds(self._outcome, Event.initialised)]
        namesakes: dict[tuple[str, int], dict[int, int]] = {}  # by kind too: a message queue has two wait queues
        for entry, label in labelled:
            addresses = namesakes.setdefault((label, entry.value), {})
            addresses.setdefault(entry.object, len(addresses) + 1)
        lives: dict[int, list[tuple[int, str]]] = {}
        for entry, label in labelled:
            addresses = namesakes[label, entry.value]
            name = f"{label}#{addresses[entry.object]}" if len(addresses) > 1 else label
            lives.setdefault(entry.object, []).append((entry.number, name))
        return lives

    def _after_initialisation(self, address: int, as_of: int | None) -> str | None:
        for offset in _WAIT_QUEUE_OFFSETS:
            lives = self._initialised.get(address - offset, [])
            begun = len(lives) if as_of is None else bisect.bisect_right(lives, as_of, key=lambda life: life[0])
            if begun:
                return lives[begun - 1][1]
        return None

    @functools.cached_property
    def _first_uses(self) -> dict[int, Entry]:
        return events.first_uses(self._outcome)

    def _name_by_first_use(self, address: int) -> str:
        entry = self._first_uses.get(address)
        if not entry:
            return f"{address:#x}"
        label = self._label(entry)
        namesakes = self._unnamed.setdefault(label, [])
        namesakes.append(address)
        return label if len(namesakes) == 1 else f"{label}#{len(namesakes)}"
