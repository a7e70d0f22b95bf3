"""The program under GDB: its recording, and the machine that is running it."""

import os
from collections.abc import Set
from contextlib import ExitStack, suppress

from ..explain.symbols import Symbols
from .launch import Launch
from .machine import Machine, Point, Stop, Why, boot
from .output import Output, ProgramConsole
from .packets import Connection
from .recording import NeedsTerminal
from .ring import Ring
from .threads import Layout, Threads


class Program:
    """Always has a machine, from start() to close()."""

    machine: Machine
    threads: Threads
    ring: Ring

    def __init__(self, launch: Launch, user: Connection, output: Output) -> None:
        self.launch = launch
        self.symbols = Symbols(launch.image)
        self.output = output
        self.layout = Layout()  # until the extension sends it
        self.ending: Stop | None = None  # set once the machine can go no further
        self.untouched = False  # the machine has not run yet
        self._user = user
        self._stack = ExitStack()

    def close(self) -> None:
        """Ends QEMU."""
        self._stack.close()

    def _boot(self) -> None:
        launch = self.launch
        self.close()
        stdin = self._stack.enter_context(open(os.devnull)).fileno() if launch.recording else launch.stdin
        with suppress(OSError):
            os.lseek(stdin, 0, os.SEEK_SET)  # a terminal or a pipe goes on from where it is
        stored = launch.recording.input if launch.recording else None
        console = ProgramConsole(launch.settings, stdin, stored, self.output)
        self.machine = self._stack.enter_context(
            boot(launch.image, launch.settings, launch.recording, console, self.output, self._user))
        self.ring = Ring(self.machine, self.symbols)
        self.ending, self.untouched = None, True

    def start(self) -> None:
        """Goes back to before the first instruction."""
        if not self.untouched:
            self._boot()
        self.threads = Threads(self.machine, self.symbols, self.layout)

    def set_arguments(self, arguments: list[str]) -> None:
        """Other arguments make another run, which the next start() begins."""
        if self.launch.set_arguments(arguments):
            self.untouched = False

    def resume(self, points: Set[Point], step: bool = False) -> Stop:
        """As Machine.resume, but records more of the run when the replay comes to the end of what there is."""
        self.untouched = False
        while not self.ending:
            stop = Stop(Why.recording_ended) if self.machine.is_spent else self.machine.resume(points, step)
            if stop.why is Why.recording_ended and self.launch.can_record_more():
                stop = self._go_on_in_a_longer_recording()
                if stop.why is Why.arrived:
                    continue
            if stop.why not in (Why.program_ended, Why.recording_ended):
                return stop
            self.ending = stop
        return self.ending

    def _go_on_in_a_longer_recording(self) -> Stop:
        position = self.machine.position()
        self.output.tell("recording more of the run")
        try:
            self.launch.record_more()
        except KeyboardInterrupt:
            return Stop(Why.interrupted)
        except NeedsTerminal:
            self.output.tell("the program goes on to read the terminal. To follow it there, add --live or --input.")
            return Stop(Why.recording_ended)
        self._boot()
        self.untouched = False
        self.threads.move_to(self.machine)
        self.machine.stop_at_position(position)
        with self.output.hidden():
            return self.machine.resume(set())
