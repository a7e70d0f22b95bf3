"""The ring may begin at any event, and a program that writes through a wild pointer can damage it."""

import dataclasses
import json
import os
import random
from xml.etree import ElementTree

from tharsis.boot.console import Console
from tharsis.boot.outcome import EVENT_SIZE
from tharsis.boot.session import run
from tharsis.boot.settings import Settings
from tharsis.explain.reporter import Reporter
from tharsis.explain.scene import Scene
from tharsis.explain.symbols import Symbols
from tharsis.trace import page, svg, terminal, trace_events
from tharsis.trace.analysis import analyse
from tharsis.trace.model import State
from tharsis.trace.screen import Terminal

THREADS = ["low:F10:@0 +a w3 +b -b -a n @10 @20", "medium:F20:@2 w3 +b +a -a -b", "high:F30:@1 +a ca -a",
           "edf:E5:d3 @0 w1 d30 @20 w1"]


def damaged(events, chance):
    """Fields of the events become zero, noise, or the same field of another event."""
    words = memoryview(bytearray(events)).cast("I")
    stride = EVENT_SIZE // words.itemsize
    for _ in range(chance.choice([1, 5, 40])):
        index = chance.randrange(len(words))
        another = words[chance.randrange(index % stride, len(words), stride)]
        words[index] = chance.choice([0, chance.getrandbits(32), another, another, another])
    return words.tobytes()


def record(image, threads):
    settings = Settings(["script", *threads], trace=True)
    with open(os.devnull, "r+") as nowhere:
        return run(image, settings, Reporter(image), Console(settings, *[nowhere.fileno()] * 3)), settings


def test_wherever_the_ring_begins_each_thread_is_in_its_true_state(script_image):
    outcome, settings = record(script_image, THREADS)
    symbols = Symbols(script_image)

    def states(trace, since):
        return {(thread.number, min(span.state, State.blocked_on_mutex), span.end)  # any wait is as good as another
                for thread in trace.threads for span in thread.states if span.end > since}

    whole = analyse("", Scene(symbols, outcome), settings)
    for lost in range(1, len(whole.events) - 15):
        rest = dataclasses.replace(outcome, events=outcome.events[lost * EVENT_SIZE:], events_lost=lost)
        since = whole.events[lost + 3].time  # an interrupt's first events do not say whom it interrupted
        assert states(analyse("", Scene(symbols, rest), settings), since) == states(whole, since), lost


def test_every_format_survives_a_ring_that_is_damaged_or_cut_anywhere(script_image):
    outcome, settings = record(script_image, THREADS)
    symbols = Symbols(script_image)
    assert len(analyse("whole", Scene(symbols, outcome), settings).findings) == 3
    for seed in range(200):
        chance = random.Random(seed)
        lost = chance.choice([0, chance.randrange(len(outcome.events) // EVENT_SIZE - 15)])
        events = damaged(outcome.events[lost * EVENT_SIZE:], chance)
        trace = analyse("", Scene(symbols, dataclasses.replace(outcome, events=events, events_lost=lost)), settings)
        assert max(map(len, terminal.render(trace, Terminal(80, "ascii", colour=False)))) <= 80
        ElementTree.fromstring("".join(svg.render(trace)))
        json.loads("".join(trace_events.render(trace)))
        assert "".join(page.render(trace)).count("</script>") == 2
