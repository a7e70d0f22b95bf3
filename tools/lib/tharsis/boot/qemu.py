"""One QEMU process, and the channels to it."""

import json
import mmap
import os
import select
import socket
import struct
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ..errors import ToolError
from ..processes import die_with_parent, find
from .mailbox import Gate, Mailbox
from .settings import Settings

# The date that every repeatable run starts at.
START_DATE = "2025-01-01T00:00:00"

SECONDS_FOR_AN_ANSWER = 30
MIB = 1 << 20
FIRST_GATE_PORT = 0xea


class Qemu:
    """A running machine. `output` is a descriptor to read from, and `input` a socket to write to."""

    def __init__(self, process: "subprocess.Popen[bytes]", folder: Path, output: int, input_socket: socket.socket,
                 monitor: socket.socket, memory: mmap.mmap, mailbox: Mailbox) -> None:
        self.process = process
        self.folder = folder
        self.output = output
        self.input = input_socket
        self.mailbox = mailbox
        self._memory = memory
        self._monitor = monitor
        self._answers = b""
        self._requests = 0
        self.send("qmp_capabilities")

    def receive(self) -> bytes:
        """The next output. Empty if QEMU has ended. Blocks if there is none yet."""
        return os.read(self.output, 1 << 16)

    def send(self, command: str, **arguments: int | str) -> int:
        """Sends a QMP command without waiting for it, and returns its id."""
        self._requests += 1
        request = json.dumps({"execute": command, "arguments": arguments, "id": self._requests})
        try:
            self._monitor.sendall(request.encode())
        except OSError:
            pass  # QEMU has ended, which the reader of its output finds out
        return self._requests

    def call(self, command: str, serve: Callable[[], object]) -> bool:
        """Runs a QMP command, and returns whether it worked. `serve` must take the output that comes meanwhile."""
        request = self.send(command)
        while True:
            *lines, self._answers = self._answers.split(b"\n")
            for answer in map(json.loads, lines):
                if answer.get("id") == request:
                    return "return" in answer
            # QEMU cannot answer while its CPU waits for us.
            ready = select.select([self._monitor.fileno(), self.output], [], [], SECONDS_FOR_AN_ANSWER)[0]
            if self.output in ready:
                serve()
            if self._monitor.fileno() in ready:
                try:
                    data = self._monitor.recv(1 << 16)
                except ConnectionError:
                    return False
                if not data:
                    return False
                self._answers += data
            if not ready:
                return False

    def read_memory(self, address: int, size: int) -> bytes:
        """A copy of the guest's memory, which the guest does not notice. It ends where the memory does."""
        return self._memory[address:address + size]

    def complaints(self) -> str:
        """What QEMU itself has printed."""
        return (self.folder / "log").read_text(errors="replace").strip()


def _memory_needed(image: Path) -> int:
    """Where the image's segments end. Every run asks, and so cannot wait for pyelftools, which is slow to import."""
    with image.open("rb") as file:
        start = file.read(4096)
    try:
        table, size, count = struct.unpack_from("<28xI10xHH", start)
        return int(max(sum(struct.unpack_from("<12xI4xI", start, table + index * size)) for index in range(count)))
    except (struct.error, ValueError) as error:
        raise ToolError(f"{image} is damaged") from error


def _display(settings: Settings) -> list[str]:
    if not settings.window:
        return ["-display", "none"]
    if not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise ToolError("--window needs a graphical desktop, and DISPLAY is not set")
    return ["-vga", "std", "-display", "gtk", "-name", "Tharsis"]


def _clocks(settings: Settings, icount_options: str) -> list[str]:
    if settings.realtime:
        return ["-icount", f"shift={settings.shift},sleep=on,align=on{icount_options}", "-rtc", "base=utc,clock=vm"]
    return ["-icount", f"shift={settings.shift},sleep=off{icount_options}", "-rtc", f"base={START_DATE},clock=vm"]


