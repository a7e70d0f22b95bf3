"""An exercise is a folder, which its exercise.toml describes."""

import difflib
import os
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import paths
from ..errors import ToolError

FORMAT = 1
DESCRIPTION = "exercise.toml"
OURS = paths.APPS / "exercises"
_MOST_BYTES = 64 * 1024


@dataclass(frozen=True)
class Stage:
    """One use of the `tharsis` command on an answer, together with the exercise's check."""

    command: str  # run or explore
    options: list[str]
    arguments: list[str]
    rule: str  # what a search stands for. In a run, the check announces its own rules.
    if_endless: str  # advice for an answer that never ends


@dataclass(frozen=True)
class Exercise:
    """The files are named from `folder`."""

    folder: Path
    task: str
    answer: Path  # the starting file, whose place an answer takes
    given: list[Path]  # handed out with it
    check: list[Path]  # the sources that an answer is linked with
    options: list[str]
    kernel: bool  # the answer is written in the kernel's own terms
    stages: list[Stage]

    @property
    def name(self) -> str:
        """That of its folder."""
        return self.folder.name

    @property
    def rules(self) -> int:
        """How many there are to pass."""
        text = b"".join((self.folder / source).read_bytes() for source in self.check)
        code = re.sub(rb'/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\\n])*"', lambda found: b'"' * found[0].startswith(b'"'),
                      text, flags=re.S)
        return len(re.findall(rb'\brule\s*\(\s*"', code)) + sum(bool(stage.rule) for stage in self.stages)


class _Table:
    """A table of the description, from which each value is taken once, and only if it is of the right kind."""

    def __init__(self, values: dict[str, Any], where: str) -> None:
        self._values = dict(values)
        self._where = where

    def error(self, complaint: str) -> ToolError:
        """Says where."""
        return ToolError(f"{self._where}: {complaint}")

    def take(self, key: str, kind: type, default: object = None) -> Any:
        """With no default, it has to be there."""
        value = self._values.pop(key, default)
        if value is None:
            raise self.error(f"`{key}` is missing")
        if type(value) is not kind or (isinstance(value, str) and "\0" in value):
            what = {str: "text in quotes", int: "a whole number", bool: "true or false", list: "a list"}[kind]
            raise self.error(f"`{key}` must be {what}")
        return value

    def words(self, key: str, *default: str) -> list[str]:
        """A list of strings."""
        words: list[str] = self.take(key, list, list(default))
        if not all(isinstance(word, str) and "\0" not in word for word in words):
            raise self.error(f"each item of `{key}` must be text in quotes")
        return words

    def file(self, folder: Path, name: str) -> Path:
        """One of the exercise's own."""
        if Path(name).is_absolute() or ".." in Path(name).parts or not os.path.isfile(folder / name):
            raise self.error(f"there is no file {name!r} in the exercise's folder")
        return Path(name)

    def finish(self) -> None:
        """A misspelt key would otherwise weaken the check without a word."""
        if self._values:
            raise self.error(f"{next(iter(self._values))!r} is not a key that belongs here")


def _stage(values: object, where: str) -> Stage:
    if not isinstance(values, dict):
        raise ToolError(f"{where}: begin each stage with [[stage]]")
    table = _Table(values, where)
    command = table.take("command", str)
    if command not in ("run", "explore"):
        raise table.error('`command` must be "run" or "explore"')
    stage = Stage(command, table.words("options"), table.words("arguments"),
                  table.take("rule", str) if command == "explore" else "",
                  table.take("if_endless", str, "Look for a loop that waits without sleeping, or never ends."))
    if command == "explore" and not (stage.rule and any(word.startswith("--schedules") for word in stage.options)):
        raise table.error("a search needs a `rule`, and --schedules among its `options`, so that every machine gives "
                          "the same verdict")
    table.finish()
    return stage


def _read(file: Path) -> _Table:
    if file.stat().st_size > _MOST_BYTES:
        raise ToolError(f"{file} is too large to be the description of an exercise")
    try:
        return _Table(tomllib.loads(file.read_bytes().decode("utf-8-sig")), str(file))
    except UnicodeDecodeError:
        raise ToolError(f"{file} is not saved as UTF-8") from None
    except (ValueError, RecursionError) as error:
        raise ToolError(f"{file} is not valid TOML: {error}") from None


def load(folder: Path) -> Exercise:
    """Reads and checks a description."""
    table = _read(folder / DESCRIPTION)
    if (version := table.take("format", int)) != FORMAT:
        raise table.error(f"it has format {version}, and this version of Tharsis reads format {FORMAT}")
    exercise = Exercise(
        folder.resolve(), table.take("task", str), table.file(folder, table.take("answer", str)),
        [table.file(folder, name) for name in table.words("given")],
        [table.file(folder, name) for name in table.words("check", "check.c")],
        table.words("options"), table.take("kernel", bool, False),
        [_stage(values, f"{folder / DESCRIPTION}, stage {number}")
         for number, values in enumerate(table.take("stage", list, [{"command": "run"}]), 1)])
    table.finish()
    if not exercise.stages or not exercise.rules:
        raise table.error('there is no rule to pass. The check announces each with rule("...").')
    return exercise


def ours() -> list[Exercise]:
    """Those that come with Tharsis."""
    return [load(file.parent) for file in sorted(OURS.glob(f"*/{DESCRIPTION}"))]


def find(word: str) -> Exercise:
    """One of ours by its name, or any by its folder's path. Ours come first, so that no answer can pose as one."""
    names = [file.parent.name for file in sorted(OURS.glob(f"*/{DESCRIPTION}"))]
    if word in names:
        return load(OURS / word)
    if word and Path(word, DESCRIPTION).is_file():
        return load(Path(word))
    if word and Path(word).is_dir():
        raise ToolError(f"{word} has no {DESCRIPTION}, so it is no exercise. The exercise comes before the answers.")
    close = difflib.get_close_matches(Path(word).stem, names, n=1)
    advice = f"Did you mean {close[0]}?" if close else f"The exercises are {', '.join(names)}."
    raise ToolError(f"there is no exercise {word!r}. {advice}")


def listing() -> list[str]:
    """Ours, as lines."""
    return [f"  {exercise.name:16}{exercise.task}" for exercise in ours()]
