"""What the reports, `trace` and `explore` make of an application's scheduler."""

import re
from pathlib import Path

import pytest

from harness import ROOT, output_of, tharsis
from tharsis.explain import decisions

PROGRAMS = Path(__file__).parent / "programs"
LEFT = "scheduler has left worker suspended"


@pytest.mark.quick
@pytest.mark.parametrize("name", ["Callback", "Stage", "Action", "Refusal"])
def test_an_enumeration_matches_its_header(name):
    header = (ROOT / "libposix/appsched/protocol.h").read_text()
    body = re.search(rf"enum class {name} : \w+ \{{([^}}]*)\}}", header)[1]
    assert [(member.value, member.name) for member in getattr(decisions, name)] == list(
        enumerate(re.findall(r"\w+", body)))


@pytest.fixture(scope="module")
def stranding(tmp_path_factory):
    image = tmp_path_factory.mktemp("stranding") / "image"
    output_of("cc", "-g", "--marte", PROGRAMS / "stranding.c", "-o", image)
    return image


def report_of(*words, status=123, **options):
    result = tharsis(*words, **options)
    assert result.returncode == status, result.stdout + result.stderr
    return " ".join((result.stdout + result.stderr).split())


@pytest.mark.parametrize("name, headline, cause", [
    ("no_verdict", "scheduler never answered main", "neither accepted nor rejected"),
    ("activated_first", "scheduler never answered main", "failed, as that thread has not been accepted"),
    ("only_accepted", LEFT, "and never activated it"),
    ("no_thread_ready", LEFT, "its thread_ready is null"),
    ("empty_thread_ready", LEFT, "without activating worker"),
    ("suspended", LEFT, "is suspended by its scheduler at stranding.c:30"),
    ("failed_action", LEFT, "its attempt to suspend main, which failed, as that thread is not one of its own"),
    ("waits_in_callback", "scheduler waits inside a callback", "waits for ledger at stranding.c:23"),
    ("innocent", "worker waits for a post that nobody can send", "Nobody has ever posted never"),
], ids=lambda value: value.split()[0])
def test_a_scheduler_is_named_as_the_cause_only_if_it_strands_a_thread(stranding, name, headline, cause):
    report = report_of("run", stranding, "--", name)
    assert report.startswith(f"tharsis: deadlock: {headline}") and cause in report


def test_the_release_build_blames_the_scheduler_too():
    report = report_of("run", "--release", "--marte", PROGRAMS / "stranding.c", "--", "suspended")
    assert "deadlock: a scheduler has left worker suspended" in report


def test_so_does_the_report_at_the_time_limit(stranding):
    report = report_of("run", stranding, "--", "no_thread_ready", "busy", status=124, endless=True)
    assert "has left worker suspended for over half of the run" in report and "its thread_ready is null" in report


def test_a_trace_tells_what_the_scheduler_decided(stranding, tmp_path):
    report = report_of("trace", "-o", tmp_path / "page.html", stranding, "--", "failed_action")
    assert "worker APP 10" in report
    assert "scheduler was called 2 times, and decided on 1 admission and 1 activation." in report
    assert "it could not suspend main, as that thread is not one of its own" in report
    assert "worker is accepted by scheduler" in (tmp_path / "page.html").read_text()


TAKING_TURNS = """
    #include "scheduling.h"
    #include <assert.h>
    static int count;
    static void count_call(void* data, pthread_t thread, int code, actions_t* actions) {
        count++;
        posix_appsched_actions_addactivateurg(actions, thread, 1);
    }
    static void* take_turns(void* name) {
        for (int turn = 0; turn < 2; turn++) {
            note(name);
            count++;
            posix_appsched_invoke_scheduler(0);
        }
        return NULL;
    }
    int main(void) {
        use_scheduler((callbacks_t){.new_thread = admit, .explicit_call = count_call});
        pthread_t last = start(1, take_turns, "b");
        join(start(2, take_turns, "a"));
        join(last);
        assert(count == 8 && strcmp(order, "a b a b") == 0);
    }
"""


def test_a_search_follows_the_schedulers_order(source):
    options = ["explore", "--marte", "--schedules", 200, "-I", PROGRAMS]
    output_of(*options, source(TAKING_TURNS))
    assert "failed assertion" in report_of(*options, source(TAKING_TURNS.replace("a b a b", "b a b a")), status=1)
    assert LEFT in report_of(*options, PROGRAMS / "stranding.c", "--", "empty_thread_ready", status=1)


def test_a_call_orders_a_thread_and_its_scheduler_but_a_notification_does_not(source):
    text = """
        #include "scheduling.h"
        static int shared;
        static void on_new(void* data, pthread_t thread, actions_t* actions) {
            shared++;
            admit(data, thread, actions);
            posix_appsched_actions_addthreadnotification(actions, thread, in_ms(1));
        }
        static void on_call(void* data, pthread_t thread, int code, actions_t* actions) { shared++; }
        static void on_time(void* data, pthread_t thread, actions_t* actions) { EXTRA; }
        static void* body(void* unused) {
            shared++;
            posix_appsched_invoke_scheduler(0);
            shared++;
            eat(0.002);
            return NULL;
        }
        int main(void) {
            use_scheduler((callbacks_t){.new_thread = on_new, .explicit_call = on_call,
                                        .notification_for_thread = on_time});
            shared++;
            join(start(1, body, NULL));
        }
    """
    options = ["run", "--marte", "--races", "-I", PROGRAMS, source(text)]
    assert tharsis(*options, "-DEXTRA=").stderr.count("data race") == 0
    assert re.search(r"data race.* shared", tharsis(*options, "-DEXTRA=shared++").stderr)


def test_the_clock_moves_for_a_handler_that_waits_for_it_in_a_search(source):
    output_of("explore", "--marte", "--schedules", 5, "-I", PROGRAMS, source("""
        #include "cases.h"
        #include <timed_handlers.h>
        static sem_t done;
        static void tick(void* area, marte_timed_handler_t* self) {
            for (int64_t end = now(CLOCK_MONOTONIC) + 5 * MS; now(CLOCK_MONOTONIC) < end;) {}
            sem_post(&done);
        }
        int main(void) {
            marte_timed_handler_t handler;
            int64_t start = now(CLOCK_MONOTONIC);
            sem_init(&done, 0, 0);
            marte_timed_handler_init(&handler, CLOCK_MONOTONIC, tick, NULL, 0);
            marte_timed_handler_set(&handler, 0, length_ms(1));
            sem_wait(&done);
            CHECK_MS(now(CLOCK_MONOTONIC) - start, 6);
        }
    """))
