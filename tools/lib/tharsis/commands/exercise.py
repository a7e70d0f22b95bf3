"""tharsis exercise: lists the exercises, or puts one's files in the current folder."""

import shlex
from pathlib import Path

from ..errors import say
from ..marking import exercise as exercises
from ..plain_parser import PlainParser


def _hand_out(source: Path) -> None:
    text = source.read_bytes()
    try:
        with open(source.name, "xb") as file:
            file.write(text)
        print(f"wrote {source.name}")
    except FileExistsError:
        say(f"{source.name} is here already, and is left as it is. For a new one, move it away first.")


def main(arguments: list[str]) -> int:
    """Runs the command."""
    parser = PlainParser(prog="tharsis exercise", usage="%(prog)s [NAME]", description=(
        "Lists the exercises, or puts the starting files of one in the current folder. It overwrites nothing."))
    parser.add_argument("name", nargs="?", metavar="NAME", help="an exercise's name, or the path of its folder")
    name = parser.parse_args(arguments).name
    if name is None:
        print("`tharsis exercise NAME` puts the files of one of these in the current folder:", *exercises.listing(),
              sep="\n")
        return 0
    exercise = exercises.find(name)
    for file in (exercise.answer, *exercise.given):
        _hand_out(exercise.folder / file)
    print(f"The task is at the top of {exercise.answer.name}. To check your answer:\n"
          f"  {shlex.join(['tharsis', 'mark', name, exercise.answer.name])}")
    return 0
