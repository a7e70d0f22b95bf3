/* `sense` has the shortest deadline, so it gets the highest priority. No protocol can make it wait less than
 * one critical section of `plan`, so that section shrinks to the copying. And inheritance keeps `steer` from
 * running while `plan` holds what `sense` waits for. Then `sense` takes at most 2 + 1 ms. */
#include "rover.h"

#include <pthread.h>

const int priorities[TASKS] = {[SENSE] = 30, [STEER] = 20, [PLAN] = 10};

static pthread_mutex_t map_mutex;

void set_up(void) {
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
    pthread_mutex_init(&map_mutex, &attributes);
    pthread_mutexattr_destroy(&attributes);
}

void sense_job(void) {
    pthread_mutex_lock(&map_mutex);
    update_map(shared_map);
    pthread_mutex_unlock(&map_mutex);
}

void steer_job(void) { turn_wheels(); }

void plan_job(void) {
    pthread_mutex_lock(&map_mutex);
    copy_map(spare_map, shared_map);
    pthread_mutex_unlock(&map_mutex);
    find_route(spare_map);
}
