"""Answers GDB as gdbserver would for a process with threads (the GDB manual, appendix E)."""

import os
import re
import signal
from collections.abc import Callable
from xml.sax.saxutils import quoteattr

from ..errors import ToolError, say
from ..explain.events import IDLE_THREAD, MAIN_THREAD
from .machine import Point, Stop, Why, breakpoint_at
from .motion import Motion
from .naming import Naming
from .packets import Closed, Connection
from .program import Program
from .questions import Questions
from .thread_ids import ThreadIds
from .threads import with_registers

OK, ERROR, UNSUPPORTED = "OK", "E01", ""

_FEATURES = "PacketSize=1000;qXfer:features:read+;qXfer:threads:read+;swbreak+;vContSupported+"
# GDB looks for thread-local variables only on a CPU that has this register of Linux's. Its value means nothing here.
_ORIG_EAX = 1000
_AS_ON_LINUX = (f'<feature name="org.gnu.gdb.i386.linux">'
                f'<reg name="orig_eax" bitsize="32" regnum="{_ORIG_EAX}" group="system"/></feature>')
_HARDWARE_BREAKPOINT = 1
_STATUS_BY_SIGNAL = 128

# The protocol has numbers of its own for signals (gdb/signals.def). They start at 1.
_SIGNALS = ("HUP INT QUIT ILL TRAP ABRT EMT FPE KILL BUS SEGV SYS PIPE ALRM TERM URG STOP TSTP CONT CHLD TTIN TTOU IO "
            "XCPU XFSZ VTALRM PROF WINCH LOST USR1 USR2 PWR").split()


def _signal_for_gdb(number: int) -> int:
    """The kernel numbers its signals as Linux does. GDB shows 0 as a stop without a signal."""
    return next((code for code, name in enumerate(_SIGNALS, 1) if getattr(signal, f"SIG{name}", None) == number), 0)


