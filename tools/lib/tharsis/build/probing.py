"""Asks the compiler about a source file, and leaves no trace of it."""

import functools
import re
import subprocess
from pathlib import Path

from . import encoding

_WRITES_A_FILE = re.compile(r"-(c|S|E|M[DMPG]?|MMD|M[FTQ].+|Wp,-M.*|save-temps.*|fdump-.*|fsyntax-only)")
_NAMES_A_FILE = ("-MF", "-MT", "-MQ")
_OWN_HEADER = re.compile(rb'#\s*include\s*[^<\s]')


def without_results(command: list[str]) -> list[str]:
    """The command, less the options that say what to make."""
    return [word for before, word in zip(["", *command], command)
            if not (_WRITES_A_FILE.fullmatch(word) or word in _NAMES_A_FILE or before in _NAMES_A_FILE)]


@functools.cache
def _text_of(source: str, language: str, command: tuple[str, ...]) -> bytes:
    text = Path(source).read_bytes()
    if not (_OWN_HEADER.search(text) or any(word.startswith(("-I", "-include", "-imacros")) for word in command)):
        return text
    rule = subprocess.run([*command, "-MM", "-MG", "-x", language, source], stdin=subprocess.DEVNULL,
                          capture_output=True).stdout
    return text + b"".join(file.read_bytes() for file in encoding.prerequisites(rule)[1:] if file.is_file())


def mentions(pattern: re.Pattern[bytes], source: str, language: str, command: list[str]) -> bool:
    """Whether a C or C++ file, or a header of the user's that it includes, has such text. A pipe is not read."""
    return (language in ("c", "c++") and Path(source).is_file()
            and bool(pattern.search(_text_of(source, language, tuple(without_results(command))))))
