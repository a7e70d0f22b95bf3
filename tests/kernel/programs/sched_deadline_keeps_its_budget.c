/* SCHED_DEADLINE, as Linux documents it: admission, order by deadline above the fixed priorities, a budget
 * that throttles, and sched_yield to end a job. */
#define _GNU_SOURCE
#include "check.h"

#include <linux/sched.h>
#include <linux/sched/types.h>
#include <signal.h>
#include <sys/syscall.h>
#include <unistd.h>

#define CHECK_NEAR(time, milliseconds) \
    CHECK(llabs((time) - (milliseconds)*MS) < MS / 2, "expected %d ms, saw %lld ns", milliseconds, (time))

static pthread_mutex_t shared;
static volatile int overruns;

/* Times are in milliseconds. Returns 0 or the error number. */
static int reserve(int runtime, int deadline, int period, int flags) {
    struct sched_attr attributes = {.size = sizeof attributes,
                                    .sched_policy = SCHED_DEADLINE,
                                    .sched_flags = flags,
                                    .sched_runtime = runtime * MS,
                                    .sched_deadline = deadline * MS,
                                    .sched_period = period * MS};
    return syscall(SYS_sched_setattr, 0, &attributes, 0) == 0 ? 0 : errno;
}

static void* ask_for_half(void* expected) {
    CHECK_EQ(reserve(5, 10, 10, 0), (intptr_t)expected);
    return NULL;
}

static void* report_policy(void* unused) { return (void*)(intptr_t)sched_getscheduler(unused != NULL); }

static void admits_what_fits(void) {
    CHECK_EQ(reserve(0, 10, 10, 0), EINVAL);
    CHECK_EQ(reserve(6, 5, 10, 0), EINVAL);
    CHECK_EQ(reserve(1, 20, 10, 0), EINVAL);
    CHECK_EQ(reserve(1, 10, 10, SCHED_FLAG_RECLAIM), EINVAL);
    CHECK_EQ(reserve(96, 100, 100, 0), EBUSY);
    CHECK_EQ(sched_setscheduler(0, SCHED_DEADLINE, &(struct sched_param){0}), -1);

    OK(reserve(50, 100, 0, 0));
    struct sched_attr seen;
    OK(syscall(SYS_sched_getattr, 0, &seen, sizeof seen, 0));
    CHECK(seen.sched_policy == SCHED_DEADLINE && seen.sched_priority == 0 && seen.sched_runtime == 50 * MS &&
              seen.sched_period == 100 * MS,
          "expected what was set");
    OK(pthread_join(spawn(SCHED_FIFO, 10, ask_for_half, (void*)EBUSY), NULL));

    pthread_t child;
    void* policy;
    CHECK_EQ(pthread_create(&child, NULL, report_policy, NULL), EAGAIN);
    OK(reserve(40, 100, 100, SCHED_FLAG_RESET_ON_FORK));
    OK(pthread_create(&child, NULL, report_policy, NULL));
    OK(pthread_join(child, &policy));
    CHECK_EQ((intptr_t)policy, SCHED_OTHER);
    for (int turn = 0; turn < 2; turn++) /* a thread's share comes back when it ends */
        OK(pthread_join(spawn(SCHED_FIFO, 10, ask_for_half, NULL), NULL));
}

static void count_overrun(int signal_number) { overruns += signal_number == SIGXCPU; }

static void throttles(void) {
    signal(SIGXCPU, count_overrun);
    int64_t start = now(CLOCK_MONOTONIC);
    OK(reserve(2, 10, 10, SCHED_FLAG_DL_OVERRUN));
    probe(99, "fixed");
    note("reserved");
    burn_ms(7);
    CHECK_NEAR(now(CLOCK_MONOTONIC) - start, 31);
    CHECK_ORDER("reserved fixed");
    CHECK_EQ(overruns, 3);

    sched_yield();
    CHECK_NEAR(now(CLOCK_MONOTONIC) - start, 40);
    sleep_ms(15); /* past its deadline, so it wakes to a new period */
    sched_yield();
    CHECK_NEAR(now(CLOCK_MONOTONIC) - start, 65);
}

static void* sooner(void* unused) {
    OK(reserve(3, 5, 50, 0));
    sleep_ms(2);
    note("sooner");
    return unused;
}

static void runs_the_earliest_deadline(void) {
    pthread_t other = spawn(SCHED_FIFO, 30, sooner, NULL);
    OK(reserve(10, 20, 20, 0));
    burn_ms(4);
    note("later");
    OK(pthread_join(other, NULL));
    CHECK_ORDER("sooner later");
}

static void* hold_too_long(void* unused) {
    OK(reserve(1, 100, 100, 0));
    OK(pthread_mutex_lock(&shared));
    burn_ms(3);
    OK(pthread_mutex_unlock(&shared));
    note("holder");
    return unused;
}

static void lets_a_throttled_owner_inherit(void) {
    make_mutex(&shared, PTHREAD_PRIO_INHERIT, 0);
    int64_t start = now(CLOCK_MONOTONIC);
    pthread_t holder = spawn(SCHED_FIFO, 30, hold_too_long, NULL);
    OK(pthread_mutex_lock(&shared));
    CHECK_NEAR(now(CLOCK_MONOTONIC) - start, 3);
    note("waiter");
    OK(pthread_join(holder, NULL));
    CHECK_NEAR(now(CLOCK_MONOTONIC) - start, 100);
    CHECK_ORDER("waiter holder");
}

int main(void) {
    void (*const rules[])(void) = {admits_what_fits, throttles, runs_the_earliest_deadline,
                                   lets_a_throttled_owner_inherit};
    begin(20);
    for (unsigned rule = 0; rule < sizeof rules / sizeof *rules; rule++) {
        rules[rule]();
        run_as(SCHED_FIFO, 20);
    }
    return pass();
}
