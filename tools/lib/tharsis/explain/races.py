"""Explains the data races of a run: each variable once, with its lines, and with the advice that fits."""

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..boot.link import Record
from ..boot.outcome import EVENT_SIZE
from . import events, source
from .causes import Cause, known
from .events import Entry, Event
from .memory import name_memory
from .scene import Scene, at
from .symbols import Place
from .text import listed, paragraph, table

_EVENTS_SEARCHED = 4000  # back from an access, for the locks that were held
_MOST_ROWS = 8
_MOST_LINES = 20
_MEMBER = re.compile(r"[\w:]+\.[\w.]+$")
_KEEPS_STATE = re.compile(r"\b(strtok|gmtime|localtime|asctime|ctime)\s*\(")  # each has a twin that ends in _r


class Access(NamedTuple):
    """One side of a race."""

    thread: str
    place: Place | None
    deed: str  # reads, writes or frees
    atomic: bool
    locks: tuple[str, ...]
    read_locks: tuple[str, ...]
    creator: str  # of the thread, if that is known
    created_at: Place | None


def _locks_held(scene: Scene, thread: int, event: int) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The locks that a thread held just after an event: those that keep all others out, and the read locks."""
    end = max(event - scene.outcome.events_lost, 0) * EVENT_SIZE
    before = replace(scene.outcome, events=scene.outcome.events[max(end - _EVENTS_SEARCHED * EVENT_SIZE, 0):end])
    taken: dict[tuple[int, int], Entry] = {}  # by thread and object
    is_lock: dict[int, bool] = {}  # a semaphore is one if whoever posts it has taken it
    for entry in events.decode(before):
        if entry.kind in (Event.mutex_locked, Event.rwlock_locked, Event.semaphore_taken):
            taken[entry.subject, entry.object] = entry
        elif entry.kind in (Event.mutex_unlocked, Event.rwlock_unlocked, Event.semaphore_posted):
            is_lock[entry.object] = taken.pop((entry.subject, entry.object), None) is not None
    # One that has not been posted yet is taken for a lock if it began at 1.
    held = {lock: entry.kind == Event.rwlock_locked and not entry.value for (holder, lock), entry in taken.items()
            if holder == thread and (entry.kind != Event.semaphore_taken or is_lock.get(lock, entry.value == 0))}
    names = {lock: scene.names.object(lock) for lock in held if not scene.names.is_library_lock(lock)}
    return (tuple(name for lock, name in names.items() if not held[lock]),
            tuple(name for lock, name in names.items() if held[lock]))


def _accesses(scene: Scene, record: Record) -> list[Access]:
    creations = {entry.subject: entry for entry in events.of_kinds(scene.outcome, Event.thread_started)}
    accesses = []
    for side, thread in enumerate(record.numbers("thread")):
        # An image of protocol 1 may lack the last two.
        place, writes, atomic, frees, event = ((record.numbers(name) or [0, 0])[side]
                                               for name in ("place", "writes", "atomic", "frees", "event"))
        creation = creations.get(thread)
        accesses.append(Access(scene.names.thread(thread), scene.symbols.place(place),
                               "frees" if frees else "writes" if writes else "reads", bool(atomic),
                               *_locks_held(scene, thread, event),
                               scene.names.thread(creation.actor) if creation else "",
                               scene.symbols.place(creation.place) if creation else None))
    return accesses


def _prepares_next_thread(writer: Access, reader: Access) -> bool:
    """Whether the writer changes the variable on its way from creating the reader to creating another thread."""
    write, creation = writer.place, reader.created_at
    if writer.thread != reader.creator or reader.deed != "reads" or not write or not creation:
        return False
    if (write.file, write.function) != (creation.file, creation.function):
        return False
    if loops := source.loops_around(creation):
        return loops[-1].holds(write.line) and "join" not in loops[-1].body
    ahead = source.rest_of_function(write).partition("join")[0]
    return write.line > creation.line and "pthread_create" in ahead


def _in_a_handler(access: Access) -> bool:
    """Whether the source makes the access's function the handler of a signal."""
    if not access.place:
        return False
    installs = rf"(?:\bsignal\s*\([^,;]*,|\bsa_(?:handler|sigaction)\s*=)\s*&?{re.escape(access.place.function)}\b"
    return bool(source.lines_matching(access.place, installs))


