/* How costs grow with the number of threads. docs/maintainers/performance.md explains the rows. */
#pragma once

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define MUST(condition)                                                             \
    do {                                                                            \
        if (!(condition)) {                                                         \
            fprintf(stderr, "%s:%d: not so: %s\n", __FILE__, __LINE__, #condition); \
            exit(1);                                                                \
        }                                                                           \
    } while (0)

enum { MOST_THREADS = 1000, MAIN_PRIORITY = 50, URGENT = 90, BILLION = 1000000000 };

/* ---- meters.c ---- */

/* A round calls these around the operation, so what comes before and after is not measured. */
void begin(void);
void end(void);

/* In place of begin(), for what a timer sets off: the instructions count from this time. */
void begin_at(struct timespec time);

/* Prints the group, the name, the count, the instructions of a round, and its longest stretch with interrupts
 * off. Each is the worst of a few rounds. */
void measure(const char* group, const char* name, int count, void (*round)(void));

/* ---- main.c ---- */

pthread_t start_thread(int policy, int priority, void* (*body)(void*), void* argument);
void dismiss(const pthread_t* threads, int count); /* cancels and joins them */
void init_mutex(pthread_mutex_t* mutex, int protocol);
struct timespec from_now(long long nanoseconds);

/* ---- The two sets of rows ---- */

void measure_among_bystanders(int count);
void measure_with_participants(int count);
