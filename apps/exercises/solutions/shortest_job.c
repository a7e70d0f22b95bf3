/* The kernel runs the greatest urgency first, so the scheduler only turns estimates upside down. */
#include "shortest_job.h"

#include <limits.h>

static posix_appsched_urgency_t urgency_for(int milliseconds) { return INT_MAX - milliseconds; }

static void on_new_thread(void* data, pthread_t thread, posix_appsched_actions_t* actions) {
    struct estimate estimate;
    size_t size;
    pthread_getappschedparam(thread, &estimate, &size);
    if (estimate.milliseconds <= 0) {
        posix_appsched_actions_addreject(actions, thread);
        return;
    }
    posix_appsched_actions_addaccept(actions, thread);
    posix_appsched_actions_addactivateurg(actions, thread, urgency_for(estimate.milliseconds));
}

/* A thread keeps its urgency while it waits, so the scheduler need not remember it. */
static void on_thread_ready(void* data, pthread_t thread, posix_appsched_actions_t* actions) {
    posix_appsched_actions_addactivate(actions, thread);
}

static void on_new_estimate(void* data, pthread_t thread, int code, posix_appsched_actions_t* actions) {
    if (code > 0)
        posix_appsched_actions_addactivateurg(actions, thread, urgency_for(code));
}

const posix_appsched_scheduler_ops_t shortest_job_first = {
    .new_thread = on_new_thread, .thread_ready = on_thread_ready, .explicit_call = on_new_estimate};
