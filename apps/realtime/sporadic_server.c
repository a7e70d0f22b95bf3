/* A sporadic server answers at once, yet keeps a burst from hurting others.
 *
 * Control needs 8 ms in every 20. Requests take 2 ms each: one comes at 3 ms, and fifteen at 41 ms.
 *
 * Watch for: served above control, the burst makes control miss its deadline. Served below it, the single
 * request has to wait. The sporadic server is above control for 5 ms in any 20 and below it otherwise, so it
 * costs control no more than a periodic task of that size would.
 *
 * SCHED_SPORADIC is POSIX, but Linux does not have it. */
#include "tasks.h"

#include <unistd.h>

enum { BELOW = 10, CONTROL = 20, ABOVE = 30 };
enum { BUDGET = 5, REPLENISHMENT_PERIOD = 20, REQUEST = 2, BURST = 15 };

static struct task control = {"control", CONTROL, .period = 20, .steps = {{8}}};
static double single_response, burst_response;

static double serve(double arrival, int requests) {
    if (now() < arrival) /* requests keep no period, so this sleep is a relative one */
        usleep((useconds_t)((arrival - now()) * 1000));
    work(requests * REQUEST);
    return now() - arrival;
}

static void* server(void* unused) {
    single_response = serve(3, 1);
    burst_response = serve(41, BURST);
    return unused;
}

static void run_with(const char* title, int policy, int priority) {
    struct sched_param parameters = {
        .sched_priority = priority,
        /* The other policies ignore these. */
        .sched_ss_low_priority = BELOW,
        .sched_ss_init_budget = to_timespec(BUDGET),
        .sched_ss_repl_period = to_timespec(REPLENISHMENT_PERIOD),
        .sched_ss_max_repl = 4,
    };
    pthread_attr_t attributes;
    init_attributes(&attributes, policy, parameters);

    begin_experiment(); /* so the server does not run until main waits for control */
    pthread_t thread = start_with("server", &attributes, server, NULL);
    run_in_experiment(&control, 1, SCHED_FIFO, 100);
    pthread_join(thread, NULL);
    printf("%-18s%16.1f%9.1f%18.1f\n", title, single_response, burst_response, worst_response(&control));
}

int main(void) {
    printf("response (ms)       single request    burst  control at worst\n");
    run_with("above control", SCHED_FIFO, ABOVE);
    run_with("below control", SCHED_FIFO, BELOW);
    run_with("sporadic server", SCHED_SPORADIC, ABOVE);
    return 0;
}
