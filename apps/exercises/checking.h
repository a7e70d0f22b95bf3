/* What the exercises' checks share. Include it first, and in one source file.
 *
 * A check goes through its rules one by one, with real-time priorities, so that it knows which thread runs
 * when. Some have a second part, in which ordinary threads contend while `tharsis explore` takes their turns.
 * Each part ends with `return end_rules()`. A program that ends in any other way has failed.
 */
#pragma once

#include "../realtime/realtime.h"

#include <reent.h>
#include <semaphore.h>
#include <stdarg.h>
#include <stdbool.h>
#include <unistd.h>

enum { LEAST_URGENT = 1, LOW = 10, MEDIUM = 20, HIGH = 30, WATCHDOG = 95 };

/* An answer can print anything, so `tharsis mark` believes only the lines that have this key. It is new for
 * each run, and comes on standard input before the answer starts. */
static char marking_key[17];
static bool check_is_over;

/* Keeps a function's own accesses out of a search, and out of the story of a failure. */
#define UNWATCHED __attribute__((no_sanitize("thread")))

/* It goes round printf's buffer, and round write(), which an answer may have taken as a variable's name. */
static inline void tell(const char* kind, const char* text) {
    char line[400];
    int length =
        snprintf(line, sizeof line, "%s%s%s: %.300s\n", marking_key, *marking_key ? " " : "", kind, text);
    fflush(stdout);
    _write_r(_REENT, STDOUT_FILENO, line, length);
}

/* Says which rule is tried next. If the program fails or deadlocks, the last one told is the broken one. */
static inline void rule(const char* text) { tell("rule", text); }

/* The complaint is a format for printf, of one line. */
UNWATCHED __attribute__((format(printf, 2, 3))) static inline void expect(bool holds, const char* complaint,
                                                                          ...) {
    if (holds)
        return;
    char text[300];
    va_list values;
    va_start(values, complaint);
    vsnprintf(text, sizeof text, complaint, values);
    va_end(values);
    check_is_over = true;
    tell("wrong", text);
    exit(1);
}

UNWATCHED static inline int end_rules(void) {
    check_is_over = true;
    if (*marking_key)
        tell("end", "every rule holds");
    return 0;
}

/* A search goes by the exit status alone, so an answer must not get to choose that. Here, unlike in standard
 * C, a function that exit() runs may call exit() again. */
UNWATCHED static inline void require_the_end(void) {
    expect(check_is_over, "the program ended before the check did");
}

void _exit(int status) { exit(status); }

__attribute__((constructor(101))) static void before_the_answer(void) {
#ifdef MARKING
    setvbuf(stdin, NULL, _IONBF, 0);
    fread(marking_key, 1, sizeof marking_key - 1, stdin);
#endif
    atexit(require_the_end);
}

/* FORBID(sem_wait); takes the place of a function that the exercise is to do without. */
#define FORBID(name)                                                                                         \
    static void forbidden_##name(void) { expect(false, "it calls " #name "(), which is not allowed here"); } \
    void in_place_of_##name(void) __asm__(#name) __attribute__((alias("forbidden_" #name)))

/* What the watchdog says after half a second of CPU time. A check may give advice that fits it better. */
static const char* if_busy = "a thread keeps the CPU busy. One that has to wait must sleep until it is "
                             "woken, and not spin or keep looking.";

/* It sleeps on the clock of CPU time, which stands still in a deadlock, so the kernel still reports those. */
static inline void* watchdog(void* unused) {
    struct timespec limit = to_timespec(500);
    clock_nanosleep(CLOCK_PROCESS_CPUTIME_ID, 0, &limit, NULL);
    expect(false, "%s", if_busy);
    return unused;
}

static inline void run_at(int priority) {
    struct sched_param parameters = {.sched_priority = priority};
    check(pthread_setschedparam(pthread_self(), SCHED_FIFO, &parameters), "change priority");
}

/* From here on main is the least urgent thread. So whenever it runs, all the others have blocked or ended. */
static inline void begin_rules(void) {
    run_at(LEAST_URGENT);
    pthread_detach(start_thread("watchdog", SCHED_FIFO, WATCHDOG, watchdog, NULL));
}

/* For a search: a time-shared thread, which may lose the CPU at any moment. */
static inline pthread_t start_contender(const char* name, void* (*body)(void*), void* argument) {
    return start_thread(name, SCHED_OTHER, 0, body, argument);
}

static inline void join_all(const pthread_t* threads, int count) {
    for (int i = 0; i < count; i++)
        pthread_join(threads[i], NULL);
}

/* Whether this is the stage that exercise.toml gives that argument. */
static inline bool is_stage(const char* name, int argc, char** argv) {
    return argc > 1 && strcmp(argv[1], name) == 0;
}
