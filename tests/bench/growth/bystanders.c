/* The basic operations, among other threads that are ready, blocked or asleep and take no part in them. */
#include <sched.h>
#include <semaphore.h>
#include <signal.h>

#include "growth.h"

static const long long NAP = 50000, HOUR = 3600LL * 1000000000;

static pthread_mutex_t mutex;
static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
static sem_t semaphore, never_posted;
static timer_t timer;
static struct timespec alarm_time;
static volatile int partner_runs;

/* ---- The rounds ---- */

static void lock_and_unlock(void) {
    begin();
    pthread_mutex_lock(&mutex);
    pthread_mutex_unlock(&mutex);
    end();
}

static void post_and_wait(void) {
    begin();
    sem_post(&semaphore);
    sem_wait(&semaphore);
    end();
}

static void yield(void) {
    begin();
    sched_yield();
    end();
}

static void post(void) {
    begin();
    sem_post(&semaphore);
    end();
}

static void signal_condition(void) {
    begin();
    pthread_mutex_lock(&mutex);
    pthread_cond_signal(&condition);
    pthread_mutex_unlock(&mutex);
    end();
}

static void post_while_locked(void) {
    begin();
    pthread_mutex_lock(&mutex);
    sem_post(&semaphore);
    pthread_mutex_unlock(&mutex);
    end();
}

static void* return_at_once(void* unused) { return unused; }

static void create_and_join(void) {
    begin();
    pthread_join(start_thread(SCHED_FIFO, URGENT, return_at_once, NULL), NULL);
    end();
}

/* A timer that is later than all the others has the longest way to go in the heap. */
static void arm_last_timer(void) {
    struct itimerspec last = {.it_value = from_now(10 * HOUR)}, off = {0};
    begin();
    timer_settime(timer, TIMER_ABSTIME, &last, NULL);
    end();
    MUST(timer_settime(timer, 0, &off, NULL) == 0);
}

/* From the moment that the partner's sleep is due to end, until it has preempted this thread. */
static void wake_by_timer(void) {
    int before = partner_runs;
    alarm_time = from_now(NAP);
    sem_post(&semaphore);
    begin_at(alarm_time);
    while (partner_runs == before) {
    }
}

/* ---- The partners, which run once in each round ---- */

static void* yielder(void* unused) {
    for (;; partner_runs++) {
        pthread_testcancel();
        sched_yield();
    }
    return unused;
}

static void* semaphore_waiter(void* unused) {
    while (sem_wait(&semaphore) == 0)
        partner_runs++;
    return unused;
}

static void unlock(void* held) { pthread_mutex_unlock(held); }

static void* condition_waiter(void* unused) {
    pthread_mutex_lock(&mutex);
    pthread_cleanup_push(unlock, &mutex);
    while (pthread_cond_wait(&condition, &mutex) == 0)
        partner_runs++;
    pthread_cleanup_pop(1);
    return unused;
}

static void* contender(void* unused) {
    while (sem_wait(&semaphore) == 0) {
        pthread_mutex_lock(&mutex);
        partner_runs++;
        pthread_mutex_unlock(&mutex);
    }
    return unused;
}

static void* napper(void* unused) {
    while (sem_wait(&semaphore) == 0) {
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &alarm_time, NULL);
        end();
        partner_runs++;
    }
    return unused;
}

static const struct {
    const char* name;
    void (*round)(void);
    int protocol; /* of the mutex */
    int partner_priority;
    void* (*partner)(void*);
} rows[] = {
    {"mutex_none", lock_and_unlock, PTHREAD_PRIO_NONE, 0, NULL},
    {"mutex_inherit", lock_and_unlock, PTHREAD_PRIO_INHERIT, 0, NULL},
    {"mutex_protect", lock_and_unlock, PTHREAD_PRIO_PROTECT, 0, NULL},
    {"sem_pair", post_and_wait, PTHREAD_PRIO_NONE, 0, NULL},
    {"yield_roundtrip", yield, PTHREAD_PRIO_NONE, MAIN_PRIORITY, yielder},
    {"sem_roundtrip", post, PTHREAD_PRIO_NONE, URGENT, semaphore_waiter},
    {"cond_roundtrip", signal_condition, PTHREAD_PRIO_NONE, URGENT, condition_waiter},
    {"inherit_roundtrip", post_while_locked, PTHREAD_PRIO_INHERIT, URGENT, contender},
    {"create_join", create_and_join, PTHREAD_PRIO_NONE, 0, NULL},
    {"timer_wakeup", wake_by_timer, PTHREAD_PRIO_NONE, URGENT, napper},
    {"timer_arm", arm_last_timer, PTHREAD_PRIO_NONE, 0, NULL},
};

static void measure_rows(const char* group, int count) {
    for (size_t i = 0; i < sizeof rows / sizeof rows[0]; i++) {
        init_mutex(&mutex, rows[i].protocol);
        partner_runs = 0;
        pthread_t partner =
            rows[i].partner ? start_thread(SCHED_FIFO, rows[i].partner_priority, rows[i].partner, NULL) : 0;
        measure(group, rows[i].name, count, rows[i].round);
        if (rows[i].partner) {
            MUST(partner_runs > 0);
            dismiss(&partner, 1);
        }
        MUST(pthread_mutex_destroy(&mutex) == 0);
    }
}

/* ---- The bystanders ---- */

static void* stay_ready(void* unused) {
    for (;;)
        pthread_testcancel();
    return unused;
}

static void* stay_blocked(void* unused) {
    sem_wait(&never_posted);
    return unused;
}

static void* stay_asleep(void* unused) {
    struct timespec until = from_now(HOUR + HOUR / RAND_MAX * rand());
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
    return unused;
}

/* They are spread over many priorities. Those above main's run at once, as far as their wait. */
static void measure_among(const char* group, int count, void* (*body)(void*), int lowest_priority) {
    static pthread_t bystanders[MOST_THREADS];
    for (int i = 0; i < count; i++)
        bystanders[i] = start_thread(SCHED_FIFO, lowest_priority + i % (MAIN_PRIORITY - 1), body, NULL);
    measure_rows(group, count);
    dismiss(bystanders, count);
}

void measure_among_bystanders(int count) {
    MUST(sem_init(&semaphore, 0, 0) == 0 && sem_init(&never_posted, 0, 0) == 0);
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGALRM};
    MUST(timer_create(CLOCK_MONOTONIC, &event, &timer) == 0);
    measure_among("ready", count, stay_ready, 1);
    measure_among("blocked", count, stay_blocked, MAIN_PRIORITY + 1);
    measure_among("asleep", count, stay_asleep, MAIN_PRIORITY + 1);
    MUST(timer_delete(timer) == 0);
}
