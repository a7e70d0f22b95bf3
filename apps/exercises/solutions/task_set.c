/* Deadlines are shorter than periods, so the priorities go by deadline. Under inheritance the sensor could
 * wait for both mutexes, and take 2 + (3 + 4) + 2 = 11 ms. Under ceilings it waits for one at most. Each
 * ceiling is the sensor's priority: any higher, and the brake would be blocked too.
 *
 *              work  blocking  preemption by brake, sensor, display
 *     brake      2      0                                            =  2
 *     sensor     2      4      1 * 2                                 =  8
 *     display    6      4      1 * 2 + 2 * 2                         = 16
 *     logger    12      0      2 * 2 + 3 * 2 + 1 * 6                 = 28 */
#include "task_set.h"

const struct design design = {
    .priorities = {[BRAKE] = 40, [SENSOR] = 30, [DISPLAY] = 20, [LOGGER] = 10},
    .protocol = PTHREAD_PRIO_PROTECT,
    .bus_ceiling = 30,
    .log_ceiling = 30,
    .worst_responses = {[BRAKE] = 2, [SENSOR] = 8, [DISPLAY] = 16, [LOGGER] = 28},
};
