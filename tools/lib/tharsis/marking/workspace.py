"""Gathers an answer and its exercise's check in a scratch folder, so that each is built with the same headers.

An answer takes with it the headers that it includes from its own folder, and their namesake sources. Whatever else
lies there, such as an old version or a `main` for trying it out, is left behind.
"""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from .. import paths
from ..build import encoding
from ..errors import ToolError
from ..explain.text import listed, size
from .exercise import OURS, Exercise

MOST_BYTES = 2**20  # in one file
_MOST_FILES = 64  # that an answer takes with it
_MOST_FOLDERS = 1000  # to look through for it
_CHECK = Path("the-check")
_INCLUDE = re.compile(rb'^(?:\xef\xbb\xbf)?[ \t]*#[ \t]*include[ \t]*"([^"\n\0]{1,200})"', re.M)

# The checked kernel keeps all its C++ names, so an addition to it can be linked like any other part of a program.
_KERNEL_OPTIONS = ["-I", str(paths.ROOT), "-I", str(paths.ROOT / "arch/x86"), "-D__THARSIS_KERNEL__",
                   "-DTHARSIS_CHECKED=1"]


class Unbuilt(Exception):
    """The answer cannot be made into a program, for the reason given."""


@dataclass(frozen=True)
class Workspace:
    """The sources are named from `folder`."""

    folder: Path
    answer: list[Path]
    check: list[Path]
    options: list[str]  # for the compiler

    @property
    def program(self) -> list[str]:
        """The words that name it on a command line."""
        return [*self.options, *(str(self.folder / source) for source in [*self.check, *self.answer])]


def _is_inside(file: Path, folder: Path) -> bool:
    """A link may lead to another's answer, or to the teacher's files."""
    return os.path.isfile(file) and file.resolve().is_relative_to(folder.resolve())


def _source_in(folder: Path, exercise: Exercise) -> Path:
    """The starting file's namesake that is nearest the top, or failing that the only source of the student's own."""
    wanted, given = exercise.answer, {file.name for file in exercise.given}
    sources = []
    for count, (parent, folders, names) in enumerate(os.walk(folder)):
        folders[:] = sorted(name for name in folders if count < _MOST_FOLDERS and not name.startswith((".", "__MAC")))
        sources += [Path(parent, name) for name in sorted(names) if name.lower().endswith(wanted.suffix.lower())
                    and not name.startswith(".") and name not in given and _is_inside(Path(parent, name), folder)]
    if namesakes := [file for file in sources if file.name.lower() == wanted.name.lower()]:
        in_place = [file for file in namesakes if file == folder / wanted]
        depth = min(len(file.parts) for file in namesakes)
        nearest = [file for file in namesakes if len(file.parts) == depth]
        sources = in_place or [file for file in nearest if file.match(str(wanted))] or nearest
    if len(sources) > 1:
        choice = listed([str(file.relative_to(folder)) for file in sources])
        raise Unbuilt(f"the folder has {choice}, and any could be the answer. Give one file, or one student's.")
    if not sources:
        raise Unbuilt(f"the folder has no {wanted.name}")
    return sources[0]


def _read(file: Path) -> bytes:
    if not file.is_file():
        raise Unbuilt("it is not an ordinary file" if file.exists() else "no such file")
    if file.stat().st_size > MOST_BYTES:
        raise Unbuilt(f"{file.name} is larger than {size(MOST_BYTES)}")
    try:
        encoding.require_text(file)
    except ToolError as error:
        raise Unbuilt(str(error)) from None
    text = file.read_bytes()
    if b"\0" in text:
        raise Unbuilt(f"{file.name} is not plain text. It may be an archive, a document or a compiled program.")
    return text


def _includes(text: bytes) -> list[Path]:
    names = (Path(os.fsdecode(found)) for found in _INCLUDE.findall(text))
    return [name for name in names if name.name and not name.is_absolute() and ".." not in name.parts]


