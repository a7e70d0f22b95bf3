/* Exercise: write a shortest-job-first scheduler, as callbacks.
 *
 * Each new thread brings an estimate of how long it will compute. The scheduler below accepts every thread,
 * and runs them in order of arrival. Make it keep these rules:
 *
 *   - Of the threads that can run, the one with the smallest estimate does. Equal ones go in order
 *     of arrival.
 *   - A thread whose estimate is not above 0 is refused.
 *   - A thread may sleep or wait. The others run meanwhile, and it comes back with the estimate that it had.
 *   - posix_appsched_invoke_scheduler(n) changes the caller's estimate to n, and puts it behind its equals.
 *     If n is not above 0, nothing changes.
 *
 * In Tharsis's own folder, read docs/schedulers.md and apps/realtime/own_edf.c first. To see what your
 * scheduler decided, add --trace to the command below.
 *
 * Check it with:  tharsis mark shortest_job shortest_job.c */
#include "shortest_job.h"

#include <limits.h>

static void on_new_thread(void* data, pthread_t thread, posix_appsched_actions_t* actions) {
    posix_appsched_actions_addaccept(actions, thread);
    posix_appsched_actions_addactivate(actions, thread);
}

const posix_appsched_scheduler_ops_t shortest_job_first = {.new_thread = on_new_thread};
