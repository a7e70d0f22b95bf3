/* A lottery scheduler shares out the CPU by chance.
 *
 * Each thread holds some tickets. Every 2 ms the scheduler draws one, and its holder runs while the others
 * are suspended.
 *
 * Watch for: the shares come close to the shares of the tickets, but not exactly. Try a shorter run. What is
 * missing from 100% is the time that the scheduler took.
 *
 * Application-defined scheduling is from MaRTE OS, and Linux does not have it. */
#include "realtime.h"

enum { PLAYERS = 3, PRIORITY = 10, QUANTUM = 2, LENGTH_OF_RUN = 600 };

/* The scheduler's own data. Only its callbacks touch it, one at a time, so it needs no mutex. */
struct lottery {
    pthread_t holders[100]; /* of each ticket */
    int tickets;
    unsigned seed;
};

static void draw(struct lottery* lottery, posix_appsched_actions_t* actions) {
    pthread_t winner = lottery->holders[rand_r(&lottery->seed) % lottery->tickets];
    struct timespec end = to_timespec(read_clock(CLOCK_MONOTONIC) + QUANTUM);
    posix_appsched_actions_addactivate(actions, winner);
    posix_appsched_actions_addthreadnotification(actions, winner, &end);
}

static void on_new_thread(void* data, pthread_t thread, posix_appsched_actions_t* actions) {
    struct lottery* lottery = data;
    int wanted, is_first = lottery->tickets == 0;
    size_t size;
    pthread_getappschedparam(thread, &wanted, &size);
    if (wanted < 1 || wanted > 100 - lottery->tickets) {
        posix_appsched_actions_addreject(actions, thread);
        return;
    }
    while (wanted-- > 0)
        lottery->holders[lottery->tickets++] = thread;
    posix_appsched_actions_addaccept(actions, thread);
    if (is_first)
        draw(lottery, actions);
}

static void on_end_of_quantum(void* data, pthread_t thread, posix_appsched_actions_t* actions) {
    posix_appsched_actions_addsuspend(actions, thread);
    draw(data, actions);
}

static void* play(void* unused) {
    work(LENGTH_OF_RUN);
    return NULL;
}

int main(void) {
    static struct lottery lottery = {.seed = 1};
    const char* names[PLAYERS] = {"poor", "middling", "rich"};
    const int tickets[PLAYERS] = {10, 30, 60};
    posix_appsched_scheduler_ops_t callbacks = {.new_thread = on_new_thread,
                                                .notification_for_thread = on_end_of_quantum};
    posix_appsched_scheduler_id_t scheduler;
    clockid_t clocks[PLAYERS];

    begin_experiment();
    check(posix_appsched_scheduler_create(&callbacks, &lottery, PRIORITY + 1, &scheduler),
          "create a scheduler");
    for (int i = 0; i < PLAYERS; i++) {
        pthread_attr_t attributes;
        init_attributes(&attributes, SCHED_APP, (struct sched_param){.sched_priority = PRIORITY});
        pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED); /* they play for ever */
        pthread_attr_setappscheduler(&attributes, scheduler);
        pthread_attr_setappschedparam(&attributes, &tickets[i], sizeof tickets[i]);
        pthread_getcpuclockid(start_with(names[i], &attributes, play, NULL), &clocks[i]);
    }
    sleep_until(LENGTH_OF_RUN);
    for (int i = 0; i < PLAYERS; i++)
        printf("%-8s has %d%% of the tickets, and got %4.1f%% of the CPU\n", names[i], tickets[i],
               100 * read_clock(clocks[i]) / LENGTH_OF_RUN);
    return 0;
}
