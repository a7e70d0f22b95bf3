"""Builds a program so that the kernel hears of all that it does (see tools/runtime/instrument/access.h)."""

import os
import re
import subprocess
import zlib
from pathlib import Path

from .. import paths
from ..errors import ToolError
from ..processes import cross
from . import encoding, sanitizer, target

COMPILE_OPTIONS = [
    "-fsanitize=thread", "-Wno-tsan", "-fsanitize-coverage=trace-pc", "-fno-omit-frame-pointer", "-fno-lto",
    "-U__SANITIZE_THREAD__",  # the program must not take another path than in an ordinary run
    *sanitizer.NO_BUILTINS,
    "-Xassembler", str(paths.ROOT / "tools/runtime/instrument/cli.s"),
]

FINGERPRINT_SIZE = 3
_INLINE_ASSEMBLY = re.compile(rb'\b_*asm_*\b[\s\w]*\(\s*"(?!(cli|sti|pause|nop|)")')
_FENCE = re.compile(rb'\b_*asm_*\b[\s\w]*\(\s*"mfence;?"')  # which the explorer does see
_CHANGES_THE_CODE = re.compile(r"-(D|U|O[^0]|O$|std=|ansi|m|f(?!diagnostics))")


def require_sources(words: list[str]) -> None:
    """What has been compiled already is not instrumented, and a search would claim to have covered it."""
    for word in words:
        if os.path.isfile(word):
            with open(word, "rb") as file:
                if file.read(7).startswith((b"\x7fELF", b"!<arch>")):
                    raise ToolError(f"{word} is compiled already. explore, --schedule and --races need the source "
                                    "files, which they compile in their own way.")


def link_options(kernel_folder: Path, inputs: list[str]) -> list[str]:
    """Diverts the program's calls to the kernel. An `eat` or an `alarm` of the program's own is left alone."""
    objects = [word for word in inputs if word.endswith(".o") and os.path.isfile(word)]
    own = subprocess.run([cross("nm"), "--defined-only", "--extern-only", "--just-symbols", *objects],
                         stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace").stdout.split()
    diversions = [f"-Wl,--defsym=__real_{name}={name}" if name in own else f"-Wl,--wrap={name}"
                  for name in (kernel_folder / "diverted").read_text().split() if not name.startswith("_Z")]
    for kind, mark in enumerate((".assembly", ".fences"), 1):  # see tools/runtime/instrument/assembly.h
        if any(Path(name).with_suffix(mark).exists() for name in objects):
            return [*diversions, f"-Wl,--defsym=__has_assembly={kind}"]
    return diversions


def has_assembly(scratch: Path) -> bool:
    """Whether the program that was built there has code that cannot be instrumented."""
    return any(scratch.glob("*.assembly"))


def listing(result: Path, language: str) -> list[str]:
    """Makes the compiler list the user's own headers, for note_sources."""
    return ["-MMD", "-MT", "-", "-MF", str(result.with_suffix(".d"))] if language in ("c", "c++") else []


def note_sources(source: Path, result: Path) -> None:
    """Leaves a checksum of the source and its headers beside the object file, and a mark if they have assembly."""
    files, rule = [source], result.with_suffix(".d")
    if rule.exists():
        files += encoding.prerequisites(rule.read_bytes())[1:]
    text = b"".join(file.read_bytes().replace(b"\r\n", b"\n") for file in files if file.is_file())
    if not rule.exists() or _INLINE_ASSEMBLY.search(_FENCE.sub(b"", text)):
        result.with_suffix(".assembly").touch()
    elif _FENCE.search(text):
        result.with_suffix(".fences").touch()
    result.with_suffix(".sum").write_text(f"{zlib.crc32(text):08x}")


def compiler_version() -> tuple[int, ...]:
    """The major and the minor number. Another compiler may make other accesses, which a schedule counts."""
    return tuple(map(int, target.compiler_version().split(".")[:2]))


def fingerprint(scratch: Path, options: list[str], marte: bool, arguments: list[str]) -> bytes:
    """Tells one program from another, wherever its files lie and whichever release of the kernel it is linked with."""
    joined = re.sub(r"(^|\0)(-[DU])\0", r"\1\2", "\0".join(options)).split("\0")
    parts = [*sorted(file.read_text() for file in scratch.glob("*.sum")), *filter(_CHANGES_THE_CODE.match, joined),
             *["--marte"] * marte, "--", *arguments]
    return zlib.crc32(os.fsencode("\0".join(parts))).to_bytes(4, "big")[:FINGERPRINT_SIZE]
