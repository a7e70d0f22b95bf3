"""`make check EXERCISE=name`: `tharsis mark`, for a student who edits the starting file where it lies in a checkout."""

import sys
from pathlib import Path

from tharsis import cli
from tharsis.errors import STATUS_COULD_NOT_RUN, ToolError, say
from tharsis.marking import exercise as exercises
from tharsis.marking.workspace import copy_in_kernel


def _answer(name: str, answer: str) -> Path:
    if not answer:
        exercise = exercises.find(name)
        return copy_in_kernel(exercise) or exercise.folder / exercise.answer
    under_apps = Path("apps", answer)  # a script may say exercises/solutions/bank.c
    return under_apps if not Path(answer).exists() and under_apps.exists() else Path(answer)


def main(name: str = "", answer: str = "") -> int:
    """With no name, lists the exercises. `answer` is a file to check in place of the exercise's own."""
    try:
        if name:
            return cli.main(["mark", name, "--", str(_answer(name, answer))])
        print("make check EXERCISE=name, where the name is one of:", *exercises.listing(), sep="\n")
        return 0
    except ToolError as error:
        say(str(error))
        return STATUS_COULD_NOT_RUN


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
