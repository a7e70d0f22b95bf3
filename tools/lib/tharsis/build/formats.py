"""Makes the conversions of printf and scanf fit the integers that they are given.

printf("%ld", time.tv_sec) is right on 64-bit Linux. Here `long` has 32 bits and `time_t` has 64, so it would spoil the
rest of the line. GCC's -Wformat finds each such conversion in the preprocessed source, where every use of a macro has
a format of its own, and that copy is corrected and compiled. The user's files are only read.
"""

import os
import re
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

# Any source that can have such a conversion has one of these.
CONVERSION = re.compile(rb"%[-+ #0-9.*'$]*(?:ll|[lzjtqL])?[diuxXo]|\b(?:PRI|SCN)[diuxXo]")

_LINE_MARKER = re.compile(rb'# (\d+) "((?:[^"\\]|\\.)*)"')
_MISMATCH = re.compile(
    r":(?P<line>\d+):\d+: warning: format '%(?P<length>ll|[lzjtqL]|)(?P<letter>[diuxXo])' expects .* has type "
    r"'(?P<type>[^']*)'(?: \{aka '(?P<meaning>[^']*)'\})?.*\n"
    r'(?:fix-it:".*":\{(?P<row>\d+):(?P<start>\d+)-(?P=row):(?P<end>\d+)\})?')
# glibc takes %Ld for %lld, and newlib for %d. GCC points at the letter.
_CAPITAL_L = re.compile(r":(?P<line>\d+):(?P<column>\d+): warning: ISO .* not support the '%L(?P<letter>[diuxXo])'")
_INTEGER = re.compile(r"(?:const |volatile )*((?:long )*)(?:unsigned )?int ?\*?")
_LITERAL = rb'"(?:[^"\\\n]|\\.)*"'
_BETWEEN_LITERALS = rb'(?:\s|^#.*)*'
# Everything in which a quotation mark can stand, so that the search never starts within one of them.
_QUOTED = re.compile(
    rb"""^#.*|\bR"(\w*)\((?s:.*?)\)\1"|\b\d[\w']*|'(?:[^'\\\n]|\\.)*'|\w?%s(?:%s%s)*"""
    % (_LITERAL, _BETWEEN_LITERALS, _LITERAL), re.M)
# The head of a function whose last parameters are a string and an ellipsis.
_LIKE_PRINTF = re.compile(rb"(?<![:\w])\w+\s*\(((?:[^(),]*,)*)[^(),]*\bchar\b[^(),]*\*[^(),]*,\s*\.\.\.\s*\)")
_WIDE_LENGTHS = ("ll", "j", "q", "L")
_MOST_PLACES_NAMED = 3


@dataclass(frozen=True)
class _Mismatch:
    line: int  # in the preprocessed source, from 0
    conversion: str  # such as ld
    fitting: str  # such as lld
    type_name: str
    changes_width: bool  # otherwise it is harmless, but -Werror would stop at it
    span: tuple[int, int, int] | None  # the line and the columns of the conversion, if it is in a literal


def _join_literals(match: re.Match[bytes]) -> bytes:
    """Makes "%" PRIu64 one literal, into which GCC can point. The lines between the parts move to after it."""
    if not match[0].startswith(b'"') or b"%" not in match[0]:
        return match[0]
    joined, between = b"", b""
    for gap, literal in re.findall(b"(%s)(%s)" % (_BETWEEN_LITERALS, _LITERAL), match[0], re.M):
        text = literal[1:-1]
        if re.search(rb"\\(x[0-9a-fA-F]+|[0-7]{1,2})$", joined) and text[:1].isalnum():
            text = b"\\%03o" % text[0] + text[1:]  # or it would lengthen the escape before it
        joined, between = joined + text, between + gap
    return b'"' + joined + b'"' + between


def _for_checking(lines: list[bytes]) -> bytes:
    """The source as GCC must see it to point into a literal, with the same lines and columns as `lines`.

    It has no line markers. A function of the user's own such as log(const char*, ...) is declared to take a format,
    and `lines` gets spaces in that place.
    """
    checked, own = [], True
    for index, line in enumerate(lines):
        if marker := _LINE_MARKER.match(line):
            own, line = b"3" not in line[marker.end():], b""
        elif own and b"..." in line and b'"' not in line and (head := _LIKE_PRINTF.search(line)):
            number, start = head[1].count(b",") + 1, head.start()
            attribute = b"__attribute__((__format__(__printf__, %d, %d))) " % (number, number + 1)
            lines[index] = line[:start] + b" " * len(attribute) + line[start:]
            line = line[:start] + attribute + line[start:]
        checked.append(line)
    return b"\n".join(checked)


