"""The search also follows what the compiler does not instrument, or says that it cannot."""

import functools

import pytest
from explore.exploring import PROGRAMS, assert_cleared, cases, explore, token_in

from tharsis.explore.search import Budget, search
from tharsis.options import Parser, image_from, settings_from

BY_VALUE = """\
#include <assert.h>
#include <pthread.h>
typedef struct { int x, y, z; } Point;
Point point, *pointer = &point;
pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
Point moved(Point from) { assert(from.x == from.y); from.x++; from.y++; return from; }
void* move(void* unused) {
    STATEMENTS
    return unused;
}
int main(void) {
    pthread_t thread;
    pthread_create(&thread, NULL, move, NULL);
    pthread_mutex_lock(&mutex); point.x++; point.y++; pthread_mutex_unlock(&mutex);
    pthread_join(thread, NULL);
}
"""


@pytest.fixture(scope="module")
def status_of(tmp_path_factory):
    """Searches a case of objects.cpp, which is built once for each standard. Gives 0 if nothing fails."""
    @functools.cache
    def built(standard):
        options = Parser("explore", "").read([f"-std={standard}", str(PROGRAMS / "objects.cpp")])
        return options, image_from(options, tmp_path_factory.mktemp("objects"))

    def status(case, standard="c++20"):
        options, image = built(standard)
        options.arguments = [case]
        finder = search(image.path, settings_from(options, image), Budget(0, 100), lambda _: None).finder
        return finder.latest["schedule"].number("status") if finder else 0

    return status


@pytest.mark.parametrize("case", [case for verdict in ("right", "wrong") for _, case in cases(verdict, "objects.cpp")])
def test_the_objects_of_the_cxx_library(status_of, case):
    assert status_of(case) == (134 if case.startswith("wrong") else 0)


def test_a_string_is_followed_before_cxx20_too(status_of):
    assert status_of("wrong_string_is_shared", "c++11") == 134


@pytest.mark.parametrize("statements", ["moved(point);", "moved(*pointer);"])
def test_a_race_on_a_structure_that_is_passed_by_value_is_found(source, statements):
    token_in(explore(source(BY_VALUE.replace("STATEMENTS", statements))))


@pytest.mark.parametrize("statements, is_seen", [("point = moved(point);", False),
                                                 ("Point own = point; own = moved(own);", True)])
def test_a_verdict_names_the_copy_that_it_could_not_see(source, statements, is_seen):
    guarded = f"pthread_mutex_lock(&mutex); {statements} pthread_mutex_unlock(&mutex);"
    result = explore(source(BY_VALUE.replace("STATEMENTS", guarded)), schedules=1000)
    assert_cleared(result)
    assert "policies permit" in result.stdout
    assert ("Not seen" not in result.stdout) == is_seen and ("program.c:8" not in result.stdout) == is_seen
