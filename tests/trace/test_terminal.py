"""The timeline and the tables, as text."""

import re
import subprocess

import pytest

from harness import PATIENCE, ROOT, Terminal
from tharsis.trace.wording import width_of

ASCII = {"LC_ALL": "C"}
INVERSION = ["low:F10:@0 +a w20 -a", "medium:F20:@6 w30", "high:F30:@5 +a w10 -a"]


def rows_of(traced, name):
    """A thread's row of the timeline and the lines under it, without their margin."""
    lines = traced.text.splitlines()
    margin = next(line for line in lines if re.fullmatch(r" +[-+~]{9,}", line)).count(" ")
    first = next(index for index, line in enumerate(lines) if line.startswith(f"{name} "))
    last = next(index for index in range(first + 1, len(lines)) if not lines[index].startswith(" "))
    return {line[:margin].split()[0] if line[:margin].strip() else "mark": line[margin:] for line in lines[first:last]}


@pytest.mark.quick
def test_a_row_shows_each_state_for_as_long_as_it_lasted(script):
    traced = script(*INVERSION, env=ASCII)
    column = float(re.search(r"a column is (\d+) us", traced.text)[1]) / 1000
    high, low = rows_of(traced, "high"), rows_of(traced, "low")
    asleep, blocked, running = re.fullmatch(r"(\|\.+)(.x? a x+)(#+)", high["high"]).groups()
    assert [len(part) * column for part in (asleep, blocked, running)] == pytest.approx([7, 45, 10], abs=1.5)
    assert len(re.search(":+", low["low"])[0]) * column == pytest.approx(30, abs=1.5)
    assert re.fullmatch(r" += a =+", low["holds"]) and len(low["holds"]) * column == pytest.approx(52, abs=1.5)
    assert high["mark"].index("!") == pytest.approx(low["low"].index(":"), abs=1)


def test_a_raised_priority_is_shown_while_it_lasts(script):
    traced = script("a=inherit", *INVERSION, env=ASCII)
    low, high = rows_of(traced, "low"), rows_of(traced, "high")
    assert re.fullmatch(r" +\^ 30 \^+", low["raised"])
    assert len(low["raised"]) == pytest.approx(high["high"].rindex("x") + 1, abs=1)
    assert "raised" not in high


def test_a_name_that_does_not_fit_its_bar_gets_a_key(script):
    traced = script("seats=0", "taker:F20:@0 P w60", "giver:F10:@2 V", env=ASCII)
    key = re.search(r"(\w) is seats", traced.text)[1]
    assert f"-{key}" in rows_of(traced, "taker")["taker"]


def test_a_name_that_fits_its_bar_or_the_gap_after_it_is_written_out(script):
    traced = script("seats=0", "taker:F20:@0 P +a w0.1 -a w86", "giver:F10:@5.6 V", env=ASCII)
    assert "seats#" in rows_of(traced, "taker")["taker"] and "a" in rows_of(traced, "taker")["holds"]
    assert not re.search(r"\b[A-Z] is ", traced.text)


@pytest.mark.parametrize("ceiling", [20, 21])
def test_a_thread_that_drops_below_the_ceiling_that_it_holds_is_raised(script, ceiling):
    rows = rows_of(script(f"a=ceiling{ceiling}", "worker:F20:+a p10 w5 -a w5", env=ASCII), "worker")
    assert f"^ {ceiling} ^" in rows["raised"] and len(rows["raised"]) == pytest.approx(len(rows["holds"]), abs=1)


def test_releases_deadlines_and_misses_are_marked_where_they_fall(script):
    traced = script("task:F10:@0 w2 @20 w8 @40 w2 @60", "filler:F1:w45",
                    options=["--task", "task:deadline=5ms"], env=ASCII)
    column = float(re.search(r"a column is (\d+) us", traced.text)[1]) / 1000
    marks = [(mark[0], mark.start() * column) for mark in re.finditer(r"\S", rows_of(traced, "task")["jobs"])]
    assert marks == [(mark, pytest.approx(time, abs=1)) for mark, time in zip("^v^X^v", [2, 7, 22, 27, 42, 47])]


def test_a_tiny_share_of_the_cpu_is_not_drawn_as_an_eighth(script):
    traced = script("ticker:F20:" + " ".join(f"@{10 * time}" for time in range(400)), env=ASCII)
    assert set(rows_of(traced, "ticker")["ticker"]) == {"_"} and "_ under a sixteenth" in traced.text


def test_the_thread_table_agrees_with_the_schedule(script):
    traced = script(*INVERSION)
    table = traced.table("Threads")
    assert table["high"] == pytest.approx({"CPU": 10, "waiting": 0, "blocked": 45, "asleep": 7, "held back": 45,
                                           "first turn": 0, "turnaround": 62}, abs=0.7)
    assert table["low"]["waiting"] == pytest.approx(40, abs=0.9) and table["low"]["held back"] == 0
    for row in (table["low"], table["medium"], table["high"]):
        assert row["CPU"] + row["waiting"] + row["blocked"] + row["asleep"] == pytest.approx(row["turnaround"], 1e-3)
    assert table["main"]["turnaround"] == "-"


def test_cpu_time_agrees_with_the_threads_own_clock(script):
    # It prints its clock twice, so that what a first printf costs is not after the reading.
    traced = script("napper:F20:t " + "s0.1 w0.02 " * 400 + "t", "hog:F10:w100")
    assert 0 < traced.table("Threads")["napper"]["CPU"] - float(traced.text.split()[1]) < 1


