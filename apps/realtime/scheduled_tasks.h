/* The periodic tasks of tasks.h, under a scheduler that the program writes itself. A task does not sleep
 * between its jobs: it tells the scheduler that the job is done, and the scheduler decides when it runs
 * again. */
#pragma once

#include "tasks.h"

#include <stdint.h>

enum { SCHEDULER_PRIORITY = 30, JOB_DONE = 1 };

/* Each thread's scheduling parameter is the address of its task. */
static inline struct task* task_of(pthread_t thread) {
    struct task* task;
    size_t size;
    check(pthread_getappschedparam(thread, &task, &size), "read a thread's parameters");
    return task;
}

static inline double next_release(const struct task* task) {
    return task->first_release + task->jobs * task->period;
}

/* The greater urgency runs first, so an earlier time must give a greater number. */
static inline posix_appsched_urgency_t sooner_first(double time) {
    return UINT64_MAX - (uint64_t)((time_zero + time) * 1e6);
}

static inline void* scheduled_task(void* argument) {
    struct task* task = argument;
    while (1) {
        work(task->steps[0].length);
        task->responses[task->jobs] = now() - next_release(task);
        task->jobs++;
        if (task->jobs == MOST_JOBS || next_release(task) >= end_of_releases)
            return NULL;
        check(posix_appsched_invoke_scheduler(JOB_DONE), "call the scheduler");
    }
}

/* Runs the jobs that are released before `end`. A task that the scheduler refuses has none. */
static inline void run_scheduled_tasks(struct task* tasks, int count,
                                       const posix_appsched_scheduler_ops_t* callbacks, double end) {
    posix_appsched_scheduler_id_t scheduler;
    check(posix_appsched_scheduler_create(callbacks, NULL, SCHEDULER_PRIORITY, &scheduler),
          "create a scheduler");
    end_of_releases = end;
    begin_experiment();
    for (struct task* task = tasks; task < tasks + count; task++) {
        pthread_attr_t attributes;
        init_attributes(&attributes, SCHED_APP, (struct sched_param){.sched_priority = tasks[0].priority});
        pthread_attr_setappscheduler(&attributes, scheduler);
        pthread_attr_setappschedparam(&attributes, &task, sizeof(void*)); /* the pointer itself */
        task->jobs = 0;
        int error = pthread_create(&task->thread, &attributes, scheduled_task, task);
        if (error == EREJECT) {
            printf("the scheduler refuses %s\n", task->name);
            task->thread = 0;
        } else {
            check(error, "start a thread");
            pthread_setname_np(task->thread, task->name);
        }
    }
    for (struct task* task = tasks; task < tasks + count; task++)
        if (task->thread)
            pthread_join(task->thread, NULL);
}
