"""Words the starvation and the livelock that a search has seen. tools/runtime/explore/progress.h has the rules."""

from enum import IntEnum
from pathlib import Path
from typing import NamedTuple

from ..boot.link import Record
from ..boot.settings import Settings
from ..explain.scene import Scene, at
from ..explain.text import listed, paragraph, table
from .program import Program
from .replay import Replay
from .search import Result


class _Kind(IntEnum):
    passed_over = 1
    outranked = 2
    livelock = 3


class _Party(NamedTuple):
    party: int  # the thread
    place: int
    object: int
    suffers: int


def _plight(scene: Scene, kind: _Kind, victim: _Party) -> str:
    place = at(scene.symbols.place(victim.place))
    if kind == _Kind.outranked:
        return f"is ready to go on{place}"
    if not victim.object:
        return f"goes round and round its loop{place}"
    verb = "keeps failing to get" if kind == _Kind.livelock else "waits for"
    return f"{verb} {scene.names.object(victim.object)}{place}"


def _words(scene: Scene, sighting: Record) -> list[str]:
    kind = _Kind(sighting.number("kind"))
    parties = list(map(_Party, *(sighting.numbers(name) for name in _Party._fields)))
    victims = [party for party in parties if party.suffers]
    names = listed([scene.names.thread(party.party) for party in victims])
    others = listed([scene.names.thread(party.party) for party in parties if not party.suffers]) or "others"
    rows = table([[scene.names.thread(party.party), _plight(scene, kind, party)] for party in victims])
    if kind == _Kind.livelock:
        return [f"livelock: {names} can keep making way for each other, so that none gets on", *rows, *paragraph(
            "They stayed in step for as long as the run was followed." if sighting.number("lasts") else
            "It lasts as long as they stay in step. The token keeps them so for the first rounds.",
            "Break the symmetry: take the locks in one order, or let one of them go first.")]
    advice = (f"All that time {others} kept the CPU, being more urgent." if kind == _Kind.outranked else
              f"All that time {others} went on running. Make newcomers queue behind a thread that is waiting.")
    return [f"starvation: {names} got no further, for as long as the run was followed", *rows, *paragraph(advice)]


def describe(result: Result, image: Path, settings: Settings, program: Program, multiprocessor: bool) -> list[str]:
    """One report of each kind, as lines."""
    sightings = {record.number("kind"): record for job in reversed(result.jobs)
                 for record in job.series.get("sighting", [])}
    if result.total("has_ended"):  # the more urgent threads only had much to do
        sightings.pop(_Kind.outranked, None)
    lines = []
    for sighting in sightings.values():
        token = program.token(sighting, multiprocessor)
        replay = Replay(image, token.applied_to(settings), result.stdin.data or b"", sighting.number("effort"))
        lines += [*_words(replay.scene, sighting), "To watch it (the run may not end by itself):",
                  program.command(token)]
    return lines