@dataclass
class Variable:
    """The races on one variable. The elements of an array count as one, and so do the blocks from one malloc."""

    name: str
    pairs: list[list[Access]] = field(default_factory=list)

    @property
    def _accesses(self) -> list[Access]:
        return list(dict.fromkeys(access for pair in self.pairs for access in pair))

    @property
    def writes(self) -> frozenset[Place | None]:
        """Where it is changed."""
        return frozenset(access.place for access in self._accesses if access.deed != "reads")

    @property
    def _is_a_handlers_flag(self) -> bool:
        """A sig_atomic_t that only handlers write. C promises nothing of it to other threads, but it works."""
        writes = [access for access in self._accesses if access.deed != "reads"]
        declaration = rf"\bsig_atomic_t\b[^;()]*\b{re.escape(self.name)}\b"
        return all(_in_a_handler(write) and source.lines_matching(write.place, declaration) for write in writes)

    def _advice_on_locks(self) -> str:
        for one, other in (sides for pair in self.pairs for sides in (pair, pair[::-1])):
            if one.deed == "writes" and set(one.read_locks) & set(other.read_locks):
                return (f"{one.thread} writes while it holds {listed(list(one.read_locks))} only for reading, which "
                        "lets other readers in. Take the write lock to change it.")
            ours, theirs = listed([*one.locks, *one.read_locks]), listed([*other.locks, *other.read_locks])
            if ours and theirs and ours != theirs:
                return (f"{one.thread} holds {ours} and {other.thread} holds {theirs}, and different locks do not keep "
                        "each other out. Guard the variable with one and the same lock everywhere. A mutex that is a "
                        "local variable, or a copy, is another lock in each thread.")
            if ours and not theirs:
                return (f"{one.thread} holds {ours}, but that keeps out only threads that take it too. Take {ours}"
                        f"{at(other.place)} as well, whether it is read or written there.")
            if ours:
                return (f"Both have taken {ours}, but it let both in. Initialise a lock only once. A semaphore that is "
                        "a lock must start at 1, and be posted once for each wait.")
        return ""

    def _advice(self) -> str:
        accesses = self._accesses
        both_ways = [sides for pair in self.pairs for sides in (pair, pair[::-1])]
        if freeing := next((access for access in accesses if access.deed == "frees"), None):
            return (f"{freeing.thread} frees the block while another thread may still use it, and no lock can mend "
                    "that. Let the last thread that uses it free it, or join that thread first.")
        if pair := next((pair for pair in both_ways if _prepares_next_thread(*pair)), None):
            return (f"{pair[0].thread} changes it for the next thread, and {pair[1].thread} may not have read it yet. "
                    "A lock would not help. Give each thread a copy of its own: an element of an array, a block from "
                    "malloc, or the value itself. In C++, capture it by value.")
        for access in accesses:
            if access.deed == "writes" and (call := _KEEPS_STATE.search(source.line_at(access.place))):
                return (f"{call[1]} keeps one hidden variable for all threads, so each call spoils what the last one "
                        f"left there. Use {call[1]}_r, which takes that variable from its caller.")
        if any(access.atomic for access in accesses):
            return "An atomic operation protects nothing while another access is a plain one. Make every one atomic."
        if handler := next((access.place for access in accesses if _in_a_handler(access)), None):
            return (f"{handler.function} is a signal handler, so it must not take a mutex. A volatile sig_atomic_t is "
                    "meant only for the thread that the handler interrupts. For several threads, make the variable "
                    "atomic, as an atomic_int is.")
        if advice := self._advice_on_locks():
            return advice
        if any(access.deed == "reads" and any(loop.only_waits for loop in source.loops_around(access.place))
               for access in accesses):
            return ("A loop that waits for a plain variable may never see it change, and volatile puts nothing else in "
                    "order. Make the variable atomic, or wait on a condition or a semaphore.")
        collects = [(reader, writer) for reader, writer in both_ways
                    if reader.deed == "reads" and reader.thread == writer.creator]
        if len(collects) == len(self.pairs) and all(
                access.deed == "reads" for access in accesses if access.thread == collects[0][0].thread):
            reader, writer = collects[0]
            return (f"If {reader.thread} wants the final value, it must join {writer.thread} before it reads: a sleep "
                    "is no guarantee. To watch the value while it changes, guard it with a mutex, or make it atomic.")
        return "Nothing puts them in order. Guard every use with one mutex, or make the variable atomic."

    def _rows(self) -> list[list[str]]:
        lines: dict[tuple[str, str], list[Place | None]] = {}
        for access in self._accesses:
            locks = listed([*access.locks, *access.read_locks])
            deed = f"{access.deed} it{' atomically' * access.atomic}{f', holding {locks},' * bool(locks)}"
            lines.setdefault((access.thread, deed), []).append(access.place)
        threads: dict[str, list[str]] = {}
        for (thread, deed), places in lines.items():
            threads.setdefault((deed + _at_lines(known(*places))).rstrip(","), []).append(thread)
        rows = [[listed(names, 3), "each " * (len(names) > 1) + words] for words, names in threads.items()]
        return rows if len(rows) <= _MOST_ROWS else [*rows[:_MOST_ROWS - 1], ["... and more like them"]]

    def cause(self) -> Cause:
        """The report."""
        return Cause("race", known(*(access.place for access in self._accesses)),
                     [f"data race on {self.name}", *table(self._rows()), *paragraph(self._advice())],
                     advice_only=self._is_a_handlers_flag)


def _at_lines(places: tuple[Place, ...]) -> str:
    """Such as ` at game.c:6, 7 and 9`."""
    if len(places) < 2:
        return at(next(iter(places), None))
    ordered = sorted(places, key=lambda place: (place.file, place.line))
    words = [str(place.line) if before and before.file == place.file and place.line else str(place)
             for before, place in zip([None, *ordered], ordered)]
    return f" at {listed(words, _MOST_LINES)}"


class Races:
    """Gathers `race` records. Names are found at once, as the ring may later have lost what they come from."""

    def __init__(self) -> None:
        self._variables: dict[str, Variable] = {}

    def add(self, scene: Scene, record: Record) -> None:
        """One race between two accesses."""
        name = name_memory(scene, record)
        key = re.sub(r"\[\d+\]|\+\d+$|(?<=^memory at )\w+", "", name)
        if "frame" in record.fields:
            key += f" of {scene.symbols.function_name(record.number('frame') - 1)}"
        self._variables.setdefault(key, Variable(name)).pairs.append(_accesses(scene, record))

    def take(self) -> list[Cause]:
        """A report for each variable, in the order of their first races. It is given only once."""
        variables, self._variables = self._variables, {}
        # The members of a structure count as one if the same lines write them, as an assignment or a call does.
        wholes: dict[tuple[str, frozenset[Place | None]], Variable] = {}
        for key, variable in variables.items():
            whole = wholes.setdefault((key.partition(".")[0] if _MEMBER.match(key) else key, variable.writes), variable)
            if whole is not variable:
                whole.name = whole.name.partition(".")[0]
                whole.pairs += variable.pairs
        return [variable.cause() for variable in wholes.values()]
