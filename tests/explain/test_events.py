"""The tools read events as the kernel writes them."""

import re
import struct

import pytest

from harness import ROOT
from tharsis.boot.outcome import Outcome
from tharsis.explain import events
from tharsis.explain.events import Event


@pytest.mark.quick
@pytest.mark.parametrize("name", ["Event", "WaitReason", "WaitResult", "Policy", "ThreadState", "FaultKind", "Slip"])
def test_an_enumeration_matches_its_header(name):
    mirror = getattr(events, name)
    header = re.sub(r"//.*", "", (ROOT / mirror.__doc__.removeprefix("From ").removesuffix(".")).read_text())
    body = re.search(rf"enum class (?:\S+ )?{name} : \w+ ?\{{([^}}]*)\}}", header)[1]
    assert [(member.value, member.name) for member in mirror] == list(enumerate(re.findall(r"\w+", body)))


def ring(*kinds, lost=0):
    return Outcome(events=b"".join(struct.pack("<q6I", 5, kind, 1, 2, 3, 4, 6) for kind in kinds), events_lost=lost)


def test_numbers_count_the_events_that_were_lost():
    outcome = ring(Event.blocked, Event.sleep_until, Event.woken, lost=10)
    assert [entry.number for entry in events.decode(outcome)] == [11, 12, 13]
    assert events.decode(outcome, last=1) == [(13, 5, Event.woken, 1, 2, 3, 4, 6)]
    assert events.of_kinds(outcome, Event.sleep_until) == [(12, 5, Event.sleep_until, 1, 2, 3, 4, 6)]


def test_a_damaged_event_is_left_out():
    outcome = ring(0x4100 + Event.woken, Event.woken)
    assert [entry.number for entry in events.decode(outcome)] == [2]
    assert [entry.number for entry in events.of_kinds(outcome, Event.woken)] == [2]
