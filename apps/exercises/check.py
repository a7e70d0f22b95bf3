"""Checks an answer to an exercise. `make check EXERCISE=name` runs this, and docs/teaching.md describes it."""

import os
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from tharsis import paths
from tharsis.errors import STATUS_COULD_NOT_RUN, STATUS_INTERRUPTED, ToolError, say

STATUS_WRONG = 1


@dataclass(frozen=True)
class Stage:
    """One run of the `tharsis` command on an answer, together with its exercise's check.c."""

    command: tuple[str, ...]
    arguments: tuple[str, ...]
    success: str  # in the output of a stage that got to its end
    advice: str


# The time limit is only for a loop with interrupts off. checking.h stops any other loop, by the virtual clock.
RULES = Stage(("run", "--timeout", "120"), (), "Every rule holds.",
              "The last rule above does not hold. To watch, put `trace` or `debug` for `run` in the command.")
SEARCH = Stage(("explore", "--schedules", "500", "--races", "--spurious"), ("--", "contend"), "no failure in",
               "The threads can take turns in a way that breaks it, as told above.")

EXERCISES = {
    "first_use": ("load a table once, whichever thread asks first", [SEARCH, RULES]),
    "bank": ("move money between accounts without deadlock", [SEARCH, RULES]),
    "barrier": ("make a reusable barrier from semaphores", [RULES, SEARCH]),
    "channel": ("make a bounded buffer that can be closed", [RULES, SEARCH]),
    "periodic": ("release a job every period, without drift", [RULES]),
    "task_set": ("choose priorities and ceilings, and predict the response times", [RULES]),
    "event_flags": ("add a new way of waiting to the kernel", [RULES]),
    "feedback_queue": ("add a scheduling policy to the kernel", [RULES]),
}


def require_in_kernel(folder: Path) -> None:
    """A kernel exercise is done in the kernel's own folders, where its files have to be copied first."""
    if not all(file.relative_to(folder).exists() for file in folder.glob("*/**/*")):
        raise ToolError(f"this exercise changes the kernel. Put its files there, and then read "
                        f"kernel/{folder.name}.cpp:\n  cp -Rn {folder}/kernel {folder}/libposix .")


def program_words(name: str, answer: Path | None) -> list[str]:
    """What to compile: the exercise's check, and the answer unless that is part of the kernel."""
    folder = Path("apps/exercises", name)
    check = str(folder / "check.c")
    if (folder / "kernel").is_dir():
        if answer:
            raise ToolError(f"the answer to {name} is part of the kernel. Copy it to kernel/{name}.cpp instead.")
        require_in_kernel(folder)
        return [check]
    return [check, *(["-I", str(folder), str(answer)] if answer else [str(folder / f"{name}.c")])]


def fault_in(stage: Stage, program: list[str]) -> str | None:
    """Runs a stage, showing its command and its output. Returns what is wrong, if anything is."""
    command = ["tools/tharsis", *stage.command, "-Wall", *program, *stage.arguments]
    print("$", shlex.join(command), flush=True)
    output = ""
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          text=True, errors="replace") as process:
        for line in process.stdout or ():
            print(line, end="", flush=True)
            output += line
    print()
    if process.returncode == STATUS_COULD_NOT_RUN:
        raise ToolError("the answer could not be checked, for the reason above")
    if process.returncode != 0:
        return stage.advice
    if "Cut short:" in output:
        return "In some schedules it never ends. Look for a loop that waits without sleeping."
    return None if stage.success in output else "The program ended before the check did."


def check(name: str, answer: Path | None) -> int:
    """Stops at the first stage that fails. Returns the exit status."""
    if name not in EXERCISES:
        raise ToolError(f"there is no exercise {name!r}. The exercises are {', '.join(EXERCISES)}.")
    os.chdir(paths.ROOT)
    program = program_words(name, answer)
    for stage in EXERCISES[name][1]:
        if fault := fault_in(stage, program):
            print(f"{name}: FAILED. {fault}")
            return STATUS_WRONG
    print(f"{name}: passed")
    return 0


def main(name: str = "", answer: str = "") -> int:
    """With no name, lists the exercises. `answer` is a file to check in place of the exercise's own."""
    if not name:
        print("make check EXERCISE=name, where the name is one of:")
        print(*(f"  {name:16}{task}" for name, (task, _) in EXERCISES.items()), sep="\n")
        return 0
    try:
        return check(name, Path(answer).absolute() if answer else None)
    except ToolError as error:
        say(str(error))
        return STATUS_COULD_NOT_RUN
    except KeyboardInterrupt:
        return STATUS_INTERRUPTED


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
