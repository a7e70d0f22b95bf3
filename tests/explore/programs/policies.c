/* Only what the policies and the times permit is tried. Each case's name starts with its verdict. */
#include "cases.h"

#include <misc/load.h>
#include <sys/pio.h>
#include <sys/time.h>

static int count;
static volatile int flag;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

static void* add(void* unused) {
    for (int i = 0; i < 3; i++)
        count++;
    return unused;
}

CASE(right_fifo_equals_do_not_interleave) {
    both_at(SCHED_FIFO, 10, add, 10, add);
    assert(count == 6);
}

CASE(wrong_round_robin_equals_interleave) {
    both_at(SCHED_RR, 10, add, 10, add);
    assert(count == 6);
}

static void* take_turn(void* turn) {
    assert(count++ == (long)turn);
    return NULL;
}

CASE(right_fifo_order_holds) { both_at(SCHED_FIFO, 10, take_turn, 10, take_turn); }
CASE(right_priority_holds_between_sliced_threads) { both_at(SCHED_RR, 20, take_turn, 10, take_turn); }
CASE(wrong_order_of_creation_is_assumed) { both(take_turn, take_turn); }

CASE(right_fifo_thread_keeps_its_place_among_sliced_equals) {
    pthread_setschedparam(pthread_self(), SCHED_FIFO, &(struct sched_param){.sched_priority = 90});
    pthread_t fifo = start_at(SCHED_FIFO, 10, take_turn, 0), sliced = start_at(SCHED_RR, 10, take_turn, 1);
    join(sliced);
    join(fifo);
}

static void* add_under_own_ceiling(void* unused) {
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_PROTECT);
    pthread_mutexattr_setprioceiling(&attributes, 50);
    pthread_mutex_t own;
    pthread_mutex_init(&own, &attributes);
    pthread_mutex_lock(&own);
    add(unused);
    pthread_mutex_unlock(&own);
    return unused;
}

CASE(right_ceiling_keeps_the_others_out) {
    both_at(SCHED_RR, 10, add_under_own_ceiling, 10, add_under_own_ceiling);
    assert(count == 6);
}

static void* add_with_interrupts_off(void* unused) {
    cli();
    add(unused);
    sti();
    return unused;
}

CASE(right_disabled_interrupts_hold) {
    both(add_with_interrupts_off, add_with_interrupts_off);
    assert(count == 6);
}

static void* add_in_two_sections(void* unused) {
    cli();
    int old = count;
    sti();
    cli();
    count = old + 1;
    sti();
    return unused;
}

CASE(wrong_gap_between_two_disabled_sections) {
    both(add_in_two_sections, add_in_two_sections);
    assert(count == 2);
}

/* ---- Time ---- */

static void* sleep_then_take_turn(void* turn) {
    usleep(10000 + 10000 * (long)turn);
    return take_turn(turn);
}

CASE(right_real_time_sleeps_keep_their_order) {
    both_at(SCHED_FIFO, 10, sleep_then_take_turn, 20, sleep_then_take_turn);
}

CASE(wrong_sleep_in_place_of_synchronisation) { both(sleep_then_take_turn, sleep_then_take_turn); }

static sem_t news;

__attribute__((constructor)) static void initialise_news(void) { sem_init(&news, 0, 0); }

static void* wait_a_second(void* unused) {
    struct timespec limit = after_milliseconds(1000);
    int result = sem_timedwait(&news, &limit);
    assert(result == 0);
    return unused;
}

static void* post(void* unused) {
    sem_post(&news);
    return unused;
}

CASE(wrong_timeout_is_not_handled) { both(wait_a_second, post); }
CASE(right_real_time_post_comes_in_time) { both_at(SCHED_FIFO, 20, wait_a_second, 10, post); }

static void* wait_and_retry(void* unused) {
    while (1) {
        struct timespec limit = after_milliseconds(10), now;
        if (sem_timedwait(&news, &limit) == 0)
            return unused;
        clock_gettime(CLOCK_REALTIME, &now);
        assert(now.tv_sec > limit.tv_sec || (now.tv_sec == limit.tv_sec && now.tv_nsec >= limit.tv_nsec));
    }
}

CASE(right_timeout_is_never_early) { both(wait_and_retry, post); }

static void* add_for_a_while(void* unused) {
    for (int i = 0; i < 2000; i++)
        count++;
    return unused;
}

static void* wake_and_add(void* unused) {
    usleep(50);
    count++;
    return unused;
}

CASE(wrong_urgent_thread_wakes_in_the_middle_of_an_update) {
    both_at(SCHED_FIFO, 10, add_for_a_while, 20, wake_and_add);
    assert(count == 2001);
}

static void* work_for_20_milliseconds(void* unused) {
    eat(0.020F);
    flag = 1;
    return unused;
}

static void* watch_the_work(void* unused) {
    usleep(19000);
    assert(!flag);
    usleep(2000);
    assert(flag);
    return unused;
}

CASE(right_work_takes_its_time) { both_at(SCHED_FIFO, 10, work_for_20_milliseconds, 20, watch_the_work); }

static void* wait_for_the_clock(void* unused) {
    for (time_t end = time(NULL) + 2; time(NULL) < end;) {
    }
    return unused;
}

CASE(right_busy_wait_for_the_clock) { both(wait_for_the_clock, add); }

static void* add_under_mutex(void* unused) {
    pthread_mutex_lock(&mutex);
    add(unused);
    pthread_mutex_unlock(&mutex);
    return unused;
}

CASE(right_watchdog_is_not_set_off) {
    alarm(5);
    both(add_under_mutex, add_under_mutex);
}

static void add_in_handler(int signal_number) {
    count++;
    flag = signal_number;
}

CASE(wrong_signal_handler_interrupts_an_update) {
    signal(SIGALRM, add_in_handler);
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {0, 50}}, NULL);
    add_for_a_while(NULL);
    while (!flag) {
    }
    assert(count == 2001);
}

CASE(right_spin_that_a_signal_ends) {
    signal(SIGALRM, add_in_handler);
    alarm(3);
    while (!flag) {
    }
}
