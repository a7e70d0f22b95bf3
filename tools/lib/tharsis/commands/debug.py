"""tharsis debug: builds a program, records a run of it, and opens GDB on the replay."""

import argparse
import os
import select
import signal
import socket
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

from .. import paths
from ..boot.console import STDIN, STDOUT, Console
from ..debug.launch import Launch
from ..debug.output import Output
from ..debug.packets import Connection, short_path
from ..debug.program import Program
from ..debug.server import Server
from ..errors import ToolError, say
from ..explain.reporter import Reporter
from ..options import Parser, image_from, settings_from
from ..processes import die_with_parent, find, gdb_name

EXTENSION = paths.ROOT / "tools" / "gdb" / "load.py"


def _parser() -> Parser:
    parser = Parser("debug", "Opens GDB on a program, stopped at main. docs/debugging.md describes its commands.")
    parser.add_argument("--input", type=Path, metavar="FILE",
                        help="the program's standard input (the terminal, or nothing if GDB's commands are piped)")
    parser.add_argument("--live", action="store_true",
                        help="no replay: variables can be changed, but the schedule is not exactly that of `run`")
    for_gdb = parser.add_argument_group("for GDB")
    for_gdb.add_argument("--batch", dest="gdb", action="append_const", const="--batch", default=[],
                         help="end after the commands of -ex and -x")
    for_gdb.add_argument("-ex", dest="gdb", action="append", type="--eval-command={}".format, metavar="COMMAND",
                         help="a command to run at main")
    for_gdb.add_argument("-x", dest="gdb", action="append", type="--command={}".format, metavar="FILE",
                         help="a file of such commands")
    for_gdb.add_argument("--gdb-option", dest="gdb", action="append", metavar="OPTION",
                         help="any other, as in --gdb-option=--tui")
    for_gdb.add_argument("--interpreter", metavar="mi", help="speak GDB/MI to an editor, which starts the program")
    return parser


def _start_gdb(options: argparse.Namespace, image: Path, address: str) -> "subprocess.Popen[bytes]":
    program = find(gdb_name())
    start = [f"--interpreter={options.interpreter}"] if options.interpreter else ["--eval-command=start"]
    # The kernel's sources are not where its debug information says, once installed, and NASM's never are. Unlike
    # GDB's `directory` command, the option does not split a path at its spaces.
    command = [program, "--quiet", f"--directory={paths.ROOT}", f"--se={image.absolute()}", f"--command={EXTENSION}",
               *start, *options.gdb]
    for_extension = {"THARSIS_DEBUG_SOCKET": address, "THARSIS_DEBUG_INTERPRETER": options.interpreter or ""}
    return subprocess.Popen(command, env={**os.environ, **for_extension}, preexec_fn=die_with_parent)


def _accept(listener: socket.socket, gdb: "subprocess.Popen[bytes]") -> socket.socket | None:
    """None if GDB ends without connecting, as it does when it is given an option that it does not know."""
    while not select.select([listener], [], [], 0.1)[0]:
        if gdb.poll() is not None:
            return None
    return listener.accept()[0]


def _debug(options: argparse.Namespace, launch: Launch, address: str) -> int:
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address)
        listener.listen()
        # Ctrl-C reaches GDB too, which asks us to stop the program. A handler, unlike SIG_IGN, is not inherited.
        signal.signal(signal.SIGINT, lambda *_: None)
        gdb = _start_gdb(options, launch.image, address)
        channel = _accept(listener, gdb)
    if channel:
        user = Connection(channel)
        through_gdb = options.interpreter or os.isatty(STDOUT)
        output = Output(user, None if through_gdb else Console(launch.settings), Reporter(launch.image))
        try:
            with channel:
                Server(user, Program(launch, user, output)).serve()
        except BaseException:
            gdb.terminate()  # it then restores the terminal
            gdb.wait()
            raise
    status = gdb.wait()
    return status if status >= 0 else 128 - status


def main(arguments: list[str]) -> int:
    """Runs the command."""
    options = _parser().read(arguments)
    with ExitStack() as stack:
        # Standard input is GDB's. A terminal can be shared, as GDB does not read it while the program runs.
        shared = os.isatty(STDIN) and not options.input and not options.interpreter
        stdin = STDIN if shared else stack.enter_context(open(options.input or os.devnull, "rb")).fileno()
        scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="tharsis-"))
        folder = os.open(scratch, os.O_RDONLY)
        stack.callback(os.close, folder)
        image = image_from(options, Path(scratch))
        if b".debug_info\0" not in image.path.read_bytes():
            raise ToolError(f"{image.name} has been stripped of the debug information that GDB needs")
        live = options.live or options.realtime or options.window
        launch = Launch(image.path, settings_from(options, image), stdin, folder, live)
        if shared:
            say("GDB has these commands too, each with its `help`: threads ready timers waiters stacks switch event")
        status = _debug(options, launch, short_path(folder, "gdb"))
    return status
