"""Source files as editors save them.

GCC takes CRLF, a UTF-8 byte-order mark and Latin-1 as they come, and NASM takes all but the mark. Neither reads
UTF-16, and nor does GDB, so such a file is refused and not converted behind the user's back.
"""

import codecs
import functools
import os
import re
import shlex
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import ToolError

# How a file in each encoding starts: with its mark, or else with two ASCII characters. UTF-32's mark begins with
# that of UTF-16, so it comes first.
WIDE_ENCODINGS = {
    "UTF-32": rb"\xff\xfe\0\0|\0\0\xfe\xff",
    "UTF-16": rb"\xff\xfe|\xfe\xff",
    "UTF-32LE": rb"([^\0]\0\0\0){2}",
    "UTF-32BE": rb"(\0\0\0[^\0]){2}",
    "UTF-16LE": rb"([^\0]\0){2}",
    "UTF-16BE": rb"(\0[^\0]){2}",
}

# How other things start that are given a source file's name by mistake. A compiler takes minutes to reject them.
NOT_TEXT = {
    "a compiled program": b"\x7fELF",
    "an archive, or a word processor's document": b"PK\3\4",
    "a PDF document": b"%PDF-",
    "a word processor's document": b"{\\rtf",
}


def _start_of(source: Path) -> bytes:
    """Empty for a pipe, which could not be read again, and for a missing file, which the compiler reports."""
    if not source.is_file():
        return b""
    with source.open("rb") as file:
        return file.read(8)


def require_text(source: Path) -> None:
    """Refuses what a compiler would answer with an error at every character."""
    start = _start_of(source)
    for name, magic in NOT_TEXT.items():
        if start.startswith(magic):
            raise ToolError(f"{source} is not plain text, but {name}")
    for name, pattern in WIDE_ENCODINGS.items():
        if re.match(pattern, start):
            raise ToolError(f"{source} is saved as {name}, which compilers cannot read. Save it as UTF-8, or make a "
                            f"copy with: iconv -f {name} -t UTF-8 < {shlex.quote(str(source))} > NEW{source.suffix}")


def prerequisites(rule: bytes) -> list[Path]:
    """The files after the target in a rule that a compiler wrote for make, with make's escapes undone."""
    words = re.findall(r"(?:\\ |\S)+", os.fsdecode(rule).replace("\\\n", " ").partition(": ")[2])
    return [Path(re.sub(r"\\([ #])|\$(\$)", r"\1\2", word)) for word in words]


def blame_included_files(command: list[str], language: str) -> None:
    """After `command` has failed, raises an error if a file that it included is in an encoding that explains that."""
    with tempfile.TemporaryDirectory(prefix="tharsis-") as scratch:
        rule = Path(scratch, "rule")
        subprocess.run([*command, "-M" if language == "nasm" else "-MM", "-MF", rule],
                       stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        files = prerequisites(rule.read_bytes()) if rule.exists() else []
    for file in files:
        require_text(file)
        if language == "nasm" and _start_of(file).startswith(codecs.BOM_UTF8):
            raise ToolError(f"{file} starts with a byte-order mark, which NASM cannot read in an included file. "
                            "Save it as UTF-8 without one.")


@contextmanager
def readable(source: Path, language: str) -> Iterator[Path]:
    """The file to give to the compiler. For NASM that may be a copy, whose lines keep the original's name."""
    require_text(source)
    if language != "nasm" or not _start_of(source).startswith(codecs.BOM_UTF8):
        yield source
        return
    name = "".join(f"\\x{byte:02x}" for byte in os.fsencode(source.absolute()))
    with tempfile.TemporaryDirectory(prefix="tharsis-") as scratch:
        copy = Path(scratch, source.name)
        copy.write_bytes(f"%line 0+1 `{name}`\n".encode() + source.read_bytes().removeprefix(codecs.BOM_UTF8))
        yield copy


@functools.cache
def _lines_of(file: str) -> list[bytes]:
    try:
        return Path(file).read_bytes().removeprefix(codecs.BOM_UTF8).splitlines()
    except OSError:
        return []


def raw_line(file: str, number: int) -> bytes:
    """A line as the compiler counts its columns. Lines are counted from 1, and one that is not there is empty."""
    return b"".join(_lines_of(file)[number - 1:number])


def source_line(file: str, number: int) -> str:
    """The same to show. What is not UTF-8 is taken for Windows' Latin-1."""
    line = raw_line(file, number)
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")
