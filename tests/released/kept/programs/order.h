/* Records the order in which threads pass their marks. A program fails if they took many turns, so a schedule that
 * breaks it has many decisions, and its output shows where each of them fell. */
#pragma once

#include <pthread.h>
#include <stdio.h>
#include <time.h>

static char order[400];
static int marks;

static inline void mark(long thread) {
    order[__atomic_fetch_add(&marks, 1, __ATOMIC_RELAXED)] = (char)('a' + thread);
}

/* Runs so many threads, with the arguments 0, 1 and so on, and waits for them. */
static inline void together(int count, void* (*body)(void*)) {
    pthread_t threads[8];
    for (long index = 0; index < count; index++)
        pthread_create(&threads[index], NULL, body, (void*)index);
    for (int index = 0; index < count; index++)
        pthread_join(threads[index], NULL);
}

static inline struct timespec in_microseconds(long count) {
    struct timespec time;
    clock_gettime(CLOCK_REALTIME, &time);
    time.tv_nsec += count * 1000;
    return time;
}

/* Prints the order, and returns the exit status. */
static inline int verdict(int too_many_turns) {
    int turns = 0;
    for (int index = 0; index < marks; index++)
        turns += index == 0 || order[index] != order[index - 1];
    printf("%s\n", order);
    return turns >= too_many_turns ? turns : 0;
}
