"""Turns the PROGRAM words of a command line into an image."""

import difflib
import os
import struct
from dataclasses import dataclass
from pathlib import Path

from .. import paths
from ..errors import ToolError
from . import compiler, examples, linux
from .compiler import LANGUAGE_OF_SUFFIX, Flavour

LINKED_SUFFIXES = (".o", ".a")
HEADER_SUFFIXES = (".h", ".hpp", ".hh")
MULTIBOOT_MAGIC = struct.pack("<I", 0x1BADB002)
MULTIBOOT_SEARCH = 8192  # the header must be within this many bytes of the start
ELF_EXECUTABLE = b"\x02\x00"


@dataclass(frozen=True)
class Image:
    """A program and the kernel, ready to boot."""

    path: Path
    name: str  # the program's argv[0]


def _is_image(path: Path) -> bool:
    with path.open("rb") as file:
        start = file.read(MULTIBOOT_SEARCH)
    return start.startswith(b"\x7fELF") and start[16:18] == ELF_EXECUTABLE and MULTIBOOT_MAGIC in start


def _example(word: str) -> Path:
    known = examples.all_examples()
    topic, _, name = word.replace("-", "_").rpartition("/")
    if name in known and topic in ("", str(known[name].parent.relative_to(paths.APPS))):
        return known[name]
    if Path(word).suffix or topic:
        raise ToolError(f"{word}: no such file")
    close = difflib.get_close_matches(name, known, n=3)
    advice = f"Did you mean {' or '.join(close)}?" if close else "`tharsis apps` lists the examples."
    raise ToolError(f"{word}: no such file, folder or example. {advice}")


def _files_of(word: str) -> list[Path]:
    path = Path(word)
    if not word or not path.exists():
        return [_example(word)]
    if not path.is_dir():
        return [] if path.suffix in HEADER_SUFFIXES else [path]
    sources = sorted(entry for entry in path.iterdir()
                     if entry.suffix in LANGUAGE_OF_SUFFIX and not entry.name.startswith("."))
    if not sources:
        raise ToolError(f"{word}: this folder has no C, C++ or NASM source files")
    return sources


def build(words: list[str], options: list[str], flavour: Flavour, scratch: Path) -> Image:
    """Compiles and links in `scratch`, unless the program is an image already."""
    files = list(dict.fromkeys(file for word in words for file in _files_of(word)))
    if not files:
        raise ToolError(f"{words[0]} is a header. Give the source file that has main.")
    name = Path(os.path.abspath(words[0])).name if os.path.isdir(words[0]) else files[0].stem

    for file in files:
        if file.suffix in LANGUAGE_OF_SUFFIX or file.suffix in LINKED_SUFFIXES:
            continue
        if not _is_image(file):
            raise ToolError(f"{file} is neither C, C++ or NASM source nor an image made by `tharsis cc` "
                            "(the program's own arguments go after --)")
        if len(files) > 1:
            raise ToolError(f"{file} is a whole program already, so it cannot be combined with other files")
        if flavour.addresses:
            raise ToolError(f"{file} is compiled already. Give -fsanitize=address to `tharsis cc`, and not here.")
        return Image(file, name)

    sources = [(file, LANGUAGE_OF_SUFFIX[file.suffix]) for file in files if file.suffix in LANGUAGE_OF_SUFFIX]
    flavour = linux.suited(flavour, sources, options)
    objects = []
    for number, file in enumerate(files):
        if file.suffix in LINKED_SUFFIXES:
            objects.append(compiler.as_argument(file))
        else:
            objects.append(str(scratch / f"{number}.o"))
            compiler.compile_file(file, LANGUAGE_OF_SUFFIX[file.suffix], Path(objects[-1]), flavour, options)
    image = scratch / "program"
    cxx = any(LANGUAGE_OF_SUFFIX.get(file.suffix) == "c++" for file in files)
    compiler.link([*objects, *options], image, flavour, cxx)
    if paths.APPS not in files[0].resolve().parents:
        compiler.hint_at_marte(image, flavour)
    return Image(image, name)
