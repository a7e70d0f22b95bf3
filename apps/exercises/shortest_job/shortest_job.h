#pragma once

#include <pthread.h>

/* Each thread's scheduling parameter, which pthread_getappschedparam reads. */
struct estimate {
    int milliseconds; /* how long the thread expects to compute */
};

/* You provide this. */
extern const posix_appsched_scheduler_ops_t shortest_job_first;