class Server:
    """One conversation with GDB."""

    def __init__(self, user: Connection, program: Program) -> None:
        self._user = user
        self._program = program
        self._motion = Motion(program)
        self._naming = Naming(program)
        self._points: set[Point] = set()
        self._selected = MAIN_THREAD  # the thread whose registers GDB means
        self._last_stop = "W00"  # there is no process until GDB runs one
        self._ids = ThreadIds()
        self._questions = Questions(program, self._naming, self._ids)
        self._explained = False  # how the run ended
        self._thread_list = ""
        self._stops_to_tell: list[tuple[int, str]] = []  # each with its thread's id
        self._first_arguments = program.launch.settings.arguments[1:]
        self._handlers: dict[str, Callable[[str], str]] = {
            "qSupported": lambda _: _FEATURES,
            "!": lambda _: OK,
            "?": lambda _: self._last_stop,
            "qAttached": lambda _: "0",
            "qXfer:features:read:": self._describe_cpu,
            "qXfer:threads:read::": self._list_threads,
            "qGetTLSAddr:": self._thread_local,
            "qRcmd,": lambda rest: program.machine.monitor(bytes.fromhex(rest).decode("latin-1")).encode().hex() or OK,
            "qTharsis:": self._questions.answer,
            "H": self._select,
            "T": self._is_alive,
            "g": self._registers,
            "G": lambda rest: self._change(f"G{rest}"),
            f"P{_ORIG_EAX:x}=": lambda _: OK,
            "P": lambda rest: self._change(f"P{rest}"),
            "m": lambda rest: program.machine.ask(f"m{rest}"),
            "M": lambda rest: self._change(f"M{rest}"),
            "Z": lambda rest: self._change_point(self._points.add, rest),
            "z": lambda rest: self._change_point(self._points.discard, rest),
            "vCont?": lambda _: "vCont;c;C;s;S;r",
            "vCont;": self._resume,
            "vRun;": self._run,
            "vKill": self._kill,
            "D": self._kill,
        }

    def serve(self) -> None:
        """Returns when GDB has gone."""
        try:
            self._program.start()
            while True:
                packet = self._user.receive()
                start = next((start for start in self._handlers if packet.startswith(start)), None)
                self._user.send(self._handlers[start](packet[len(start):]) if start else UNSUPPORTED)
        except Closed as error:
            if error.args[0] is not self._user:
                raise ToolError(f"QEMU has ended. {self._program.machine.process.complaints()}".rstrip()) from error
        finally:
            self._program.close()

    # ---- Threads, registers and memory ----

    def _describe_cpu(self, rest: str) -> str:
        reply = self._program.machine.ask(f"qXfer:features:read:{rest}")
        return reply.replace("</target>", f"{_AS_ON_LINUX}</target>")

    def _number_of(self, thread_id: str) -> int:
        return self._ids.number_of(int(thread_id, 16))

    def _is_alive(self, thread_id: str) -> str:
        program = self._program
        return OK if self._ids.is_needed(int(thread_id, 16), program.threads.all(), program.ring.count()) else ERROR

    def _thread_names(self) -> dict[int, str]:
        if not self._last_stop.startswith("T"):
            return {}
        threads, name_of = self._program.threads, self._naming.names().thread
        return {thread_id: name_of(number) + ("" if threads.address_of(number) is not None else " (not alive now)")
                for thread_id, number in self._ids.announce_all(threads.all(), self._program.ring.count()).items()}

    def _list_threads(self, rest: str) -> str:
        start, size = (int(part, 16) for part in rest.split(","))
        if start == 0:
            rows = (f'<thread id="{thread_id:x}" name={quoteattr(name)}/>'
                    for thread_id, name in self._thread_names().items())
            self._thread_list = f"<threads>{''.join(rows)}</threads>".encode("ascii", "xmlcharrefreplace").decode()
        piece = self._thread_list[start:start + size // 2]
        escaped = "".join("}" + chr(ord(letter) ^ 0x20) if letter in "#$}*" else letter for letter in piece)
        return ("m" if start + len(piece) < len(self._thread_list) else "l") + escaped

    def _select(self, rest: str) -> str:
        if rest.startswith("g") and rest[1:] not in ("0", "-1"):
            self._selected = self._number_of(rest[1:])
        return OK

    def _registers(self, _rest: str) -> str:
        machine, threads = self._program.machine, self._program.threads
        if self._selected != threads.current():
            thread = threads.address_of(self._selected)
            at_its_start = {"eip": self._program.symbols.address_of("begin_thread")}
            return with_registers(machine.registers(), threads.suspended_registers(thread) if thread else at_its_start)
        faulted = machine.outcome.cause == "fault"
        return with_registers(machine.registers(), threads.registers_at_fault() if faulted else {})

    def _thread_local(self, rest: str) -> str:
        thread_id, offset, _module = rest.split(",")
        thread = self._program.threads.all().get(self._number_of(thread_id))
        return f"{self._program.threads.thread_local(thread, int(offset, 16)):x}" if thread else ERROR

    def _change(self, packet: str) -> str:
        if self._program.launch.recording:
            say("a replay cannot be changed. To set variables or call functions, start with `tharsis debug --live`.")
            return ERROR
        if packet[0] != "M" and self._selected != self._program.threads.current():
            say("only the thread that has the CPU can call a function, or have its registers changed.")
            return ERROR
        return self._program.machine.ask(packet)

    def _change_point(self, change: Callable[[Point], None], rest: str) -> str:
        point = Point(*(int(part, 16) for part in rest.split(",")))
        change(point if point.kind > _HARDWARE_BREAKPOINT else breakpoint_at(point.address))
        return OK

    # ---- Running ----

    def _run(self, rest: str) -> str:
        for_an_event = self._questions.goal is not None  # which is one of the same run
        arguments = [os.fsdecode(bytes.fromhex(word)) for word in rest.split(";")[1:]]
        if for_an_event:
            arguments = self._program.launch.settings.arguments[1:]
        if any(re.fullmatch(r"(<|>>?)[^<>]*", word) for word in arguments):
            say("`run` cannot redirect, and `set args` undoes this. For input, use `tharsis debug --input FILE`.")
            return ERROR
        try:
            self._program.set_arguments(arguments or self._first_arguments)
        except KeyboardInterrupt:
            return ERROR
        self._ids.new_process(same_ids=for_an_event)
        self._program.start()
        self._motion.to_kernel()
        return self._report(Stop(Why.trap))

    def _kill(self, _rest: str) -> str:
        self._last_stop = "W00"
        return OK

    def _resume(self, rest: str) -> str:
        if self._stops_to_tell:
            return self._tell_next_stop()
        action, _, thread_id = rest.split(";")[0].partition(":")
        if action[0] in "cC":
            goal, self._questions.goal = self._questions.goal, None
            if isinstance(goal, int):
                return self._report(self._motion.to_event(goal, self._questions.going_back))
            return self._report(self._motion.to_switch(self._points) if goal else self._motion.on(self._points))
        number = self._number_of(thread_id) if thread_id else self._program.threads.current()
        within = range(*(int(part, 16) for part in action[1:].split(","))) if action[0] == "r" else range(0)
        stop = self._motion.step(number, within, self._points)
        if ";" in rest:
            return self._report(stop)
        # GDB is stepping past a breakpoint, and believes that no other thread can run meanwhile.
        return self._report(Stop(Why.trap) if stop.why is Why.arrived else stop, number)

    def _report(self, stop: Stop, thread: int | None = None) -> str:
        program = self._program
        self._naming.moved()
        self._selected = program.threads.current() if thread is None else thread
        self._explained &= stop is program.ending
        self._questions.failed = stop.why in (Why.deadlocked, Why.program_ended)
        code, detail = 0, ""
        if stop.why is Why.program_ended:
            outcome = program.machine.outcome
            code = _signal_for_gdb(outcome.status - _STATUS_BY_SIGNAL) if outcome.cause != "exit" else 0
            if outcome.cause == "exit" or self._explained:
                self._last_stop = f"X{code:02x}" if code else f"W{outcome.status:02x}"
                return self._last_stop
            program.output.finish(outcome)
            self._explained = True
            if self._selected == IDLE_THREAD and thread is None:
                self._selected = next(iter(program.threads.all()))
        elif stop.why is Why.recording_ended:
            program.output.tell("the recording ends here. `run` starts it again, and `event N` goes back.")
        elif stop.why is Why.interrupted:
            code = _signal_for_gdb(signal.SIGINT)
        elif stop.why is Why.trap:
            at_breakpoint = breakpoint_at(program.machine.register("eip")) in self._points
            code, detail = _signal_for_gdb(signal.SIGTRAP), stop.watch or "swbreak:;" * at_breakpoint
        # GDB notes the creation of a thread without a word, and resumes the program.
        *ahead, _ = self._ids.announce(self._selected, program.ring.count()) or [0]
        own = self._ids.id_of(self._selected) or 0
        self._stops_to_tell = [*((other, f"T05create:;thread:{other:x};") for other in ahead),
                               (own, f"T{code:02x}thread:{own:x};{detail}")]
        return self._tell_next_stop()

    def _tell_next_stop(self) -> str:
        thread_id, self._last_stop = self._stops_to_tell.pop(0)
        self._selected = self._ids.number_of(thread_id)
        return self._last_stop
