"""Builds a program so that the kernel hears of all that it does (see tools/runtime/instrument/access.h)."""

import os
import re
import subprocess
import zlib
from pathlib import Path

from .. import paths
from ..errors import ToolError
from ..processes import cross
from . import copies, encoding, sanitizer, target

COMPILE_OPTIONS = [
    "-fsanitize=thread", "-Wno-tsan", "-fsanitize-coverage=trace-pc", "-fno-omit-frame-pointer", "-fno-lto",
    "-U__SANITIZE_THREAD__",  # the program must not take another path than in an ordinary run
    *sanitizer.NO_BUILTINS,
    "-Xassembler", str(paths.ROOT / "tools/runtime/instrument/cli.s"),
]

FINGERPRINT_SIZE = 3
_INLINE_ASSEMBLY = re.compile(rb'\b_*asm_*\b[\s\w]*\(\s*"(?!(cli|sti|pause|nop|)")')
_FENCE = re.compile(rb'\b_*asm_*\b[\s\w]*\(\s*"mfence;?"')  # which the explorer does see
_IN_STD = re.compile("_ZN?S")  # as in kernel.mk
_CHANGES_THE_CODE = re.compile(r"-(D|U|O[^0]|O$|std=|ansi|m|f(?!diagnostics))")


def later_options(cxx: bool, options: list[str]) -> list[str]:
    """Those that the code for a t1 token must do without."""
    has_old_strings = cxx and any(re.fullmatch(r"-ansi|-std=\w+\+\+(98|[01]\w)", option) for option in options)
    own_strings = ["-include", str(paths.ROOT / "tools/runtime/instrument/own_strings.h")]
    return [*sanitizer.BOUNDS, *own_strings * has_old_strings]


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
    table = subprocess.run([cross("nm"), "--extern-only", "--portability", *objects],
                           stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace").stdout
    symbols = re.findall(r"^(\S+) (\w)", table, re.MULTILINE)
    own = {name for name, kind in symbols if kind not in "Uvw"}
    # Of the mangled names, the rest are the kernel's, or would bring in parts of the C++ library for nothing.
    called = {name for name, _ in symbols} - own
    diversions = [f"-Wl,--defsym=__real_{name}={name}" if name in own else f"-Wl,--wrap={name}"
                  for name in (kernel_folder / "diverted").read_text().split()
                  if not name.startswith("_Z") or (name in called and _IN_STD.match(name))]
    if any(Path(name).with_suffix(".copies").exists() for name in objects):
        diversions.append("-Wl,--defsym=__has_unseen_copies=1")
    for kind, mark in enumerate((".assembly", ".fences"), 1):  # see tools/runtime/instrument/assembly.h
        if any(Path(name).with_suffix(mark).exists() for name in objects):
            return [*diversions, f"-Wl,--defsym=__has_assembly={kind}"]
    return diversions


def has_assembly(scratch: Path) -> bool:
    """Whether the program that was built there has code that cannot be instrumented."""
    return any(scratch.glob("*.assembly"))


def unseen_copies(scratch: Path) -> list[str]:
    """The lines of that program, as FILE:LINE, at which a structure is copied unseen (see copies.py)."""
    return sorted({line for file in scratch.glob("*.copies") for line in file.read_text(errors="replace").splitlines()})


def listing(result: Path, language: str) -> list[str]:
    """Makes the compiler list the user's own headers, and its statements, for note_sources."""
    return ["-MMD", "-MT", "-", "-MF", str(result.with_suffix(".d")),
            f"-fdump-tree-optimized-lineno={result.with_suffix('.statements')}"] if language in ("c", "c++") else []


def note_sources(source: Path, result: Path) -> None:
    """Leaves a checksum of the source and its headers beside the object file, and marks for what cannot be seen."""
    files, rule = [source], result.with_suffix(".d")
    if rule.exists():
        files += encoding.prerequisites(rule.read_bytes())[1:]
    text = b"".join(file.read_bytes().replace(b"\r\n", b"\n") for file in files if file.is_file())
    if not rule.exists() or _INLINE_ASSEMBLY.search(_FENCE.sub(b"", text)):
        result.with_suffix(".assembly").touch()
    elif _FENCE.search(text):
        result.with_suffix(".fences").touch()
    if (statements := result.with_suffix(".statements")).exists():
        if lines := copies.unseen_in(statements.read_text(errors="replace"), {file.name for file in files},
                                     copies.variables_of(result, text.decode(errors="replace"))):
            result.with_suffix(".copies").write_text("\n".join(lines), errors="replace")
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
