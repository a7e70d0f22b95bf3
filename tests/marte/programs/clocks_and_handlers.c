/* Timed handlers, thread sets with their clocks, and the interrupt clock. */
#include "cases.h"

#include <signal.h>
#include <thread_sets.h>
#include <timed_handlers.h>

static marte_timed_handler_t handler, other_handler;
static sem_t semaphore;
static volatile int calls;
static int64_t called_at[8];

static void note_area(void* area, marte_timed_handler_t* self) { note(area); }

static void count_call(void* clock, marte_timed_handler_t* self) {
    called_at[calls++ % 8] = now(*(clockid_t*)clock);
}

static void counting_on(clockid_t clock) {
    static clockid_t id;
    id = clock;
    calls = 0;
    OK(marte_timed_handler_init(&handler, clock, count_call, &id, sizeof id));
}

/* ---- Timed handlers ---- */

static void tick_slowly(void* area, marte_timed_handler_t* self) {
    CHECK(area == &semaphore && self == &handler, "expected the handler's own arguments");
    called_at[calls] = now(CLOCK_MONOTONIC);
    eat(calls == 2 ? 0.013f : 0.003f);
    if (++calls == 4)
        sem_post(area);
}

static void a_period_does_not_drift_and_its_time_goes_to_the_interrupt_clock(void) {
    OK(marte_timed_handler_init(&handler, CLOCK_REALTIME, tick_slowly, &semaphore, sizeof semaphore));
    int64_t start = now(CLOCK_MONOTONIC), own = now(CLOCK_THREAD_CPUTIME_ID);
    int64_t interrupts = now(CLOCK_INTERRUPTS_CPUTIME);
    OK(marte_timed_handler_set(&handler, PERIODIC_HANDLER | TIMER_ABSTIME, length_ms(10)));
    eat(0.019f);
    int64_t passed = now(CLOCK_MONOTONIC) - start;
    own = now(CLOCK_THREAD_CPUTIME_ID) - own;
    interrupts = now(CLOCK_INTERRUPTS_CPUTIME) - interrupts;
    CHECK_MS(passed, 25);
    CHECK_MS(interrupts, 6);
    CHECK(llabs(own + interrupts - passed) < 10000, "expected the clocks to add up");
    OK(sem_wait(&semaphore));
    CHECK_MS(called_at[2] - start, 30);
    CHECK_MS(called_at[3] - start, 50);
    OK(marte_timed_handler_destroy(&handler));
    sleep_ms(30);
    CHECK_EQ(calls, 4);
    CHECK_EQ(marte_timed_handler_set(&handler, 0, length_ms(1)), EINVAL);
}

static void bad_arguments_are_refused(void) {
    marte_timed_handler_t unknown;
    CHECK_EQ(marte_timed_handler_init(&handler, 999, note_area, NULL, 0), EINVAL);
    CHECK_EQ(marte_timed_handler_init(&handler, CLOCK_MONOTONIC, NULL, NULL, 0), EINVAL);
    CHECK_EQ(marte_timed_handler_init(&handler, CLOCK_MONOTONIC, note_area, NULL, 4), EINVAL);
    CHECK_EQ(marte_timed_handler_enable(&unknown), EINVAL);
    CHECK_EQ(marte_timed_handler_enable(NULL), EINVAL);
    counting_on(CLOCK_THREAD_CPUTIME_ID);
    CHECK_EQ(marte_timed_handler_set(&handler, 0, NULL), EINVAL);
    CHECK_EQ(marte_timed_handler_set(&handler, PERIODIC_HANDLER, length_ms(1)), ENOTSUP);
    counting_on(CLOCK_MONOTONIC);
    CHECK_EQ(marte_timed_handler_set(&handler, PERIODIC_HANDLER, length_ms(0)), EINVAL);
}

