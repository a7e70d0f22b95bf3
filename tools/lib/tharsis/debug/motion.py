"""The ways of running the program: on, one instruction of one thread, to a context switch, and to an event."""

from collections.abc import Callable, Set

from .machine import WORD, Point, Stop, Why, breakpoint_at, watchpoint_on
from .program import Program

NO_POINTS: Set[Point] = frozenset()

_HALT = b"\xf4"
_EVENT_RECORDING = ("kernel::event(", "observe::")


class Motion:
    """Each method takes the user's `points`, which may stop it early, and returns why it stopped."""

    def __init__(self, program: Program) -> None:
        self._program = program
        address_of = program.symbols.address_of
        self._switch = address_of("switch_context")
        self._exception = address_of("handle_exception")
        self._deadlock = address_of("kernel::report::deadlock(kernel::Thread const&)")
        self._entries = range(address_of("interrupt_entries_start"), address_of("interrupt_entries_end"))

    def _place(self) -> tuple[int, int]:
        """The instruction and the stack pointer, which together tell one call in one thread from all others."""
        return self._program.machine.register("eip"), self._program.machine.register("esp")

    def _resume(self, points: Set[Point], step: bool) -> Stop:
        """Also stops at the places that Threads needs to see."""
        threads = self._program.threads
        lookouts = [self._exception, *([self._switch] if threads.booting else [])]
        stop = self._program.resume(points | set(map(breakpoint_at, lookouts)), step)
        if stop.why is Why.trap:
            instruction = self._place()[0]
            if instruction == self._exception:
                threads.note_exception()
            elif instruction == self._switch and threads.booting:
                threads.note_first_switch()
        return stop

    def _is_hit(self, points: Set[Point], stop: Stop) -> bool:
        if stop.watch:
            return any(point.kind and point.address <= stop.watched < point.address + point.size for point in points)
        return breakpoint_at(self._place()[0]) in points

    def _run_to(self, goal: Point | None, points: Set[Point], counts: Callable[[], bool] = lambda: True) -> Stop:
        """Runs until `goal` is hit and that hit `counts`."""
        goals = {goal} if goal else set()
        step = False
        while (stop := self._resume(points | goals, step)).why is Why.trap:
            if self._is_hit(goals, stop) and counts():
                return Stop(Why.arrived)
            if self._is_hit(points, stop):
                break
            step = not step and not stop.watch  # a breakpoint would stop the machine again where it stands
        return stop

    def _run_to_place(self, instruction: int, stack_pointer: int, points: Set[Point]) -> Stop:
        return self._run_to(breakpoint_at(instruction), points, lambda: self._place()[1] == stack_pointer)

    def _run_until_resumed(self, thread: int, points: Set[Point]) -> Stop:
        registers = self._program.threads.suspended_registers(thread)
        return self._run_to_place(registers["eip"], registers["esp"], points)

    def to_kernel(self) -> Stop:
        """From the machine's reset, through its firmware."""
        return self._run_to(breakpoint_at(self._program.symbols.address_of("multiboot_entry")), NO_POINTS)

    def on(self, points: Set[Point]) -> Stop:
        """A cycle of mutex waits stops this too, once it has been reported."""
        stop = self._run_to(breakpoint_at(self._deadlock) if self._deadlock else None, points)
        if stop.why is not Why.arrived or self._is_hit(points, stop):
            return stop
        stack_pointer = self._place()[1]
        stop = self._run_to_place(self._program.machine.word(stack_pointer), stack_pointer + WORD, points)
        return Stop(Why.deadlocked) if stop.why is Why.arrived else stop

    def step(self, number: int, within: range, points: Set[Point]) -> Stop:
        """Runs one instruction of a thread, and more while they are `within` a range of addresses."""
        threads = self._program.threads
        if number != threads.current() and (thread := threads.address_of(number)):
            if (stop := self._run_until_resumed(thread, points)).why is not Why.arrived:
                return stop
        while (stop := self._instruction(points)).why is Why.trap:
            if self._is_hit(points, stop):
                break
            if self._place()[0] not in within:
                # The instruction that changes stacks is the one way to step into another thread.
                return stop if threads.current() == number else Stop(Why.arrived)
        return stop

    def _instruction(self, points: Set[Point]) -> Stop:
        """An interrupt may come first. Then its handler runs, and any thread that preempts this one."""
        while True:
            instruction, stack_pointer = self._place()
            stop = self._resume(points, step=True)
            if stop.why is not Why.trap or instruction in self._entries or self._place()[0] not in self._entries:
                return stop
            if self._place()[1] > stack_pointer:
                return stop  # no interrupt has come: a handler has returned to its entry point
            halted = self._program.machine.read(instruction, 1) == _HALT
            # The thread comes back to where it stood, which must not count as a second hit of a breakpoint.
            stop = self._run_to_place(instruction + halted, stack_pointer, points - {breakpoint_at(instruction)})
            if stop.why is not Why.arrived:
                return stop
            if halted:
                return Stop(Why.trap)

    def to_switch(self, points: Set[Point]) -> Stop:
        """Stops in the next thread to run, as switch_context() returns to it."""
        stop = self._run_to(breakpoint_at(self._switch), points)
        if stop.why is not Why.arrived:
            return stop
        return self._run_until_resumed(self._program.threads.being_resumed(), points - {breakpoint_at(self._switch)})

    def to_event(self, number: int, quietly: bool) -> Stop:
        """Stops in the kernel function that has just recorded an event. The way back is to start again."""
        program = self._program
        if number <= program.ring.count():
            program.start()
            quietly = True
        with program.output.hidden(quietly):
            while (count := program.ring.count()) < number:
                # Watching the count would stop at every event. A slot is written once in each lap of the ring.
                far = count > 0 and number - count > 2
                address = program.ring.slot_of(number - 1) if far else program.ring.count_address
                if (stop := self._run_to(watchpoint_on(address), NO_POINTS)).why is not Why.arrived:
                    return stop
        inside = self._place()[1]
        while self._place()[1] <= inside or self._is_recording_an_event():
            if (stop := self._instruction(NO_POINTS)).why is not Why.trap:
                return stop
        return Stop(Why.arrived)

    def _is_recording_an_event(self) -> bool:
        function = self._program.symbols.symbol(self._place()[0])
        return bool(function and function.name.startswith(_EVENT_RECORDING))
