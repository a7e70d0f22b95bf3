"""The phrase appears when, and only when, a less urgent thread outside the chain runs instead of a ready owner."""

import random
import re

import pytest

PHRASE = "unbounded priority inversion"

LOW, MEDIUM, HIGH = "low:F10:@0 +a w20 -a", "medium:F20:@6 w30", "high:F30:@5 +a w1 -a"


def lost(finding):
    return float(re.search(r"lost ([\d.]+) ms", finding)[1])


@pytest.mark.quick
def test_it_names_the_three_threads_and_the_time_lost(script):
    traced = script(LOW, MEDIUM, HIGH)
    [finding] = traced.findings()
    assert re.match(rf"{PHRASE}: high \(priority 30\) lost .* waiting for a, while medium \(priority 20\) ran "
                    r"instead of low \(priority 10\)", finding)
    assert lost(finding) == pytest.approx(30, abs=0.3)
    assert traced.text.count(PHRASE) == 1


@pytest.mark.parametrize("protocol, times", [("none", 1), ("inherit", 0), ("ceiling", 0)])
def test_the_phrase_is_in_each_format_only_if_it_happened(trace, tmp_path, protocol, times):
    files = [tmp_path / "run.html", tmp_path / "run.svg"]
    traced = trace("priority_inversion", "-o", files[0], "-o", files[1], "--", protocol)
    for text in (traced.text + traced.errors, *(file.read_text() for file in files)):
        assert text.lower().count(PHRASE) == times
    assert len(traced.findings()) == times


INVERTED = {
    "through a chain": (["low:F10:@0 +a w20 -a", "link:F15:@2 +b +a -a -b", "high:F30:@5 +b -b", MEDIUM], 30),
    "through a chain that inherits only at its end":
        (["a=inherit", "low:F10:@0 +a w20 -a", "link:F15:@2 +b +a -a -b", "high:F30:@5 +b -b", MEDIUM], 30),
    "through a chain that inherits only at its start":
        (["b=inherit", "low:F10:@0 +a w20 -a", "link:F15:@2 +b +a -a -b", "high:F30:@5 +b -b", MEDIUM], 30),
    "through a lock of the C library":
        (["low:F10:@0 [ w20 ]", "link:F15:@2 +b [ ] -b", "high:F30:@5 +b -b", MEDIUM], 30),
    "until the waiter gives up": ([LOW, MEDIUM, "high:F30:@5 ~a16"], 10),
    "until the run ends": ([LOW, HIGH, "medium:F20:@6 w12 x0"], 12),
    "from when a sleeping owner wakes": (["low:F10:@0 +a @26 -a", MEDIUM, HIGH], 10),
    "of a waiter that a condition has signalled":
        (["high:F30:+a ca -a", "low:F10:@0 +a w20 -a", "medium:F20:@6 w5 n w25"], 25),
    "by a thread of the owner's priority": (["low:R10:@0 +a w15 -a", "medium:R10:@6 w30", HIGH], 10),
    "by a thread that has lowered itself": ([LOW, HIGH, "medium:F40:@6 w7 p20 w23"], 23),
    "while the owner has yet to take the mutex":
        (["medium:F20:@0 +a @6 -a w30", "low:F10:@2 +a -a", "link:F5:@3 +b +a -a -b", "high:F30:@5 +b -b"], 30),
    "by a later deadline":
        (["low:E10:@0 D300 +a w20 -a", "medium:E10:d200 @6 w30", "high:E10:d100 @5 +a -a"], 30),
}


@pytest.mark.parametrize("case", INVERTED)
def test_an_inversion_is_found(script, case):
    arguments, time = INVERTED[case]
    [finding] = [text for text in script(*arguments).findings(PHRASE) if text.startswith(f"{PHRASE}: high ")]
    assert re.search(r"while medium \([^)]*\) ran instead of low ", finding)
    assert lost(finding) == pytest.approx(time, abs=0.5)


NOT_INVERTED = {
    "only the owner runs": [LOW, HIGH],
    "the owner sleeps": ["low:F10:@0 +a @50 -a", MEDIUM, HIGH],
    "the other thread is more urgent than the waiter": [LOW, "other:F40:@6 w30", HIGH],
    "the other thread is as urgent as the waiter": [LOW, "other:F30:@6 w30", HIGH],
    "the other thread has inherited a higher priority":
        ["b=inherit", "other:F5:+b @7 w20 -b", "top:F40:@6 +b -b", LOW, HIGH],
    "the wait is for a semaphore": ["seats=1", "low:F10:@0 P w20 V", MEDIUM, "high:F30:@5 P V"],
    "the wait is for a condition": ["high:F30:+a ca -a", "low:F10:@0 +a w20 -a n", MEDIUM],
    "the waiter has given up": [LOW, "medium:F20:@9 w30", "high:F30:@5 ~a8"],
    "a third thread signals, and the owner inherits":
        ["a=inherit", "high:F30:+a ca -a", "low:F10:@0 +a w20 -a", "medium:F20:@6 w5 n w25"],
    "an owner that has inherited wakes up": ["a=inherit", "low:F10:@0 +a @26 w1 -a", MEDIUM, HIGH],
    "all the threads are time-shared": ["one:O0:+a w9 -a", "two:O0:w2 +a -a", "three:O0:w9"],
    "the owner inherits a deadline":
        ["a=inherit", "low:E10:@0 D300 +a w20 -a", "medium:E10:d200 @6 w30", "high:E10:d100 @5 +a -a"],
    "the owners are in a cycle": ["low:F10:@0 +a w3 +b", "high:F30:@1 +b +a", MEDIUM],
}


@pytest.mark.parametrize("case", NOT_INVERTED)
def test_there_is_no_inversion_if(script, case):
    traced = script(*NOT_INVERTED[case])
    assert PHRASE not in " ".join((traced.text + traced.errors).split())
    assert any(name.startswith("waits for") for track in traced.tracks for name, _, _ in traced.slices(track))


def random_threads(seed):
    """They nest mutexes in one order, and sleep, time out, signal and change priority while they hold them."""
    chance = random.Random(seed)

    def section(letters):
        steps = [chance.choice(["w0.2", "w0.1", "s0.3", "n", f"p{chance.randrange(10, 15)}"]) for _ in range(2)]
        if letters and chance.random() < 0.8:
            index = chance.randrange(len(letters))
            steps.insert(1, f"+{letters[index]} {section(letters[index + 1:])} -{letters[index]}")
        return " ".join(steps)

    return [f"t{number}:{chance.choice('FR')}{10 + number % 5}:" + " ".join(section("abcd") for _ in range(20))
            for number in range(8)]


@pytest.mark.parametrize("seed", range(3))
def test_a_random_program_is_inverted_without_inheritance_and_never_with_it(script, seed):
    threads = random_threads(seed)
    assert script(*threads).findings(PHRASE)
    assert not script(*(f"{letter}=inherit" for letter in "abcd"), *threads).findings()


def test_an_inversion_is_found_although_the_ring_lost_how_it_began(script):
    chatter = " ".join(["w0.5 +d -d"] * 60)
    traced = script(LOW, HIGH, f"medium:F20:@6 {chatter}", options=["--events", "100"])
    assert re.search(r"\(priority 30\) lost .* for a, while .* \(priority 20\) ran instead of .* \(priority 10\)",
                     traced.findings(PHRASE)[0])
