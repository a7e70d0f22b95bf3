/* Runs the rover's tasks, and stands in for its machinery. The check uses its own copy of this file.
 * Times are in microseconds. */
#define _GNU_SOURCE
#include <pthread.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <time.h>

#include "rover.h"

struct map {
    int changes;
    bool changing;
    int copied_in_job; /* of `plan`, counted from 1 */
};

static struct map maps[2];
struct map* const shared_map = &maps[0];
struct map* const spare_map = &maps[1];

static struct periodic {
    const char* name;
    void (*job)(void);
    long period, deadline, first_release;
    long worst_response;
    int jobs, duties_done;
} tasks[TASKS] = {
    [SENSE] = {"sense", sense_job, 20000, 4000},
    [STEER] = {"steer", steer_job, 10000, 10000},
    [PLAN] = {"plan", plan_job, 50000, 50000},
};

static long long start_time, end_time;
static const char* mishap; /* a misuse of the machinery, if there has been one */

static long long microseconds(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return time.tv_sec * 1000000LL + time.tv_nsec / 1000;
}

static void compute(long length) {
    for (long long end = microseconds(CLOCK_THREAD_CPUTIME_ID) + length;
         microseconds(CLOCK_THREAD_CPUTIME_ID) < end;)
        for (volatile int count = 0; count < 20; count++) {
        }
}

static void read_map(const struct map* map, long length) {
    int changes = map->changes;
    compute(length);
    if (map->changing || map->changes != changes)
        mishap = "a map changed while it was being read";
}

void update_map(struct map* map) {
    map->changing = true;
    compute(1000);
    map->changes++;
    map->changing = false;
    tasks[SENSE].duties_done += map == shared_map;
}

void turn_wheels(void) {
    compute(4000);
    tasks[STEER].duties_done++;
}

void copy_map(struct map* to, const struct map* from) {
    read_map(from, 2000);
    to->changes++;
    to->copied_in_job = from == shared_map ? tasks[PLAN].jobs : 0;
}

void find_route(const struct map* map) {
    if (map != shared_map && map->copied_in_job != tasks[PLAN].jobs)
        mishap = "a route was found on a copy that this job had not made";
    read_map(map, 12000);
    tasks[PLAN].duties_done++;
}

static void* release_jobs(void* argument) {
    struct periodic* task = argument;
    for (long long release = start_time + task->first_release; release < end_time; release += task->period) {
        struct timespec time = {.tv_sec = release / 1000000, .tv_nsec = release % 1000000 * 1000};
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL);
        int duties_before = task->duties_done;
        task->jobs++;
        task->job();
        if (task->duties_done != duties_before + 1)
            mishap = "a job did not do what it must, once";
        long response = microseconds(CLOCK_MONOTONIC) - release;
        task->worst_response = response > task->worst_response ? response : task->worst_response;
    }
    return NULL;
}

static void drive(long length) {
    pthread_t threads[TASKS];
    start_time = microseconds(CLOCK_MONOTONIC) + 2000;
    end_time = start_time + length;
    for (int i = 0; i < TASKS; i++) {
        pthread_attr_t attributes;
        pthread_attr_init(&attributes);
        pthread_attr_setinheritsched(&attributes, PTHREAD_EXPLICIT_SCHED);
        pthread_attr_setschedpolicy(&attributes, SCHED_FIFO);
        pthread_attr_setschedparam(&attributes, &(struct sched_param){.sched_priority = priorities[i]});
        pthread_create(&threads[i], &attributes, release_jobs, &tasks[i]);
        pthread_setname_np(threads[i], tasks[i].name);
        pthread_attr_destroy(&attributes);
    }
    for (int i = 0; i < TASKS; i++)
        pthread_join(threads[i], NULL);
}

#ifndef WITHOUT_MAIN
int main(void) {
    set_up();
    drive(200000);
    for (struct periodic* task = tasks; task < tasks + TASKS; task++)
        printf("%s took at most %.1f ms, and its deadline is %ld\n", task->name,
               task->worst_response / 1000.0, task->deadline / 1000);
    if (mishap)
        printf("%s\n", mishap);
    return mishap != NULL;
}
#endif
