/* What the exercises' checks share. Include it first.
 *
 * A check goes through its rules one by one, with real-time priorities, so that it knows which thread runs
 * when. Some have a second part, in which ordinary threads contend while `tharsis explore` takes their turns.
 */
#pragma once

#include "../realtime/realtime.h"

#include <semaphore.h>
#include <stdarg.h>
#include <stdbool.h>

enum { LEAST_URGENT = 1, LOW = 10, MEDIUM = 20, HIGH = 30, WATCHDOG = 95 };

/* Says which rule is tried next. If the program fails or deadlocks, the last one printed is the broken one.
 */
static inline void rule(const char* text) {
    printf("rule: %s\n", text);
    fflush(stdout);
}

__attribute__((format(printf, 2, 3))) static inline void expect(bool holds, const char* complaint, ...) {
    if (holds)
        return;
    va_list values;
    va_start(values, complaint);
    printf("wrong: ");
    vprintf(complaint, values);
    printf("\n");
    va_end(values);
    exit(1);
}

/* It sleeps on the clock of CPU time, which stands still in a deadlock, so the kernel still reports those. */
static inline void* watchdog(void* unused) {
    struct timespec limit = to_timespec(500);
    clock_nanosleep(CLOCK_PROCESS_CPUTIME_ID, 0, &limit, NULL);
    expect(false, "a thread keeps the CPU busy. One that has to wait must sleep, and not spin.");
    return unused;
}

static inline void run_at(int priority) {
    struct sched_param parameters = {.sched_priority = priority};
    check(pthread_setschedparam(pthread_self(), SCHED_FIFO, &parameters), "change priority");
}

/* From here on main is the least urgent thread. So whenever it runs, all the others have blocked or ended. */
static inline void begin_rules(void) {
    run_at(LEAST_URGENT);
    start_thread("watchdog", SCHED_FIFO, WATCHDOG, watchdog, NULL);
}

static inline int end_rules(void) {
    printf("Every rule holds.\n");
    return 0;
}

/* For `contend`: a time-shared thread, which may lose the CPU at any moment. */
static inline pthread_t start_contender(const char* name, void* (*body)(void*), void* argument) {
    return start_thread(name, SCHED_OTHER, 0, body, argument);
}

static inline void join_all(const pthread_t* threads, int count) {
    for (int i = 0; i < count; i++)
        pthread_join(threads[i], NULL);
}

static inline bool asked_to_contend(int argc, char** argv) {
    return argc > 1 && strcmp(argv[1], "contend") == 0;
}
