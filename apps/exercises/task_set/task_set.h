#pragma once

#include <pthread.h>

enum { BRAKE, SENSOR, DISPLAY, LOGGER, TASKS };

struct design {
    int priorities[TASKS]; /* from 1 to 80; higher is more urgent */
    int protocol;    /* of both mutexes: PTHREAD_PRIO_NONE, PTHREAD_PRIO_INHERIT or PTHREAD_PRIO_PROTECT */
    int bus_ceiling; /* the ceilings count under PTHREAD_PRIO_PROTECT alone */
    int log_ceiling;
    int worst_responses[TASKS]; /* in milliseconds, from a job's release to its end */
};

/* You provide this. */
extern const struct design design;
