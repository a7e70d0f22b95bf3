"""What the tests of `tharsis explore` share."""

import re
from pathlib import Path

from harness import tharsis

PROGRAMS = Path(__file__).parent / "programs"

LOST_UPDATE = """\
#include <assert.h>
#include <pthread.h>
#include <stdio.h>

int count;

void* add(void* unused) {
    count++;
    return unused;
}

int main(void) {
    pthread_t a, b;
    pthread_create(&a, NULL, add, NULL);
    pthread_create(&b, NULL, add, NULL);
    pthread_join(a, NULL);
    pthread_join(b, NULL);
    printf("count is %d\\n", count);
    assert(count == 2);
}
"""


def cases(verdict, *files):
    """(file, case) for each CASE whose name starts with the verdict."""
    return [(file, name) for file in files
            for name in re.findall(rf"^ *CASE\(({verdict}_\w+)\)", (PROGRAMS / file).read_text(), re.MULTILINE)]


def explore(*words, schedules=300, **options):
    return tharsis("explore", "--schedules", schedules, *words, **options)


def assert_cleared(result, may_cut_short=0):
    """Nothing failed, and that means something: the schedules ran to the program's end, but for so many."""
    assert result.returncode == 0, result.stdout + result.stderr
    assert re.match(r"no failure in [1-9]", result.stdout), result.stdout
    cut_short = re.search(r"Cut short: (\S+)", result.stdout)
    assert not cut_short or int(cut_short[1].replace(",", "")) <= may_cut_short, result.stdout


def token_in(result):
    assert result.returncode == 1, result.stdout + result.stderr
    assert "did not fail" not in result.stdout, "the replay from a fresh boot passed"
    return re.search(r"--schedule (t2-\w+)", result.stdout)[1]
