/* Earliest deadline first, written by the program, beside the kernel's own.
 *
 * The scheduler is two callbacks. It admits a task only if the CPU has room for it, and it gives each job an
 * urgency that comes from its deadline.
 *
 * Watch for: the two schedules are the same, but for the time that the scheduler's own thread takes. A third
 * task would bring the load to 104%, so pthread_create refuses it.
 *
 * Application-defined scheduling is from MaRTE OS, and Linux does not have it. */
#include "scheduled_tasks.h"

enum { TASKS = 2, HYPERPERIOD = 70 };

static struct task tasks[TASKS + 1] = {
    /* name, priority, first release, period, steps */
    {"fast", 20, 0, 10, {{4}}},
    {"slow", 20, 0, 14, {{7.5}}},
    {"extra", 20, 0, 20, {{2.2}}},
};

static double load; /* of the tasks that have been admitted */

static void plan_next_job(pthread_t thread, posix_appsched_actions_t* actions) {
    const struct task* task = task_of(thread);
    struct timespec release = to_timespec(time_zero + next_release(task));
    double deadline = next_release(task) + task->period;
    posix_appsched_actions_addsuspend(actions, thread);
    posix_appsched_actions_addtimedactivation(actions, thread, sooner_first(deadline), &release);
}

static void on_new_thread(void* data, pthread_t thread, posix_appsched_actions_t* actions) {
    const struct task* task = task_of(thread);
    double share = task->steps[0].length / task->period;
    if (load + share > 1) {
        posix_appsched_actions_addreject(actions, thread);
        return;
    }
    load += share;
    posix_appsched_actions_addaccept(actions, thread);
    plan_next_job(thread, actions);
}

static void on_job_done(void* data, pthread_t thread, int code, posix_appsched_actions_t* actions) {
    plan_next_job(thread, actions);
}

int main(void) {
    run_tasks(tasks, TASKS, SCHED_EDF, HYPERPERIOD);
    print_responses("the kernel's EDF", tasks, TASKS);

    posix_appsched_scheduler_ops_t callbacks = {.new_thread = on_new_thread, .explicit_call = on_job_done};
    run_scheduled_tasks(tasks, TASKS + 1, &callbacks, HYPERPERIOD);
    print_responses("the program's EDF", tasks, TASKS);
    return 0;
}
