/* What the programs of this folder share. With --marte, main starts as SCHED_FIFO 49. */
#pragma once

#include "../../kernel/programs/check.h"

#include <misc/load.h>

/* A length of time is this many milliseconds, give or take a third of one. */
#define CHECK_MS(ns, ms)                                                                            \
    do {                                                                                            \
        long us_ = (ns) / 1000;                                                                     \
        CHECK(labs(us_ - (ms)*1000L) < 333, "%s: expected %d ms, saw %ld us", #ns, (int)(ms), us_); \
    } while (0)

static inline struct timespec* in_ms(int ms) {
    static struct timespec time;
    time = to_timespec(now(CLOCK_MONOTONIC) + ms * MS);
    return &time;
}

static inline struct timespec* length_ms(int ms) {
    static struct timespec length;
    length = to_timespec(ms * MS);
    return &length;
}

static inline void join(pthread_t thread) { OK(pthread_join(thread, NULL)); }
