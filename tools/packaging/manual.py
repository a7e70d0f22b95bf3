"""Writes the manual page and bash's completion from what each command's --help says, so that they cannot differ."""

import contextlib
import io
import os
import re
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

from tharsis import cli, paths

PASS_TO_GCC = ("cc", "c++")  # whose --help is GCC's


@dataclass(frozen=True)
class Option:
    """One entry of a --help."""

    usage: str  # such as `-j N, --jobs N`
    meaning: str

    @property
    def names(self) -> list[str]:
        """Its spellings."""
        return [form.split()[0] for form in self.usage.split(", ")]

    @property
    def value(self) -> str:
        """What follows it, such as N, FILE or {both,random}. Empty if nothing does."""
        return self.usage.split(", ")[-1].partition(" ")[2]


@dataclass(frozen=True)
class Command:
    """A word that can follow `tharsis`."""

    name: str
    usage: str
    description: str
    options: list[Option]


def _read_command(name: str) -> Command:
    # On so wide a screen, no description is wrapped.
    with mock.patch.dict(os.environ, COLUMNS="1000", NO_COLOR="1"), contextlib.redirect_stdout(io.StringIO()) as text:
        with contextlib.suppress(SystemExit):
            cli.dispatch([name, "--help"])
    entries = re.findall(r"^  (-.*?)(?:  +|\n {4,})(.*)$", text.getvalue(), re.M)
    usage, description = text.getvalue().split("\n\n")[:2]
    return Command(name, usage.removeprefix("usage: "), description, [Option(*entry) for entry in entries])


def read_commands() -> list[Command]:
    """Every command that has options of its own."""
    return [_read_command(name) for name in cli.COMMANDS if name not in PASS_TO_GCC]


def _fill(template: str, **fields: str) -> str:
    return re.sub(r"@(\w+)@", lambda field: fields[field[1]], Path(__file__).with_name(template).read_text())


def _roff(text: str) -> str:
    return "\\&" + re.sub(r"`(.*?)`", r"\\fB\1\\fR", text.replace("\\", "\\e").replace("-", "\\-"))


def _entries(options: list[Option]) -> list[str]:
    return [f".TP\n.B {_roff(option.usage)}\n{_roff(option.meaning)}" for option in options]


def page(commands: list[Command]) -> str:
    """tharsis(1). The options of `run` are given once, and each other command says how it differs."""
    shared = next(command.options for command in commands if command.name == "run")
    lines = []
    for command in commands:
        lines += [f".SS {command.name}", f".B {_roff(' '.join(command.usage.split()))}", ".PP",
                  _roff(command.description)]
        names = {name for option in command.options for name in option.names}
        absent = [option.names[-1] for option in shared if option.names[-1] not in names]
        if absent and "PROGRAM" in command.usage:
            lines.append(_roff(f"It does not take {', '.join(absent)}."))
        lines += _entries([option for option in command.options if option not in shared])
    return _fill("tharsis.1.in", version=(paths.ROOT / "VERSION").read_text().strip(), commands="\n".join(lines),
                 options="\n".join(_entries(shared)))


def completion(commands: list[Command]) -> str:
    """The script for bash."""
    options, values = [], []
    for command in commands:
        names = " ".join(name for option in command.options for name in option.names)
        options.append(f"    {command.name}) echo '{names}' ;;")
        for option in command.options:
            if option.value:
                pattern = " | ".join(f"'{command.name} {name}'" for name in option.names)
                choices = option.value.strip("{}").replace(",", " ") if option.value.startswith("{") else ""
                values.append(f"    {pattern}) echo '{choices}' ;;")
    return _fill("completion.bash.in", commands=" ".join(cli.COMMANDS), options="\n".join(options),
                 values="\n".join(values))
