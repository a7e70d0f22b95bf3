/* Exercise: analyse a task set, and repair it.
 *
 * A rover has three periodic tasks, under SCHED_FIFO. Times are in milliseconds. A deadline counts from the
 * job's release, and the tasks may start at any times.
 *
 *     task   period  deadline  each job must
 *     sense    20        4     update the shared map
 *     steer    10       10     turn the wheels
 *     plan     50       50     find a route, on the shared map or on a copy that this job has made
 *
 * It uses under 70% of the CPU, and still misses deadlines. drive.c runs the tasks, so ask why:
 *
 *     tharsis analyse --task sense:deadline=4ms rover.c drive.c
 *
 * Repair one cause at a time, and analyse it again. There are three. A run that misses no deadline proves
 * little, as its tasks may have started at lucky times: go on until every deadline is guaranteed.
 *
 * Check it with:  tharsis mark rover rover.c */
#include "rover.h"

#include <pthread.h>

const int priorities[TASKS] = {[SENSE] = 20, [STEER] = 30, [PLAN] = 10};

static pthread_mutex_t map_mutex;

void set_up(void) { pthread_mutex_init(&map_mutex, NULL); }

void sense_job(void) {
    pthread_mutex_lock(&map_mutex);
    update_map(shared_map);
    pthread_mutex_unlock(&map_mutex);
}

void steer_job(void) { turn_wheels(); }

void plan_job(void) {
    pthread_mutex_lock(&map_mutex);
    find_route(shared_map);
    pthread_mutex_unlock(&map_mutex);
}