def _mismatches(messages: str, strict: bool) -> list[_Mismatch]:
    found = []
    for match in _MISMATCH.finditer(messages):
        if not (integer := _INTEGER.fullmatch(match["meaning"] or match["type"])):
            continue
        length = "l" * integer[1].count("long")
        changes_width = (length == "ll") != (match["length"] in _WIDE_LENGTHS)
        # %ld for a plain int deserves its warning on Linux too, but GCC describes a sizeof in the same words.
        if length == match["length"] or not (changes_width or match["meaning"] or strict):
            continue
        span = (int(match["row"]) - 1, int(match["start"]) - 1, int(match["end"]) - 1) if match["row"] else None
        found.append(_Mismatch(int(match["line"]) - 1, match["length"] + match["letter"], length + match["letter"],
                               match["type"], changes_width, span))
    for match in _CAPITAL_L.finditer(messages):
        row, end, letter = int(match["line"]) - 1, int(match["column"]), match["letter"]
        if not any(each.span and each.span[::2] == (row, end) for each in found):
            found.append(_Mismatch(row, "L" + letter, "ll" + letter, "long long", True, (row, end - 2, end)))
    return found


def _check(command: list[str], strict: bool) -> list[_Mismatch]:
    checked = subprocess.run(
        [*command, "-fsyntax-only", "-Wformat", "-Wpedantic", "-Wno-error", "-fmax-errors=0", "-Wno-fatal-errors",
         "-fdiagnostics-plain-output", "-fdiagnostics-column-unit=byte", "-fdiagnostics-parseable-fixits"],
        stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace", env={**os.environ, "LC_ALL": "C"})
    return _mismatches(checked.stderr.replace(": error: format ", ": warning: format "),
                       strict or "[-Werror=format" in checked.stderr)


def _place(lines: list[bytes], index: int) -> str:
    """Where a line of the preprocessed source came from."""
    for earlier in range(index, -1, -1):
        if marker := _LINE_MARKER.match(lines[earlier]):
            name = re.sub(rb"\\(.)", rb"\1", marker[2])
            return f"{os.fsdecode(name).removeprefix('./')}:{int(marker[1]) + index - earlier - 1}"
    return "the program"


def _correct(lines: list[bytes], mismatches: list[_Mismatch]) -> list[_Mismatch]:
    """Returns those that it could correct. It goes from right to left, as a correction moves what follows."""
    corrected = []
    for span, mismatch in sorted({each.span: each for each in mismatches if each.span}.items(), reverse=True):
        row, start, end = span
        text, count = re.subn(mismatch.conversion.encode() + b"$", mismatch.fitting.encode(), lines[row][start:end])
        if count:
            lines[row] = lines[row][:start] + text + lines[row][end:]
            corrected.append(mismatch)
    return corrected[::-1]


def _tell(lines: list[bytes], mismatches: list[_Mismatch], corrected: list[_Mismatch],
          say: Callable[[str], None]) -> None:
    for mismatch in dict.fromkeys(mismatches):
        if mismatch.changes_width and mismatch.span not in (each.span for each in corrected):
            say(f"warning: {_place(lines, mismatch.line)}: %{mismatch.conversion} does not fit '{mismatch.type_name}' "
                f"here, and the format could not be corrected. Use %{mismatch.fitting}, or cast the value.")
    if told := [mismatch for mismatch in corrected if mismatch.changes_width]:
        places = list(dict.fromkeys(_place(lines, mismatch.line) for mismatch in told))
        more = f" and {len(places) - _MOST_PLACES_NAMED} more" * (len(places) > _MOST_PLACES_NAMED)
        bits = 64 if told[0].fitting.startswith("ll") else 32
        say(f"note: {', '.join(places[:_MOST_PLACES_NAMED])}{more}: '{told[0].type_name}' has {bits} bits here, so "
            f"%{told[0].conversion} was compiled as %{told[0].fitting}{', and the like' * (len(told) > 1)}. "
            "The file is unchanged.")


def corrected_copy(command: list[str], source: str, language: str, copy: Path, say: Callable[[str], None]) -> bool:
    """Writes the preprocessed and corrected source to `copy`, if anything needs it. `command` must write no file."""
    strict = any(option.startswith(("-Werror", "-pedantic-errors")) for option in command)
    command = [option for option in command if option != "-w" and not option.startswith("-Werror=")]
    preprocessed = subprocess.run([*command, "-E", "-w", "-x", language, source], stdin=subprocess.DEVNULL,
                                  capture_output=True)
    if preprocessed.returncode != 0:
        return False
    lines = _QUOTED.sub(_join_literals, preprocessed.stdout).split(b"\n")
    copy.write_bytes(_for_checking(lines))
    mismatches = _check([*command, "-x", preprocessed_language(language), str(copy)], strict)
    corrected = _correct(lines, mismatches)
    _tell(lines, mismatches, corrected, say)
    copy.write_bytes(b"\n".join(lines))
    return bool(corrected)


def preprocessed_language(language: str) -> str:
    """What follows GCC's -x for such a copy."""
    return "c++-cpp-output" if language == "c++" else "cpp-output"