def command_for(settings: Settings, icount_options: str = "") -> list[str]:
    """The command for a machine that has nothing to boot yet, and no channels."""
    return [find("qemu-system-i386"), "-accel", "tcg", "-nodefaults", "-no-user-config", "-nic", "none", "-no-reboot",
            "-m", str(settings.machine_memory), *_clocks(settings, icount_options), *_display(settings)]


def _share_memory(size: int, stack: ExitStack) -> tuple[int, mmap.mmap]:
    """A file for the guest's memory, which takes room only as it is used, and our view of it."""
    file = os.memfd_create("tharsis")
    stack.callback(os.close, file)
    try:
        os.ftruncate(file, size)
        return file, stack.enter_context(mmap.mmap(file, size))
    except OSError as error:
        raise ToolError(f"the machine's {size // MIB} MiB of memory cannot be set aside: {error.strerror}. "
                        "See `ulimit -f` and `ulimit -v`, or give a smaller --memory.") from error


def _gate(stack: ExitStack) -> Gate:
    reader, writer = os.pipe()
    stack.callback(os.close, reader)
    stack.callback(os.close, writer)
    return Gate(reader, writer)


@contextmanager
def start(image: Path, settings: Settings, of_host: dict[str, int], icount_options: str = "",
          more_options: Sequence[str] = ()) -> Iterator[Qemu]:
    """Boots an image, and ends QEMU when the block does.

    QEMU runs in a private folder and is given only names of ours, so no path or argument of the user's can
    be read as one of its options.
    """
    if (needed := _memory_needed(image) // MIB + 4) > settings.memory:
        raise ToolError(f"there is too little memory: the program needs at least --memory {needed}")
    parameters = settings.boot_parameters({"hosted": 1, "virtual_time": 1, "repeatable": int(not settings.realtime),
                                           "window": int(settings.window), "memory": settings.heap_memory,
                                           "trace": int(settings.trace), **of_host})
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="tharsis-")))
        (folder / "image").symlink_to(image.resolve())
        (folder / "parameters").write_bytes(parameters)
        output, their_output = os.pipe()
        stack.callback(os.close, output)
        input_socket, their_input = socket.socketpair()
        monitor, their_monitor = socket.socketpair()
        stack.callback(input_socket.close)
        stack.callback(monitor.close)
        memory_file, memory = _share_memory(settings.machine_memory * MIB, stack)
        gates = _gate(stack), _gate(stack)
        mailbox = Mailbox(memory, gates)
        command = [
            *command_for(settings, icount_options), "-kernel", "image", "-initrd", "parameters",
            "-object", f"memory-backend-file,id=memory,size={len(memory)},mem-path=/dev/fd/{memory_file},share=on",
            "-machine", "memory-backend=memory",
            *(word for index, gate in enumerate(gates) for word in (
                "-chardev", f"file,id=gate{index},path=/dev/fd/{gate.writer}",
                "-device", f"isa-debugcon,chardev=gate{index},iobase={FIRST_GATE_PORT + index}")),
            "-chardev", f"file,id=output,path=/dev/fd/{their_output}", "-device", "isa-debugcon,chardev=output",
            "-chardev", f"socket,id=input,fd={their_input.fileno()}", "-serial", "chardev:input",
            "-chardev", f"socket,id=monitor,fd={their_monitor.fileno()}", "-mon", "monitor,mode=control",
            *more_options,
        ]
        with (folder / "log").open("wb") as log, open(their_output, "wb"), their_input, their_monitor:
            # In a session of its own, so that Ctrl-C reaches us and not QEMU.
            process = subprocess.Popen(
                command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True,
                pass_fds=[their_output, their_input.fileno(), their_monitor.fileno(), memory_file,
                          *(gate.writer for gate in gates)], preexec_fn=die_with_parent,
            )
        stack.callback(process.wait)
        stack.callback(process.kill)
        input_socket.setblocking(False)
        yield Qemu(process, folder, output, input_socket, monitor, memory, mailbox)
