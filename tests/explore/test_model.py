"""A search that says that it has covered every schedule has seen exactly the outcomes that the model allows.

THARSIS_MODEL_SEEDS=100-400 tries other programs, and more of them.
"""

import os
import random

import pytest
from explore.model import DEADLOCK, Program, in_c, outcomes

from tharsis.explore.search import Budget, search
from tharsis.explore.verdict import Program as Built
from tharsis.explore.outcomes import gather
from tharsis.options import Parser, image_from, settings_from

FIRST_SEED, END_OF_SEEDS = map(int, os.environ.get("THARSIS_MODEL_SEEDS", "0-48").split("-"))
MOST_SCHEDULES = 8000


def plain(chance):
    variable = chance.choice("xxy")
    return [chance.choice([("read", variable), ("write", variable, chance.randint(1, 3))])]


def guarded(chance, locks, unlock, name):
    inside = plain(chance)
    kind = chance.choice(locks)
    return [(kind, name, len(inside) + 1), *inside, (unlock, name)]


def nested(chance):
    outer, inner = chance.sample(["m0", "m1"], 2)
    return [("lock", outer), *guarded(chance, ["lock", "trylock"], "unlock", inner), ("unlock", outer)]


def waiting(chance):
    return [("lock", "m0"), (chance.choice(["wait", "wait", "timedwait"]), "c"),
            chance.choice([("read", "x"), ("write", "x", 0)]), ("unlock", "m0")]


def waking(chance):
    wake = (chance.choice(["signal", "broadcast"]), "c")
    ends = chance.choice([[wake, ("unlock", "m0")], [("unlock", "m0"), wake]])
    return [("lock", "m0"), ("write", "x", chance.randint(1, 2)), *ends]


def one_of(*instructions):
    return lambda chance: [chance.choice(instructions)]


def on_semaphore(chance):
    kind = chance.choice(["post", "post", "take", "take", "trytake", "timedtake", "count"])
    return [(kind, chance.choice(["s0", "s1"]))]


# The pieces that a program of each family is made of.
FAMILIES = {
    "mutexes": [lambda chance: guarded(chance, ["lock", "lock", "trylock", "timedlock"], "unlock", "m0"),
                nested, plain],
    "semaphores": [on_semaphore, on_semaphore, plain],
    "conditions": [waiting, waking, waking],
    "atomics": [one_of(("load", "a"), ("store", "a", 1), ("add", "a", 1), ("cas", "a", 2), ("weak_cas", "a", 3),
                       ("await", "a"), ("store", "b", 1), ("load", "b")), plain],
    "other_locks": [lambda chance: guarded(chance, ["rdlock", "wrlock", "trywrlock"], "rwunlock", "rw"),
                    lambda chance: guarded(chance, ["spin_lock"], "spin_unlock", "spin"), plain],
    "meetings": [one_of(("barrier", "barrier"), ("once", "once"), ("send", "queue", 1), ("send", "queue", 2),
                        ("receive", "queue")), plain],
    "library": [one_of(("token", "words"), ("format", "text", 1), ("format", "text", 2), ("parse", "text")),
                one_of(("sleep", "", 1), ("sleep", "", 2), ("yield",)), plain],
    "buffers": [plain, plain, plain, one_of(("fence",), ("release", "a", 1), ("load", "a"), ("swap", "a", 2)),
                lambda chance: guarded(chance, ["lock"], "unlock", "m0")],
}


def generated(seed):
    """A program, the options for it, and its outcomes. Few may deadlock, as a failure ends the search."""
    chance = random.Random(seed)
    family = list(FAMILIES)[seed % len(FAMILIES)]
    options = {"multiprocessor": family == "buffers", "spurious": family in ("conditions", "atomics") and seed % 3 == 0}
    may_deadlock = seed % 5 == 0
    while True:
        pieces = FAMILIES[family] + ([] if chance.random() < 0.6 else chance.choice(list(FAMILIES.values()))[:1])
        count = chance.choice([2, 3, 3])
        threads = [[step for _ in range(chance.randint(1, 5 - count)) for step in chance.choice(pieces)(chance)]
                   for _ in range(count)]
        program = Program(threads, joined=count - 1 if chance.random() < 0.2 else None)
        # The model has no clock, and of two timeouts the earlier would have to come first.
        if sum(kind.startswith("timed") for code in threads for kind, *_ in code) > 1:
            continue
        expected = outcomes(program, options["multiprocessor"], options["spurious"])
        # Whether the threads that main leaves behind are in a deadlock is not this model's business.
        is_stuck = DEADLOCK in outcomes(program._replace(joined=None))
        if 2 <= len(expected) <= 40 and (not is_stuck or (may_deadlock and program.joined is None)):
            return program, options, expected


def W(variable, value=1):
    return "write", variable, value


def R(variable):
    return "read", variable