static void a_disabled_handler_runs_once_inside_enable(void) {
    counting_on(CLOCK_MONOTONIC);
    OK(marte_timed_handler_set(&handler, TIMER_ABSTIME, in_ms(0)));
    CHECK_EQ(calls, 1);
    int64_t start = now(CLOCK_MONOTONIC);
    OK(marte_timed_handler_set(&handler, PERIODIC_HANDLER, length_ms(2)));
    OK(marte_timed_handler_disable(&handler));
    sleep_ms(7);
    CHECK_EQ(calls, 1);
    OK(marte_timed_handler_enable(&handler));
    CHECK_EQ(calls, 2);
    sleep_ms(2);
    CHECK_MS(called_at[2] - start, 8);

    OK(marte_timed_handler_disable(&handler));
    sleep_ms(2);
    OK(marte_timed_handler_set(&handler, 0, length_ms(1000))); /* in place of the expiry that is held */
    OK(marte_timed_handler_enable(&handler));
    CHECK_EQ(calls, 3);
}

static void held_handlers_run_in_order_of_expiry(void) {
    OK(marte_timed_handler_init(&handler, CLOCK_MONOTONIC, note_area, "late", 5));
    OK(marte_timed_handler_init(&other_handler, CLOCK_THREAD_CPUTIME_ID, note_area, "early", 6));
    OK(marte_timed_handler_set(&handler, 0, length_ms(2)));
    OK(marte_timed_handler_set(&other_handler, 0, length_ms(1)));
    OK(marte_timed_handler_global_disable());
    OK(marte_timed_handler_global_disable());
    eat(0.003f);
    CHECK_ORDER("");
    OK(marte_timed_handler_global_enable());
    CHECK_ORDER("early late");
}

static void catch_up(void* area, marte_timed_handler_t* self) {
    if (++calls < 10000)
        OK(marte_timed_handler_set(self, TIMER_ABSTIME, length_ms(0)));
}

static void* set_a_local_handler(void* unused) {
    marte_timed_handler_t local;
    OK(marte_timed_handler_init(&local, CLOCK_THREAD_CPUTIME_ID, note_area, "never", 6));
    OK(marte_timed_handler_set(&local, 0, length_ms(5)));
    return NULL;
}

static void a_handler_may_set_itself_or_end_with_its_thread(void) {
    calls = 0;
    OK(marte_timed_handler_init(&handler, CLOCK_MONOTONIC, catch_up, NULL, 0));
    OK(marte_timed_handler_set(&handler, TIMER_ABSTIME, length_ms(0)));
    CHECK_EQ(calls, 10000);
    for (int count = 0; count < 3; count++)
        join(spawn(SCHED_FIFO, 60, set_a_local_handler, NULL));
    eat(0.006f);
    CHECK_ORDER("");
}

/* ---- Thread sets ---- */

static void* wait_to_leave(void* unused) {
    OK(sem_wait(&semaphore));
    return NULL;
}

static int size_of(marte_thread_set_t set) {
    pthread_t member;
    int count = 0, error = marte_threadset_first(set, &member);
    for (; error == 0; error = marte_threadset_next(set, &member))
        count++;
    CHECK_EQ(error, ESRCH);
    return count;
}

static void a_thread_is_in_one_set_and_leaves_as_it_ends(void) {
    marte_thread_set_t red, blue, found, many[64];
    pthread_t member, older = spawn(SCHED_FIFO, 60, wait_to_leave, NULL);
    pthread_t newer = spawn(SCHED_FIFO, 61, wait_to_leave, NULL);
    int answer = -1;
    OK(marte_threadset_create(&red));
    OK(marte_threadset_create(&blue));
    OK(marte_threadset_add(red, older));
    OK(marte_threadset_add(red, newer));
    OK(marte_threadset_add(red, older));
    CHECK_EQ(size_of(red), 2);
    CHECK_EQ(marte_threadset_add(blue, older), ENOTSUP);
    CHECK_EQ(marte_threadset_del(blue, older), EINVAL);
    OK(marte_threadset_ismember(&blue, older, &answer));
    CHECK_EQ(answer, 0);

    OK(marte_threadset_first(red, &member));
    CHECK_EQ(member, newer);
    OK(sem_post(&semaphore));
    CHECK_EQ(marte_threadset_next(red, &member), EINVAL);
    CHECK_EQ(size_of(red), 1);
    CHECK_EQ(marte_threadset_add(red, newer), ESRCH);

    OK(marte_threadset_destroy(red));
    OK(marte_threadset_getset(older, &found));
    CHECK_EQ(found, NULL_THREAD_SET);
    for (int index = 0; index < 63; index++)
        OK(marte_threadset_create(&many[index]));
    CHECK_EQ(marte_threadset_create(&many[63]), EAGAIN);
    CHECK_EQ(marte_threadset_empty(red), EINVAL);
    for (int index = 0; index < 63; index++)
        OK(marte_threadset_destroy(many[index]));
    OK(sem_post(&semaphore));
    join(older);
    join(newer);
}

