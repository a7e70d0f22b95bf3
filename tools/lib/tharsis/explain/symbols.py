"""From addresses in an image to the program's functions, lines and variables.

Nothing is read until it is asked for, and every answer is remembered. Every name is safe to print on a terminal.
"""

import bisect
import functools
import re
import subprocess
import weakref
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..processes import cross
from .text import printable

if TYPE_CHECKING:
    from .variables import Variables

# The headers whose inline functions and templates end up among the program's own code.
_LIBRARY_FILE = re.compile(r"^/usr/(lib|include)/|/build/libraries/|/libposix/include/")

_CALL_RELATIVE = 0xe8


class Place(NamedTuple):
    """A line of source. Without debug information, only the function is known."""

    function: str
    file: str  # its full path, or ""
    line: int

    def __str__(self) -> str:
        return f"{Path(self.file).name}:{self.line}" if self.line else f"{self.function}()"


class Symbol(NamedTuple):
    """A function or a variable, as the linker knows it."""

    address: int
    size: int
    name: str


def plain_name(name: str) -> str:
    """`bank::pay` for `void bank::pay<int>(int) [clone .cold]`, and `lambda in main` for a lambda."""
    name = re.sub(r"^(__wrap_|__real_|observe::(\w+::)*wrap_)", "", name)  # a call that the tools watch on its way
    name = re.sub(r"\(anonymous namespace\)::| \[clone [^]]*\]|\[abi:\w+\]", "", name)
    name, _, operator = name.partition("operator") if re.search(r"\boperator\b", name) else (name, "", "")
    removed = 1
    while removed:
        name, removed = re.subn(r"<[^<>]*>|\([^()]*\)( const)?", "", name)
    outer, is_lambda, _ = name.partition("{lambda")
    outer = outer.rpartition(" ")[2]
    if is_lambda:
        return f"lambda in {outer.rstrip(':')}" if outer else "lambda"
    if operator:
        if operator == "()" and not outer:  # all that is known of a lambda that was inlined
            return "lambda"
        return outer + "operator" + ("()" if operator.startswith("()") else operator.partition("(")[0])
    return outer.partition(".")[0] or name


def _end(process: "subprocess.Popen[str]") -> None:
    with process:
        process.kill()