def _gather(files: dict[Path, Path], folder: Path, brought_by: Callable[[Path], list[Path]]) -> dict[Path, bytes]:
    """Reads `files`, which are keyed by their new names, and what each of their #includes brings from `folder`."""
    texts: dict[Path, bytes] = {}
    waiting = list(files.items())
    for name, file in waiting:
        texts[name] = _read(file)
        for included in _includes(texts[name]):
            for wanted in brought_by(included) if _is_inside(file.parent / included, folder) else []:
                known = any(name.parent / wanted == other or file.parent / wanted == path for other, path in waiting)
                if not known and _is_inside(file.parent / wanted, folder):
                    waiting.append((name.parent / wanted, file.parent / wanted))
        if len(waiting) > _MOST_FILES:
            raise Unbuilt(f"it has more than {_MOST_FILES} files")
    return texts


def _answer_files(exercise: Exercise, source: Path, has_a_folder: bool) -> tuple[dict[Path, bytes], list[Path]]:
    """The student's files by their new names, and which of them are to be compiled."""
    suffix, folder = exercise.answer.suffix, source.parent
    headers = {name: folder / name.name for name in exercise.given if name.suffix != suffix}

    def brought_by(included: Path) -> list[Path]:
        if included.suffix == suffix:
            return [included] * has_a_folder  # beside a lone file, it would be somebody else's answer
        return [included, *[included.with_suffix(suffix)] * (folder / included not in headers.values())]

    # Messages name the student's own file, if its name is safe for every tool.
    is_plain = re.fullmatch(rf"\w[\w .+-]{{0,60}}{re.escape(suffix)}", source.name)
    first = exercise.answer.with_name(source.name) if is_plain else exercise.answer
    texts = _gather({first: source} | {name: file for name, file in headers.items() if _is_inside(file, folder)},
                    folder, brought_by)
    included = {name.name for text in texts.values() for name in _includes(text)}
    return texts, [name for name in texts if name == first or (name.suffix == suffix and name.name not in included)]


def copy_in_kernel(exercise: Exercise) -> Path | None:
    """A kernel exercise may also be done in a checkout's own kernel/, and is then part of every program."""
    return paths.ROOT / exercise.answer if exercise.kernel and (paths.ROOT / exercise.answer).is_file() else None


def prepare(exercise: Exercise, answer: Path, folder: Path) -> Workspace:
    """Fills an empty folder. Raises Unbuilt if `answer` is not a file or a folder that could be compiled."""
    try:
        source = _source_in(answer, exercise) if answer.is_dir() else answer
        texts, sources = _answer_files(exercise, source, answer.is_dir())
    except OSError as error:
        raise Unbuilt(f"{Path(error.filename or answer).name} cannot be read: {error.strerror}") from None
    check = exercise.check
    if built_in := copy_in_kernel(exercise):
        if not source.samefile(built_in):
            raise ToolError(f"{built_in} is built into this checkout's kernel, so no other answer to {exercise.name} "
                            "can be marked here. Delete the exercise's files from the kernel, or use another copy.")
        sources, check = [], [name for name in check if not (paths.ROOT / name).exists()]

    try:
        of_check = _gather({_CHECK / name: exercise.folder / name for name in exercise.check}, exercise.folder,
                           lambda included: [included])
        given = {name: _read(exercise.folder / name) for name in exercise.given}
    except Unbuilt as error:
        raise ToolError(f"the exercise {exercise.name} is at fault: {error}") from None
    of_check = {name: text for name, text in of_check.items()
                if name.relative_to(_CHECK) not in given or name.relative_to(_CHECK) in check}
    for name, text in (given | texts | of_check).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text)

    options = ["-I", str(OURS), "-I", str(folder), *exercise.options]
    if exercise.kernel:
        options += [*_KERNEL_OPTIONS, "-I", str(exercise.folder / "libposix/include")]
    return Workspace(folder, sources, [_CHECK / name for name in check], options)
