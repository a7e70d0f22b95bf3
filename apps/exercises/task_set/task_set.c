/* Exercise: choose priorities and ceilings, and predict the response times.
 *
 * Four periodic tasks run under SCHED_FIFO, and share two mutexes, `bus` and `log`. Times are in
 * milliseconds. A deadline counts from the job's release, and the tasks may start at any times.
 *
 *     task     period  deadline  each job's work
 *     brake      20        3     2
 *     sensor     10        9     1 holding bus, then 1 holding log
 *     display    40       20     3 holding bus, then 3
 *     logger     80       80     4 holding log, then 8
 *
 * The design below is rate-monotonic: the shorter the period, the higher the priority. It misses deadlines.
 * Change it so that none is ever missed.
 *
 * Then work out each task's worst response in your design, taking the kernel's own time as zero. The formula
 * is at the top of apps/realtime/rate_monotonic.c, in Tharsis's own folder.
 *
 * Check it with:  tharsis mark task_set task_set.c */
#include "task_set.h"

const struct design design = {
    .priorities = {[BRAKE] = 30, [SENSOR] = 40, [DISPLAY] = 20, [LOGGER] = 10},
    .protocol = PTHREAD_PRIO_NONE,
    .bus_ceiling = 80,
    .log_ceiling = 80,
    .worst_responses = {[BRAKE] = 0, [SENSOR] = 0, [DISPLAY] = 0, [LOGGER] = 0},
};
