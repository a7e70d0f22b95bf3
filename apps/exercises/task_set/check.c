/* Checks task_set.c, by running its design from the starting times that are worst for it. */
#include "checking.h"

#include <math.h>

#include "../realtime/tasks.h"
#include "task_set.h"

enum { HIGHEST_ALLOWED = 80, RELEASES_END = 40 };

static pthread_mutex_t bus_mutex, log_mutex;

static struct task tasks[TASKS] = {
    [BRAKE] = {"brake", .period = 20, .deadline = 3, .steps = {{2}}},
    [SENSOR] = {"sensor", .period = 10, .deadline = 9, .steps = {{1, &bus_mutex}, {1, &log_mutex}}},
    [DISPLAY] = {"display", .period = 40, .deadline = 20, .steps = {{3, &bus_mutex}, {3}}},
    [LOGGER] = {"logger", .period = 80, .steps = {{4, &log_mutex}, {8}}},
};
static double worst[TASKS];

static void make_mutex(pthread_mutex_t* mutex, const char* name, int ceiling, int other_user) {
    if (design.protocol != PTHREAD_PRIO_PROTECT)
        ceiling = HIGHEST_ALLOWED;
    expect(ceiling <= HIGHEST_ALLOWED, "the ceiling of %s is above %d", name, HIGHEST_ALLOWED);
    expect(ceiling >= tasks[SENSOR].priority && ceiling >= tasks[other_user].priority,
           "the ceiling of %s is below the priority of a task that locks it", name);
    init_mutex(mutex, design.protocol, ceiling);
}

/* A task is worst off when it comes just after the less urgent ones have locked their mutexes. */
static void release_in_order(int first, int second) {
    tasks[first].first_release = 0;
    tasks[second].first_release = 0.1;
    tasks[SENSOR].first_release = 0.2;
    tasks[BRAKE].first_release = 0.3;
    run_tasks(tasks, TASKS, SCHED_FIFO, RELEASES_END);
    for (int i = 0; i < TASKS; i++) {
        worst[i] = fmax(worst[i], worst_response(&tasks[i]));
        expect(worst[i] <= deadline_of(&tasks[i]), "%s took %.1f ms, and its deadline is %g", tasks[i].name,
               worst[i], deadline_of(&tasks[i]));
    }
}

int main(void) {
    rule("the priorities and ceilings are valid");
    for (int i = 0; i < TASKS; i++) {
        tasks[i].priority = design.priorities[i];
        expect(tasks[i].priority >= 1 && tasks[i].priority <= HIGHEST_ALLOWED,
               "the priority of %s is not from 1 to %d", tasks[i].name, HIGHEST_ALLOWED);
    }
    make_mutex(&bus_mutex, "bus", design.bus_ceiling, DISPLAY);
    make_mutex(&log_mutex, "log", design.log_ceiling, LOGGER);

    rule("no deadline is missed when the logger starts first");
    release_in_order(LOGGER, DISPLAY);

    rule("no deadline is missed when the display starts first");
    release_in_order(DISPLAY, LOGGER);

    rule("the predicted worst responses are those that happen");
    for (int i = 0; i < TASKS; i++)
        expect(fabs(design.worst_responses[i] - worst[i]) < 0.5, "%d ms is too %s for %s",
               design.worst_responses[i], design.worst_responses[i] < worst[i] ? "low" : "high",
               tasks[i].name);
    return end_rules();
}