# From "x86-TSO: a rigorous and usable programmer's model for x86 multiprocessors" (Sewell and others, CACM 53(7)),
# which numbers Intel's examples as the SDM then did: the threads, the lines of an outcome, and whether x86 allows it.
LITMUS = {
    "SB": ([[W("x"), R("y")], [W("y"), R("x")]], {"t0 0", "t1 0"}, True),
    "amd5_SB_with_fences": ([[W("x"), ("fence",), R("y")], [W("y"), ("fence",), R("x")]], {"t0 0", "t1 0"}, False),
    "8-1_MP": ([[W("x"), W("y")], [R("y"), R("x")]], {"t1 1 0"}, False),
    "8-2_LB": ([[R("x"), W("y")], [R("y"), W("x")]], {"t0 1", "t1 1"}, False),
    "8-4_own_store": ([[W("x"), R("x")], [R("x")]], {"t0 0"}, False),
    "8-5_forwarding": ([[W("x"), R("x"), R("y")], [W("y"), R("y"), R("x")]], {"t0 1 0", "t1 1 0"}, True),
    "8-6_WRC": ([[W("x")], [R("x"), W("y")], [R("y"), R("x")]], {"t1 1", "t2 1 0"}, False),
    "IRIW": ([[W("x")], [W("y")], [R("x"), R("y")], [R("y"), R("x")]], {"t2 1 0", "t3 1 0"}, False),
    "8-9_SB_with_xchg": ([[("swap", "x", 1), R("y")], [("swap", "y", 1), R("x")]], {"t0 0 0", "t1 0 0"}, False),
    "8-10_MP_with_xchg": ([[("swap", "x", 1), W("y")], [R("y"), R("x")]], {"t1 1 0"}, False),
    "n6": ([[W("x"), R("x"), R("y")], [W("y", 2), W("x", 2)]], {"t0 1 0", "x 1"}, True),
    "n5": ([[W("x"), R("x")], [W("x", 2), R("x")]], {"t0 2", "t1 1"}, False),
    "n4b": ([[R("x"), W("x")], [R("x"), W("x", 2)]], {"t0 2", "t1 1"}, False),
}

WAITER = [("lock", "m0"), ("wait", "c"), ("read", "x"), W("x", 0), ("unlock", "m0")]

# Each has an outcome that needs one particular kind of choice.
CHOSEN = {
    "newcomer_before_signalled": [WAITER, [("lock", "m0"), W("x"), ("signal", "c"), ("unlock", "m0"),
                                           ("lock", "m0"), W("x", 2), ("unlock", "m0")]],
    "timeout_then_signal_then_lock": [[("lock", "m0"), ("timedwait", "c"), R("x"), ("unlock", "m0")],
                                      [("signal", "c"), ("lock", "m0"), W("x"), ("unlock", "m0")]],
    "two_sleeps": [[("sleep", "", 1), W("x")], [("sleep", "", 2), R("x")]],
    "signal_wakes_either": [
        [("lock", "m0"), ("post", "s0"), ("wait", "c"), ("add", "a", 1), ("unlock", "m0"), ("signal", "c")],
        [("take", "s0"), ("lock", "m0"), ("send", "queue", 1), ("wait", "c"), ("add", "a", 1), ("unlock", "m0"),
         ("signal", "c")],
        [("receive", "queue"), ("lock", "m0"), ("signal", "c"), ("unlock", "m0")]],
}
ONE_SLEEP = Program([[("sleep", "", 1), R("x")], [W("x")]])


@pytest.fixture(scope="module")
def searched(tmp_path_factory):
    """Builds all of the programs as one. Returns the outcomes of a search, or None if it has had the
    full budget and claims no full coverage."""
    programs = [*(Program(threads) for threads, _, _ in LITMUS.values()), *map(Program, CHOSEN.values()), ONE_SLEEP,
                *(generated(seed)[0] for seed in range(FIRST_SEED, END_OF_SEEDS))]
    scratch = tmp_path_factory.mktemp("model")
    (scratch / "programs.c").write_text(in_c(programs))
    options = Parser("explore", "").read(["-w", str(scratch / "programs.c")])
    image = image_from(options, scratch)

    def outcomes_of(program, strategy="reduced", schedules=MOST_SCHEDULES, **choices):
        options.arguments = [str(programs.index(program))]
        budget = Budget(0, schedules, strategy=strategy, **choices)
        result = search(image.path, settings_from(options, image), budget, lambda _: None)
        if result.finder:
            assert result.finder.latest["schedule"].number("status") == 123
            return {DEADLOCK}
        seen = {frozenset(outcome.lines) for outcome in gather(result, Built.of(options, scratch), False)}
        return seen if result.is_complete or schedules < MOST_SCHEDULES else None

    return outcomes_of


@pytest.mark.parametrize("seed", range(FIRST_SEED, END_OF_SEEDS))
def test_a_generated_program_has_the_model_s_outcomes(searched, seed):
    program, options, expected = generated(seed)
    assert searched(program, **options) == ({DEADLOCK} if DEADLOCK in expected else expected), program


@pytest.mark.quick_if("newcomer_before_signalled")
@pytest.mark.parametrize("name", CHOSEN)
def test_each_kind_of_choice_is_made(searched, name):
    program = Program(CHOSEN[name])
    assert searched(program) == outcomes(program)


def test_the_bounded_search_alone_sees_the_same(searched):
    assert searched(ONE_SLEEP, strategy="bounded", schedules=300) == outcomes(ONE_SLEEP)


def test_a_fair_search_sees_less(searched):
    program = Program(CHOSEN["signal_wakes_either"])
    assert searched(program, fair=True) < outcomes(program)


@pytest.mark.quick_if("SB")
@pytest.mark.parametrize("name", LITMUS)
def test_a_litmus_test_has_its_published_result(searched, name):
    threads, lines, is_allowed = LITMUS[name]
    seen = searched(Program(threads), multiprocessor=True)
    assert seen == outcomes(Program(threads), weak_memory=True)
    assert any(lines <= outcome for outcome in seen) == is_allowed
    assert not any(lines <= outcome for outcome in outcomes(Program(threads)))
