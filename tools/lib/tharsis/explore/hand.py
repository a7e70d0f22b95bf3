"""`explore --by-hand`: the user is the scheduler. tools/runtime/explore/hand.h is the kernel's side."""

import dataclasses
import sys
from collections.abc import Iterator
from pathlib import Path

from ..boot.link import Record
from ..boot.settings import Settings
from ..build.encoding import source_line
from ..errors import ToolError
from ..explain.memory import name_memory
from ..explain.scene import Scene
from ..explain.text import printable, quoted, table
from . import failure, story
from .program import Program
from .replay import Replay
from .search import Budget
from .tokens import Action, controlled

_EFFORT = 2_000_000  # after which a program that has not ended is left
_LONGEST_SOURCE = 48
_LONGEST_LINE = 65_536  # of choices
_HELP = ("You are the scheduler. Type a thread's number or name to let it take its next step, or several in a row.\n"
         "Enter repeats the last, u undoes it, c lets the program run to its end, and q stops here.")
_PREFIXES = {Action.flush_store: "f", Action.spurious: "s"}

_Pick = tuple[int, int]  # an action and its target


def _next_step(scene: Scene, option: Record) -> str:
    action, name = option.number("action"), story.function_called(option)
    if action == Action.flush_store:
        return "its oldest waiting store reaches memory"
    if action == Action.spurious:
        return "wakes spuriously"
    if action == Action.expire:
        return f"its time is up in {name}()" if option.number("target") else "the next timer expires"
    if option.number("is_access") and option.number("place"):
        return f"{'writes' if option.number('writes') else 'reads'} {name_memory(scene, option)}"
    if option.number("wakes"):
        return f"comes back from {name}()"
    call = "ends" if name == "return" else f"{name}()" if name else "goes on"
    return call + ", and would wait" * option.number("would_wait")


class _Game:
    """The picks so far, and the run that follows them."""

    def __init__(self, image: Path, settings: Settings, budget: Budget) -> None:
        self._image, self._settings = image, controlled(settings, schedule="", format=2, **budget.rules())
        self.picks: list[_Pick] = []
        self._printed = ""
        self.follow()

    def follow(self, plays_on: bool = False, tells: bool = True) -> None:
        """Runs the program afresh, and shows what the last pick has led to."""
        picks = ",".join(str(number) for pick in self.picks for number in pick)
        parameters = {**self._settings.parameters, "hand": picks, "plays_on": int(plays_on)}
        self.replay = Replay(self._image, dataclasses.replace(self._settings, parameters=parameters), b"", _EFFORT)
        self.options: dict[str, Record] = {}
        for option in self.replay.outcome.series.get("option", []):
            self.options[_PREFIXES.get(Action(option.number("action")), "") + str(option.number("target"))] = option
        if tells:
            news = self.replay.printed[len(self._printed):].splitlines()
            lines = story.tell(self.replay.scene, self.replay.outcome.series.get("step", []))
            for line in [*lines, *["It prints:"] * bool(news), *map(quoted, news[-20:])]:
                print(line)
        self._printed = self.replay.printed

    @property
    def is_over(self) -> bool:
        """Whether nothing is left to choose."""
        return self.replay.failed or not self.options

    def show(self) -> None:
        """The shared variables, and what each thread would do next."""
        scene = self.replay.scene
        values = [f"{name_memory(scene, record)} = {story.value(record)}"
                  for record in self.replay.outcome.series.get("value", [])]
        rows = []
        for key, option in sorted(self.options.items(), key=lambda item: (item[1].number("target"), item[0])):
            place = scene.symbols.place(option.number("place")) if key.isdigit() else None
            source = printable(source_line(place.file, place.line).strip()) if place else ""
            rows.append([key, scene.names.thread(option.number("target")), str(place or ""), _next_step(scene, option),
                         f"| {source[:_LONGEST_SOURCE]}" if source else ""])
        idle = [f"  ({thread.name} {scene.doing(thread)})" for thread in scene.threads.values()
                if str(thread.number) not in self.options]
        print("", *[f"Shared: {', '.join(values)}"] * bool(values), *table(rows), *idle, sep="\n")

    def pick_for(self, word: str) -> _Pick | None:
        """None if the word is not on offer."""
        names = {self.replay.scene.names.thread(int(key)): key for key in self.options if key.isdigit()}
        option = self.options.get(word) or self.options.get(names.get(word, ""))
        return (option.number("action"), option.number("target")) if option else None


def _words(game: _Game) -> Iterator[str]:
    """The user's choices. At the end of the input, the program runs to its end."""
    last = ""
    while True:
        game.show()
        print("Who is next? ", end="", flush=True)
        line = sys.stdin.buffer.readline(_LONGEST_LINE).decode(errors="replace")
        if len(line) >= _LONGEST_LINE:
            raise ToolError(f"a line of choices can have {_LONGEST_LINE:,} characters at most")
        if not sys.stdin.isatty() or not line:
            print(printable(line.strip()))
        for last in (line.replace(",", " ").split() or [last]) if line else ["c"]:
            yield last


def _take_turns(game: _Game) -> None:
    for word in _words(game):
        if word in ("q", "c"):
            return game.follow(plays_on=True) if word == "c" else None
        if word == "u":
            print("Undone." if game.picks else "There is nothing to undo.")
            game.picks[-1:] = []
            game.follow(tells=False)
        elif pick := game.pick_for(word):
            game.picks.append(pick)
            game.follow()
        elif word:
            complaint = f"{word[:40]!r} is not among the choices, which are {', '.join(game.options)}, u, c and q"
            if not sys.stdin.isatty():
                raise ToolError(complaint)
            print(f"{complaint}.")
        if game.is_over:
            return None
    return None


def play(image: Path, settings: Settings, budget: Budget, program: Program) -> bool:
    """Returns whether the user has broken the program."""
    print(_HELP)
    game = _Game(image, settings, budget)
    try:
        if not game.is_over:
            _take_turns(game)
    except KeyboardInterrupt:
        print()
    replay = game.replay
    if "schedule" not in replay.outcome.latest:
        raise ToolError("\n".join(["the run could not be followed to its end", *replay.lines]))
    schedule = replay.outcome.latest["schedule"]
    token = program.token(schedule, budget.multiprocessor, replay.outcome.status not in (0, failure.STATUS_RACE))
    if replay.failed:
        print("", "You have broken it.", *failure.needs(token), *replay.lines, sep="\n")
    else:
        print("\nNothing has failed in this schedule" + ", so far" * schedule.number("cut_short") + ".")
    print("Replay it with run, trace or debug:", program.command(token), sep="\n")
    return replay.failed
