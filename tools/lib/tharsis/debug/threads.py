"""The kernel's threads, read from a stopped machine's memory."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass

from ..explain.events import IDLE_THREAD, MAIN_THREAD
from ..explain.symbols import Symbols
from .machine import REGISTERS, WORD, Machine

Registers = dict[str, int]

# From its first register on, the task state that a double fault saves (Intel SDM volume 3, figure 8-2).
_TASK_STATE_OFFSET = 32
_TASK_STATE = ("eip", "eflags", "eax", "ecx", "edx", "ebx", "esp", "ebp", "esi", "edi")
# Around an entry point's frame pointer, from three words below it (arch/x86/entry.asm).
_ENTRY_FRAME = ("edx", "ecx", "eax", "ebp", "eip", "cs", "eflags")


@dataclass(frozen=True)
class Layout:
    """Offsets in a kernel::Thread, mostly. The extension reads them from the image's debug information."""

    number: int = 0
    name: int = 0
    function: int = 0
    stack: int = 0
    all_link: int = 0
    context: int = 0
    stack_pointer: int = 0  # that of its context
    switch_frame: Sequence[str] = ()  # the registers that switch_context() leaves on a suspended thread's stack


def with_registers(packet: str, changes: Registers) -> str:
    """A `g` packet with other values for some registers."""
    data = bytearray.fromhex(packet)
    for index, name in enumerate(REGISTERS):
        if name in changes:
            struct.pack_into("<I", data, index * WORD, changes[name])
    return data.hex()


class Threads:
    """The threads of one boot. A thread is known by its address, or to the user by its number."""

    def __init__(self, machine: Machine, symbols: Symbols, layout: Layout) -> None:
        self._machine = machine
        self._symbols = symbols
        self._layout = layout
        self._idle = 0  # not known until the first context switch
        self._last_seen = 0
        self._at_exception: Registers = {}

    def move_to(self, machine: Machine) -> None:
        """Goes on in another replay of the same run."""
        self._machine = machine

    @property
    def booting(self) -> bool:
        """Until the first context switch there is one thread, which GDB is told is main."""
        return not self._idle

    def note_first_switch(self) -> None:
        """To be called at the start of switch_context()."""
        self._idle = self._machine.register("eax") - self._layout.context

    def note_exception(self) -> None:
        """To be called at the start of handle_exception(), whose first argument is the entry point's frame."""
        frame = self._machine.register("eax") - 3 * WORD
        untouched = {name: self._machine.register(name) for name in ("ebx", "esi", "edi")}
        self._at_exception = {**untouched, **self._unpack(frame, _ENTRY_FRAME), "esp": frame + len(_ENTRY_FRAME) * WORD}

    def _unpack(self, address: int, names: Sequence[str]) -> Registers:
        return dict(zip(names, struct.unpack(f"<{len(names)}I", self._machine.read(address, len(names) * WORD))))

    def _started(self) -> list[int]:
        found: dict[int, None] = {}
        thread = self._machine.word(self._symbols.address_of("kernel::all_threads"))
        while thread and thread not in found:
            found[thread] = None
            thread = self._machine.word(thread + self._layout.all_link)
        return list(found)

    def _is_on_stack_of(self, thread: int) -> bool:
        stack = self._unpack(thread + self._layout.stack, ("bottom", "size"))
        return 0 <= self._machine.register("esp") - stack["bottom"] <= stack["size"]

    def _on_cpu(self) -> int:
        """The scheduler's `running` changes a few instructions before the stack does, and the stack decides."""
        running = self._machine.word(self._symbols.address_of("kernel::scheduler::running"))
        if not self._is_on_stack_of(running):
            being_suspended = self._machine.register("eax") - self._layout.context
            candidates = filter(None, [self._last_seen, self._idle, *self._started(), max(being_suspended, 0)])
            running = next(filter(self._is_on_stack_of, candidates), running)
        self._last_seen = running
        return running

    def _number(self, thread: int) -> int:
        return IDLE_THREAD if thread == self._idle else self._machine.word(thread + self._layout.number)

    def current(self) -> int:
        """The number of the thread that has the CPU."""
        return MAIN_THREAD if self.booting else self._number(self._on_cpu())

    def all(self) -> dict[int, int]:
        """Addresses by number. The idle thread is there only while it has the CPU."""
        if self.booting:
            return {MAIN_THREAD: 0}
        return {self._number(thread): thread for thread in [*self._started(), self._on_cpu()]}

    def address_of(self, number: int) -> int | None:
        """None unless the thread is alive, as the idle thread always is."""
        return self._idle if number == IDLE_THREAD else self.all().get(number)

    def origin(self, thread: int) -> tuple[bytes, int]:
        """The name that a thread was given, and its start function."""
        name = self._machine.read(thread + self._layout.name, 16).partition(b"\0")[0]
        return name, self._machine.word(thread + self._layout.function)

    def suspended_registers(self, thread: int) -> Registers:
        """Those that a thread will have when switch_context() returns to it."""
        frame = self._machine.word(thread + self._layout.stack_pointer)
        names = self._layout.switch_frame
        return {**self._unpack(frame, names), "esp": frame + len(names) * WORD}

    def being_resumed(self) -> int:
        """At the start of switch_context(), the thread that it switches to."""
        return self._machine.register("edx") - self._layout.context

    def registers_at_fault(self) -> Registers:
        """Those of the instruction that ended the run."""
        task_state = self._symbols.address_of("(anonymous namespace)::main_state")
        at_double_fault = self._unpack(task_state + _TASK_STATE_OFFSET, _TASK_STATE)
        return at_double_fault if task_state and at_double_fault["eip"] else self._at_exception

    def thread_local(self, thread: int, offset: int) -> int:
        """The address of one of a thread's own variables, which end where the thread begins."""
        size, alignment = map(self._symbols.address_of, ("__tls_size", "__tls_alignment"))
        return thread - (size + alignment - 1) // alignment * alignment + offset
