/* Two greedy threads share one budget of CPU time.
 *
 * They are in a thread set, whose clock adds up the time that they use. One timed handler fires when they
 * have used 3 ms, and drops both below a modest thread. Another raises them again every 10 ms.
 *
 * Watch for: the group gets 30% of the CPU in all, however its members divide it, and the modest thread gets
 * the rest. Without the budget it would get none.
 *
 * Thread sets and timed handlers are from MaRTE OS, so run it with --marte. */
#include "realtime.h"

#include <thread_sets.h>
#include <timed_handlers.h>

enum { BUDGET = 3, PERIOD = 10, LENGTH_OF_RUN = 100, HIGH = 30, MODEST = 20, LOW = 10 };

static marte_thread_set_t group;
static marte_timed_handler_t budget_handler, period_handler;

static void give_group_priority(int priority) {
    pthread_t member;
    for (int error = marte_threadset_first(group, &member); !error;
         error = marte_threadset_next(group, &member))
        pthread_setschedprio(member, priority);
}

/* These two run in the timer's interrupt, so they must not block. */
static void on_budget_spent(void* area, marte_timed_handler_t* self) { give_group_priority(LOW); }

static void on_new_period(void* area, marte_timed_handler_t* self) {
    struct timespec budget = to_timespec(BUDGET);
    give_group_priority(HIGH);
    marte_timed_handler_set(&budget_handler, 0, &budget);
}

static void* compute(void* unused) {
    for (int turn = 0; turn < LENGTH_OF_RUN; turn++) {
        work(1);
        sched_yield();
    }
    return NULL;
}

/* Detached, because the end of main is meant to cut it short. */
static pthread_t start_computing(const char* name, int priority) {
    pthread_t thread = start_thread(name, SCHED_FIFO, priority, compute, NULL);
    pthread_detach(thread);
    return thread;
}

int main(void) {
    clockid_t group_clock, modest_clock;
    struct timespec period = to_timespec(PERIOD);

    begin_experiment();
    check(marte_threadset_create(&group), "create a set");
    check(marte_threadset_add(group, start_computing("greedy", HIGH)), "add a thread");
    check(marte_threadset_add(group, start_computing("greedier", HIGH)), "add a thread");
    pthread_getcpuclockid(start_computing("modest", MODEST), &modest_clock);

    check(marte_getgroupcpuclockid(group, &group_clock), "find the set's clock");
    check(marte_timed_handler_init(&budget_handler, group_clock, on_budget_spent, NULL, 0), "make a handler");
    check(marte_timed_handler_init(&period_handler, CLOCK_MONOTONIC, on_new_period, NULL, 0),
          "make a handler");
    check(marte_timed_handler_set(&period_handler, PERIODIC_HANDLER, &period), "set a handler");
    on_new_period(NULL, NULL);

    sleep_until(now() + LENGTH_OF_RUN);
    printf("in %d ms the group used %.0f ms, and the modest thread %.0f ms\n", LENGTH_OF_RUN,
           read_clock(group_clock), read_clock(modest_clock));
    return 0;
}
