"""`tharsis trace` is `tharsis run`, and then a picture."""

import re

import pytest

from harness import output_of, tharsis

RACY = """
    #include <pthread.h>
    #include <stdio.h>
    #include <time.h>
    static void* talk(void* name) {
        for (int line = 0; line < 40; line++) {
            for (volatile int spin = 0; spin < 3000; spin++) {}
            struct timespec now;
            clock_gettime(CLOCK_MONOTONIC, &now);
            printf("%s %ld \\xff\\n", (char*)name, now.tv_nsec);
        }
        return NULL;
    }
    int main(void) {
        pthread_t thread;
        pthread_create(&thread, NULL, talk, "other");
        talk("main");
        pthread_join(thread, NULL);
        fputs("to standard error\\n", stderr);
        printf("%c and no newline", getchar());
        return 7;
    }
    """


@pytest.mark.parametrize("options", [[], ["--events", "16"]])
def test_the_schedule_the_output_and_the_status_are_those_of_run(source, options):
    program = source(RACY)
    ran, traced = (tharsis(*words, "--seed", "5", program, input=b"x", binary=True)
                   for words in (["run"], ["trace", *options]))
    assert ran.returncode == traced.returncode == 7
    assert traced.stdout.startswith(ran.stdout + b"\nprogram: 2 threads")
    assert traced.stderr.endswith(b"to standard error\n")


@pytest.mark.parametrize("ending, status, last", [
    ("pthread_mutex_lock(&lock);", 123, "waits for lock"),
    ("*(volatile int*)0 = 1;", 139, "running"),
    ("abort();", 134, "running"),
    ("for (;;) {}", 124, "running"),
    ("for (;;) sched_yield();", 124, "running"),
], ids=["deadlock", "fault", "abort", "time limit", "time limit with a full ring"])
def test_a_run_that_ends_badly_is_drawn_to_its_end(trace, source, ending, status, last):
    traced = trace("--events", "500", source(f"""
        #include <pthread.h>
        #include <stdlib.h>
        static pthread_mutex_t lock;
        int main(void) {{
            pthread_mutex_lock(&lock);
            {ending}
        }}
        """), endless=status == 124)
    assert traced.status == status
    assert traced.slices("main")[-1][0] == last
    assert traced.slices("lock")[-1][::2] == ("held by main", traced.slices("main")[-1][2])


@pytest.mark.parametrize("name, complaint", [("run.png", "must end in .html, .svg or .json"),
                                             ("missing/run.svg", "there is no folder"),
                                             ("folder.html", "that is a folder")])
def test_a_bad_output_is_refused_before_the_run(tmp_path, name, complaint):
    (tmp_path / "folder.html").mkdir()
    result = tharsis("trace", "hello", "-o", tmp_path / name)
    assert (result.returncode, result.stdout) == (125, "") and complaint in result.stderr


def test_a_failed_build_leaves_an_earlier_output_as_it_was(source, tmp_path):
    earlier = source("last week's", "run.svg")
    assert tharsis("trace", source("not C"), "-o", earlier, "-o", tmp_path / "new.svg").returncode == 125
    assert earlier.read_text() == "last week's" and not (tmp_path / "new.svg").exists()


def test_a_full_disk_is_reported_and_the_text_is_still_shown(tmp_path):
    (tmp_path / "run.svg").symlink_to("/dev/full")
    result = tharsis("trace", "hello", "-o", tmp_path / "run.svg")
    assert result.returncode == 125 and "run.svg: No space left" in result.stderr and "turnaround" in result.stdout


def test_the_release_kernel_is_refused_as_an_option_and_as_an_image(source, tmp_path):
    output_of("cc", "--release", source("int main(void) { return 3; }"), "-o", tmp_path / "image")
    for words in (["--release", "hello"], [tmp_path / "image"]):
        result = tharsis("trace", *words)
        assert (result.returncode, result.stdout) == (125, "") and "records no events" in result.stderr


BUSY = ["b=inherit", "seats=0", "keeper:F5:+c @40 -c", "patient:F35:@3 +c -c", "late:F40:P",
        "one:R10:" + " ".join(["+a w0.3 +b s0.2 -b -a"] * 12) + " V", "two:R10:" + " ".join(["+a w0.4 -a s0.1"] * 12),
        "three:F20:" + " ".join(["s0.5 +b w0.1 -b"] * 12)]


def test_an_overflow_says_what_is_missing_and_its_advice_works(script, tmp_path):
    files = [tmp_path / "run.html", tmp_path / "run.svg"]
    traced = script(*BUSY, options=["--events", "100", "-o", files[0], "-o", files[1]])
    missing, total, wanted = map(int, re.search(r"first (\d+) of (\d+) events are missing.* --events (\d+)",
                                                " ".join(traced.text.split())).groups())
    assert total - missing == 100
    for text in (traced.json["otherData"]["notes"][0], *(file.read_text() for file in files)):
        assert f"first {missing} of {total} events are missing" in text
    whole = script(*BUSY, options=["--events", wanted])
    assert "missing" not in whole.text and f" {total} events" in " ".join(whole.text.split())


def test_what_is_left_after_an_overflow_is_drawn_as_in_the_whole_trace(script):
    def states(traced, since):
        """What a thread waits for when the trace begins cannot always be known, but that it waits can."""
        return sorted((item["tid"], item["cat"] if item["cat"] in ("running", "ready") else "waits",
                       max(start, since), end)
                      for item in traced.items if item["ph"] == "X" and item["pid"] == 1
                      for start, end in [(round(item["ts"] * 1000), round((item["ts"] + item["dur"]) * 1000))]
                      if end > since)

    whole = script(*BUSY)  # and the size of the ring must not change the schedule by a nanosecond
    for size in (40, 101, 150, 203, 260, 333):
        part = script(*BUSY, options=["--events", size])
        since = round(min(item["ts"] for item in part.items if item["cat"] == "event") * 1000) + 20_000
        assert states(part, since) == states(whole, since)
        # The keeper locks it early, and the other waits for it from early on.
        assert sorted(end for *_, end in part.slices("c")) == sorted(end for *_, end in whole.slices("c"))


def test_an_address_that_is_reused_has_the_name_of_each_of_its_mutexes(trace, source):
    traced = trace(source("""
        #include <pthread.h>
        #include <stdlib.h>
        int main(void) {
            pthread_mutex_t* mutex = malloc(sizeof *mutex);
            pthread_mutex_init(mutex, NULL);
            pthread_mutex_lock(mutex), pthread_mutex_unlock(mutex), pthread_mutex_destroy(mutex);
            pthread_mutex_init(mutex, NULL);
            pthread_mutex_lock(mutex), pthread_mutex_unlock(mutex);
        }
        """))
    assert list(traced.table("Mutex")) == ["mutex(program.c:5)", "mutex(program.c:7)"]
    assert [(item["args"]["what"], item["args"]["where"]) for item in traced.items if item["name"] == "mutex_locked"] \
        == [("main locks mutex(program.c:5)", "program.c:6"), ("main locks mutex(program.c:7)", "program.c:8")]