class Symbols:
    """What an image says about itself. The file must stay in place for as long as questions are asked."""

    def __init__(self, image: Path) -> None:
        self.image = image.absolute()
        self._frames: dict[int, list[Place]] = {}
        self._variable_names: dict[int, str | None] = {}

    # ---- The linker's symbols ----

    @functools.cached_property
    def _table(self) -> list[Symbol]:
        listing = subprocess.run([cross("nm"), "--defined-only", "--print-size", "--demangle", self.image],
                                 stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace").stdout
        rows = re.findall(r"^(\w{8}) (?:(\w{8}) )?(.) (.*)$", listing, re.MULTILINE)
        return sorted(Symbol(int(address, 16), int(size or "0", 16), name) for address, size, kind, name in rows
                      if size or kind != "t")  # which is a label inside an assembly function

    @functools.cached_property
    def _sized(self) -> list[Symbol]:
        # The C library's assembly functions, such as strlen, do not give their size.
        start, end = self.address_of("__kernel_text_end"), self.address_of("__template_text_start")
        sized = (symbol._replace(size=after.address - symbol.address)
                 if not symbol.size and start <= symbol.address < end and not symbol.name.endswith("_text_end")
                 else symbol for symbol, after in zip(self._table, self._table[1:]))
        # The symbols of constants and of thread-local variables are small numbers, not addresses.
        return [symbol for symbol in sized if symbol.size and self.lies_in("image", symbol.address)]

    @functools.cached_property
    def _addresses(self) -> dict[str, int]:
        return {symbol.name: symbol.address for symbol in self._table}

    def address_of(self, name: str) -> int:
        """Where a symbol is, or 0 if the image has none of that name."""
        return self._addresses.get(name, 0)

    def symbol(self, address: int) -> Symbol | None:
        """The function or variable that an address lies in. Its name is as the linker has it."""
        index = bisect.bisect_right(self._sized, address, key=lambda symbol: symbol.address) - 1
        found = self._sized[index] if index >= 0 else None
        return found if found and address < found.address + found.size else None

    def lies_in(self, part: str, address: int) -> bool:
        """Whether an address is in one of the parts that linker.ld marks, such as program_text or kernel_data."""
        return self.address_of(f"__{part}_start") <= address < self.address_of(f"__{part}_end")

    def function_name(self, address: int) -> str:
        """The function that starts at an address, or contains it. Failing that, the address."""
        symbol = self.symbol(address)
        return printable(plain_name(symbol.name)) if symbol else f"{address:#x}"

    # ---- Code and constants ----

    @functools.cached_property
    def _segments(self) -> list[tuple[int, bytes]]:
        from elftools.elf.elffile import ELFFile  # here, because it is slow to import
        with self.image.open("rb") as file:
            return [(segment["p_vaddr"], segment.data()) for segment in ELFFile(file).iter_segments("PT_LOAD")]

    def read(self, address: int, size: int) -> bytes:
        """What the image loads at an address. The result is short if it has no more there."""
        for start, contents in self._segments:
            if start <= address < start + len(contents):
                return contents[address - start:address - start + size]
        return b""

    def callee(self, address: int) -> Symbol | None:
        """The function called by the instruction before a return address. None for a call through a pointer."""
        code = self.read(address - 5, 5)
        if len(code) < 5 or code[0] != _CALL_RELATIVE:
            return None
        target = address + int.from_bytes(code[1:], "little", signed=True)
        function = self.symbol(target)
        return function if function and function.address == target else None

    # ---- Lines ----

    @functools.cached_property
    def _addr2line(self) -> "subprocess.Popen[str]":
        # One process answers every question, as it takes far longer to start than to answer. In a session
        # of its own, it outlives a Ctrl-C that is meant for the program.
        process = subprocess.Popen(
            [cross("addr2line"), "--addresses", "--functions", "--inlines", "--demangle", "-e", self.image],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, errors="replace",
            start_new_session=True)
        weakref.finalize(self, _end, process)
        return process

    def _look_up(self, address: int) -> list[Place]:
        questions, answers = self._addr2line.stdin, self._addr2line.stdout
        assert questions and answers
        # An answer has no fixed length, so a second question, about no code at all, marks its end.
        print(f"{address:#x}\n0xffffffff", file=questions, flush=True)
        lines = []
        while (line := answers.readline()) not in ("0xffffffff\n", ""):
            lines.append(line.rstrip("\n"))
        answers.readline()
        answers.readline()
        places = []
        for function, where in zip(lines[1::2], lines[2::2]):
            known = re.match(r"(.*):([1-9]\d*)( \(discriminator \d+\))?$", where)
            name = self.function_name(address) if function == "??" else printable(plain_name(function))
            places.append(Place(name, printable(known[1]), int(known[2])) if known else Place(name, "", 0))
        return places

    def frames(self, address: int) -> list[Place]:
        """The calls that a return address stands for, innermost first: several, if some were inlined."""
        if address not in self._frames:
            self._frames[address] = self._look_up(address - 1) if self.lies_in("image", address - 1) else []
        return self._frames[address]

    def own_frames(self, address: int) -> list[Place]:
        """Those of frames() that the user wrote."""
        if self.lies_in("program_text", address - 1):
            return [place for place in self.frames(address) if not _LIBRARY_FILE.search(place.file)]
        # The optimiser may have put a function of the program inside one of the C++ library's templates.
        inlined = self.frames(address)[:-1] if self.lies_in("template_text", address - 1) else []
        return [place for place in inlined if place.line and not _LIBRARY_FILE.search(place.file)]

    def place(self, address: int) -> Place | None:
        """The user's own line for a return address, such as an event's place. None if it is not in their code."""
        return next(iter(self.own_frames(address)), None)

    # ---- Variables ----

    @functools.cached_property
    def _variables(self) -> "Variables":
        from .variables import Variables  # here, because pyelftools is slow to import
        return Variables(self.image)

    def variable(self, address: int) -> str | None:
        """The global or static variable at an address, down to the member: `table.fork[2]`."""
        if address not in self._variable_names:
            self._variable_names[address] = self._name_variable(address)
        return self._variable_names[address]

    def local(self, place: int, offset: int) -> str | None:
        """The variable at `offset` from the frame pointer of the function that has the return address `place`."""
        name = self._variables.local(place - 1, offset)
        return name and printable(name)

    def largest_local(self, function: int) -> tuple[str, Place, int] | None:
        """The largest variable on the stack of the function at an address: its name, its declaration and its size."""
        found, start = self._variables.largest_local(function), self.frames(function + 1)
        if not found or not found[0] or not start:
            return None
        return printable(found[0]), start[-1]._replace(line=found[1]), found[2]

    def _name_variable(self, address: int) -> str | None:
        symbol = self.symbol(address)
        if not symbol:
            return None
        offset = address - symbol.address
        path = self._variables.path(symbol.address, offset)
        if path is None:
            path = f"+{offset}" if offset else ""
        # A function's static variable is `lock.0` in C, and `account()::lock` in C++.
        return printable(plain_name(symbol.name.rpartition(")::")[2]) + path)
