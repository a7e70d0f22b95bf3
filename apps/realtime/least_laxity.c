/* Least laxity first, a scheduler that the kernel does not have.
 *
 * A job's laxity is how long it could still wait and meet its deadline. That of the running job stays the
 * same while the others' shrink, so the scheduler looks again every millisecond.
 *
 * Watch for: under EDF the first job finishes after 6 ms. Here the two take turns, and neither finishes
 * before 11 ms. Both policies meet every deadline, but `tharsis trace least_laxity` shows how many more
 * switches this one makes.
 *
 * Application-defined scheduling is from MaRTE OS, and Linux does not have it. */
#include "scheduled_tasks.h"

enum { TASKS = 2, END = 60, TICK = 1 };

static struct task tasks[TASKS] = {
    /* name, priority, first release, period, steps */
    {"first", 20, 0, 20, {{6}}},
    {"second", 20, 0, 20.5, {{6}}},
};

/* What the scheduler knows of each task's current job. */
static struct job {
    double deadline;
    double cpu_time_at_end;
} jobs[TASKS];

static double cpu_time_of(pthread_t thread) {
    clockid_t clock;
    pthread_getcpuclockid(thread, &clock);
    return read_clock(clock);
}

static void notify_at(double time, pthread_t thread, posix_appsched_actions_t* actions) {
    struct timespec when = to_timespec(time_zero + time);
    posix_appsched_actions_addthreadnotification(actions, thread, &when);
}

/* Laxity is the latest time at which the rest of the job could start, less the present, which is the same for
 * all. */
static void on_tick(void* data, pthread_t thread, posix_appsched_actions_t* actions) {
    const struct job* job = &jobs[task_of(thread) - tasks];
    double work_left = job->cpu_time_at_end - cpu_time_of(thread);
    posix_appsched_actions_addactivateurg(actions, thread, sooner_first(job->deadline - work_left));
    notify_at(now() + TICK, thread, actions);
}

static void on_job_done(void* data, pthread_t thread, int code, posix_appsched_actions_t* actions) {
    const struct task* task = task_of(thread);
    jobs[task - tasks] = (struct job){.deadline = next_release(task) + task->period,
                                      .cpu_time_at_end = cpu_time_of(thread) + task->steps[0].length};
    posix_appsched_actions_addsuspend(actions, thread);
    notify_at(next_release(task), thread, actions); /* in place of the next tick */
}

static void on_new_thread(void* data, pthread_t thread, posix_appsched_actions_t* actions) {
    posix_appsched_actions_addaccept(actions, thread);
    on_job_done(data, thread, JOB_DONE, actions);
}

int main(void) {
    run_tasks(tasks, TASKS, SCHED_EDF, END);
    print_responses("EDF", tasks, TASKS);

    posix_appsched_scheduler_ops_t callbacks = {
        .new_thread = on_new_thread, .explicit_call = on_job_done, .notification_for_thread = on_tick};
    run_scheduled_tasks(tasks, TASKS, &callbacks, END);
    print_responses("least laxity first", tasks, TASKS);
    return 0;
}