def test_a_thread_that_runs_too_often_to_draw_shows_its_share_of_the_cpu(script):
    traced = script("ticker:F20:" + " ".join(f"@{time} +a w0.2 -a" for time in range(400)), env=ASCII)
    ticker = rows_of(traced, "ticker")
    assert ticker["ticker"].count("2") > 70 and "holds" not in ticker and "1 to 7 eighths of the CPU" in traced.text


def test_the_first_turn_is_counted_from_creation(script):
    assert script("first:F20:w8", "second:F10:w1").table("Threads")["second"]["first turn"] == pytest.approx(8, 0.04)


def test_contention_is_counted_for_each_mutex(script):
    table = script("b=inherit", "owner:F10:@0 +a w10 -a +b -b", "one:F20:@2 +a -a", "two:F30:@6 +a -a").table("Mutex")
    assert list(table) == ["a", "b"]
    assert table["a"] == pytest.approx({"protocol": "none", "locks": 3, "contended": 2, "total wait": 12,
                                        "max wait": 8, "max hold": 10}, abs=0.4)
    assert (table["b"]["protocol"], table["b"]["locks"], table["b"]["contended"]) == ("inherit", 1, 0)


def test_waiting_behind_a_woken_thread_is_contention_and_passing_through_a_free_mutex_is_not(script):
    table = script("one:F10:@0 +a s2 -a +a -a", "two:F10:@1 +a -a", "three:F20:+b cb -b", "four:F5:@9 n").table("Mutex")
    assert (table["a"]["contended"], table["b"]["contended"]) == (2, 0)


def test_a_signalled_waiter_moves_from_the_condition_to_the_mutex_without_running(script):
    slices = script("waiter:F20:+a ca -a", "teller:F10:@3 +a n w7 -a").slices("waiter")
    assert [name for name, _, _ in slices] == ["ready", "running", "waits for news", "waits for a", "ready", "running"]
    assert slices[3][2] - slices[3][1] == pytest.approx(7e6, abs=1e5)


def test_long_idle_stretches_do_not_crush_the_rest(script):
    traced = script("worker:F10:w5 s2000 w5 s9000 w5", env=ASCII)
    assert [len(bar) > 20 for bar in re.findall("#+", rows_of(traced, "worker")["worker"])] == [True] * 3
    assert "Idle for 2.00 s and 9.00 s." in traced.text


def test_ordinary_idle_time_is_drawn_to_scale(script):
    traced = script("worker:F10:w5 s5 w5 s5 w5", env=ASCII)
    lengths = [len(bar) for bar in re.findall(r"#+|\.+", rows_of(traced, "worker")["worker"])]
    assert len(lengths) == 5 and max(lengths) - min(lengths) <= 1


@pytest.mark.parametrize("width", [30, 47, 80, 200])
def test_everything_fits_the_width(script, width):
    threads = ["a-very-long-one:F10:@0 +a w20 -a", "工作线程:F20:@6 w30", "high:F30:@5 +a -a @70 @80 @90"]
    traced = script(*threads, options=["--events", "60"], env={"COLUMNS": str(width)})
    assert max(map(width_of, traced.text.splitlines())) == width
    assert "unbounded priority inversion:" in traced.text and "turnaround" in traced.text


def test_a_locale_that_is_not_unicode_gets_ascii(script):
    text = script("naïve:F10:w1 s900 w1", env=ASCII).text
    assert text.isascii() and r"na\xefve" in text


@pytest.mark.parametrize("variable, value, coloured", [("TERM", "xterm", True), ("NO_COLOR", "1", False),
                                                       ("TERM", "dumb", False)])
def test_colour_is_for_a_terminal_that_wants_it(script_image, monkeypatch, variable, value, coloured):
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv(variable, value)
    with Terminal("trace", script_image, "--", "worker:F10:w1") as terminal:
        assert terminal.wait() == 0
    assert "turnaround" in terminal.screen and ("\033" in terminal.screen) == coloured


def test_hundreds_of_threads_have_a_row_each_and_thousands_say_what_is_left_out(script):
    threads = [f"t{number}:O0:+a w0.01 -a" for number in range(600)]
    traced = script(*threads[:300], options=["--brief"])
    assert len(re.findall(r"^t\d+ +OTHER", traced.text, re.MULTILINE)) == 300
    traced = script(*threads)
    assert "Not shown: 101 more threads" in traced.text and "t599" in traced.tracks


def make(*words):
    return subprocess.run(["make", "--no-print-directory", *words], cwd=ROOT, stdin=subprocess.DEVNULL, check=True,
                          capture_output=True, text=True, timeout=PATIENCE).stdout


@pytest.mark.quick
def test_make_run_draws_the_three_protocols_and_with_an_app_only_runs_it(monkeypatch):
    for inherited in ("APP", "MAKEFLAGS"):  # `make test` passes its own on
        monkeypatch.delenv(inherited, raising=False)
    monkeypatch.setenv("INSTALL_PACKAGES", "no")
    tour = make("run")
    times = re.findall(r"^(\w+) +high was blocked for ([\d.]+) ms", tour, re.MULTILINE)
    assert {name: float(time) for name, time in times} == pytest.approx({"none": 50, "inherit": 15, "ceiling": 10},
                                                                        abs=0.5)
    assert len(re.findall(r"^medium +FIFO 20 ", tour, re.MULTILINE)) == 3
    assert tour.count("unbounded priority inversion") == 1
    assert "FIFO" not in make("run", "APP=priority_inversion")