static void* eat_4_ms(void* unused) {
    eat(0.004f);
    return NULL;
}

static void eat_1_ms(void* area, marte_timed_handler_t* self) { eat(0.001f); }

static void a_group_clock_adds_up_its_members_and_no_interrupts(void) {
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGRTMIN};
    struct itimerspec every = {*length_ms(3), *length_ms(3)};
    marte_thread_set_t set;
    clockid_t clock;
    timer_t timer;
    sigset_t signals;
    OK(sigemptyset(&signals) || sigaddset(&signals, SIGRTMIN) || pthread_sigmask(SIG_BLOCK, &signals, NULL));
    OK(marte_threadset_create(&set));
    OK(marte_getgroupcpuclockid(set, &clock));
    counting_on(clock);
    OK(marte_timed_handler_set(&handler, 0, length_ms(6)));
    OK(timer_create(clock, &event, &timer));
    OK(timer_settime(timer, 0, &every, NULL));
    OK(marte_timed_handler_init(&other_handler, CLOCK_MONOTONIC, eat_1_ms, NULL, 0));
    OK(marte_timed_handler_set(&other_handler, PERIODIC_HANDLER, length_ms(5)));

    pthread_t members[] = {spawn(SCHED_FIFO, 30, eat_4_ms, NULL), spawn(SCHED_FIFO, 10, eat_4_ms, NULL)};
    pthread_t outsider = spawn(SCHED_FIFO, 20, eat_4_ms, NULL);
    OK(marte_threadset_add(set, members[0]) || marte_threadset_add(set, members[1]));
    CHECK_EQ(now(clock), 0);
    CHECK_EQ(sigwaitinfo(&signals, NULL), SIGRTMIN);
    CHECK_MS(now(clock), 3);
    join(members[1]);
    CHECK_MS(now(clock), 8);
    CHECK_EQ(calls, 1);
    CHECK_MS(called_at[0], 6);

    OK(marte_threadset_add(set, pthread_self()));
    eat(0.005f);
    OK(marte_threadset_del(set, pthread_self()));
    eat(0.002f);
    CHECK_MS(now(clock), 13);
    CHECK_EQ(timer_getoverrun(timer), 2);
    CHECK_EQ(clock_nanosleep(clock, 0, length_ms(1), NULL), ENOTSUP);
    CHECK(clock_settime(clock, length_ms(1)) == -1 && errno == ENOTSUP, "expected ENOTSUP");

    OK(marte_threadset_destroy(set));
    CHECK_EQ(marte_timed_handler_set(&handler, 0, length_ms(1)), EINVAL);
    CHECK(clock_gettime(clock, length_ms(0)) == -1 && errno == EINVAL, "expected the clock to have gone");
    OK(timer_delete(timer) || marte_timed_handler_destroy(&other_handler));
    join(members[0]);
    join(outsider);
}

int main(void) {
    CHECK(now(CLOCK_INTERRUPTS_CPUTIME) < MS, "expected the interrupt clock to start near 0");
    OK(sem_init(&semaphore, 0, 0));
    a_period_does_not_drift_and_its_time_goes_to_the_interrupt_clock();
    bad_arguments_are_refused();
    a_disabled_handler_runs_once_inside_enable();
    held_handlers_run_in_order_of_expiry();
    a_handler_may_set_itself_or_end_with_its_thread();
    a_thread_is_in_one_set_and_leaves_as_it_ends();
    a_group_clock_adds_up_its_members_and_no_interrupts();
    return pass();
}
