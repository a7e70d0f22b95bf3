/* Periodic tasks, described by a table. Times are in milliseconds, and a deadline is the end of a period
 * unless it is given. */
#pragma once

#include "realtime.h"

enum { MOST_STEPS = 4, MOST_JOBS = 32 };

struct step {
    double length;
    pthread_mutex_t* mutex; /* held throughout the step, or null */
};

struct task {
    const char* name;
    int priority;
    double first_release;
    double period;
    struct step steps[MOST_STEPS]; /* what each job does */
    unsigned short preemption_level;
    double deadline; /* after each release, if that is sooner than the next */

    /* Filled in by a run. */
    pthread_t thread;
    int jobs;
    double responses[MOST_JOBS]; /* from each job's release to its end */
};

static int task_policy;
static double end_of_releases;

static inline double deadline_of(const struct task* task) {
    return task->deadline > 0 ? task->deadline : task->period;
}

static inline void wait_for_release(double release, double deadline) {
#ifdef SCHED_EDF
    if (task_policy == SCHED_EDF) {
        /* The deadline takes effect on waking. A job that is already due does not sleep, so needs it now. */
        struct timespec time = to_timespec(time_zero + deadline);
        check(pthread_setdeadline(pthread_self(), &time, CLOCK_MONOTONIC, now() >= release),
              "set a deadline");
    }
#endif
    sleep_until(release);
}

static inline void* periodic_task(void* argument) {
    struct task* task = argument;
    for (task->jobs = 0; task->jobs < MOST_JOBS; task->jobs++) {
        double release = task->first_release + task->jobs * task->period;
        if (release >= end_of_releases)
            break;
        wait_for_release(release, release + deadline_of(task));
        for (struct step* step = task->steps; step < task->steps + MOST_STEPS && step->length > 0; step++) {
            if (step->mutex)
                check(pthread_mutex_lock(step->mutex), "lock a mutex");
            work(step->length);
            if (step->mutex)
                pthread_mutex_unlock(step->mutex);
        }
        task->responses[task->jobs] = now() - release;
    }
    /* It sees its last period out. So even a task with one job shows `tharsis trace` its period. */
    sleep_until(task->first_release + task->jobs * task->period);
    return NULL;
}

/* Runs the jobs that are released before `end`, under SCHED_FIFO or SCHED_EDF. Under EDF all the tasks get
 * the first one's priority, since deadlines order only the threads of one priority. */
static inline void run_in_experiment(struct task* tasks, int count, int policy, double end) {
    task_policy = policy;
    end_of_releases = end;
    for (struct task* task = tasks; task < tasks + count; task++) {
        pthread_attr_t attributes;
        int priority = policy == SCHED_FIFO ? task->priority : tasks[0].priority;
        init_attributes(&attributes, policy, (struct sched_param){.sched_priority = priority});
#ifdef SCHED_EDF
        pthread_attr_setpreemptionlevel(&attributes, task->preemption_level);
        if (task->deadline > 0) { /* under SCHED_FIFO only `tharsis trace` makes use of it */
            struct timespec deadline = to_timespec(task->deadline);
            pthread_attr_setreldeadline(&attributes, &deadline);
        }
#endif
        task->thread = start_with(task->name, &attributes, periodic_task, task);
    }
    for (int i = 0; i < count; i++)
        pthread_join(tasks[i].thread, NULL);
}

/* The same, as an experiment of its own. */
static inline void run_tasks(struct task* tasks, int count, int policy, double end) {
    begin_experiment();
    run_in_experiment(tasks, count, policy, end);
}

static inline double worst_response(const struct task* task) {
    double worst = 0;
    for (int job = 0; job < task->jobs; job++)
        if (task->responses[job] > worst)
            worst = task->responses[job];
    return worst;
}

static inline void print_responses(const char* title, const struct task* tasks, int count) {
    printf("%s: the response time of each job, with ! for a missed deadline\n", title);
    for (const struct task* task = tasks; task < tasks + count; task++) {
        printf("  %-8s period %2.0f:", task->name, task->period);
        for (int job = 0; job < task->jobs; job++)
            printf(" %5.2f%s", task->responses[job], task->responses[job] > deadline_of(task) ? "!" : "");
        printf("\n");
    }
}
