"""Finds the accesses that GCC does not instrument: a structure that a call takes or returns by value.

In GCC's listing of its own statements, every other operand of a call is a constant, an address, a function, or a
numbered name.
"""

import re
import subprocess
from pathlib import Path, PurePath

from ..processes import cross

_PLACE = re.compile(r"\[([^\[\]]*):(\d+):\d+(?: discrim \d+)?\] ")
_LOCAL = re.compile(r"  (?!static |extern )[^\[<].* ([\w.$]+)(?:\[.*\])?;")
_CALL = re.compile(r"(?:(.+?) =(?:\{v\})? )?(?!if |switch |goto |return )"
                   r"(?:operator\S+(?: \[\])?|[^ =]+) \((.*)\);(.*)")
_TEXT = re.compile(r'"(?:[^"\\]|\\.)*"')
_NAME = re.compile(r"[A-Za-z_][\w$]*(?:\.\d+)?")
_NUMBERED = re.compile(r"[\w.$]*_\d+(?:\((?:D|ab)\))*")


def _may_be_shared(operand: str, own: set[str], variables: set[str]) -> bool:
    if operand.startswith("&") or _NUMBERED.fullmatch(operand):
        return False
    if operand.startswith(("*", "(*", "MEM")) or "->" in operand:
        return "&" not in operand.partition(")")[2]
    name = _NAME.match(operand)
    return name is not None and name[0] in variables and name[0] not in own


def variables_of(result: Path, text: str) -> set[str]:
    """The static variables that an object file defines, by their bare names, and those that its source declares."""
    table = subprocess.run([cross("nm"), "--demangle", "--defined-only", "--", str(result)], stdin=subprocess.DEVNULL,
                           capture_output=True, text=True, errors="replace").stdout
    declared = " ".join(re.findall(r"\bextern\s([^;(){}]*);", text))
    return {*re.findall(r"^\w+ [bBdDCuV] (?:.*::)?(\w+)", table, re.MULTILINE), *re.findall(r"\w+", declared)}


def unseen_in(listing: str, own_files: set[str], variables: set[str]) -> list[str]:
    """As FILE:LINE, for the program's own files, where the structure is behind a pointer or in one of the variables."""
    found, own = [], set()
    last = ""
    for line in listing.splitlines():
        if line == "{":  # after a function's heading
            own = set(re.findall(r"([\w$]+)[,)]", last))
        elif (place := _PLACE.match(line, 2)) and (file := PurePath(place[1]).name) in own_files:
            if call := _CALL.fullmatch(_PLACE.sub("", _TEXT.sub("0", line)).strip()):
                is_built_in_place = "return slot" in call[3]
                operands = [*call[2].split(", "), "" if is_built_in_place else call[1] or ""]
                found += [f"{file}:{place[2]}"] * any(_may_be_shared(operand, own, variables) for operand in operands)
        elif not place and (local := _LOCAL.fullmatch(line)):
            own.add(local[1])
        last = line
    return found
