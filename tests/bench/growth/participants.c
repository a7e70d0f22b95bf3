/* Operations in which many threads, mutexes or messages do take part. These are the ones that can grow. */
#include <fcntl.h>
#include <mqueue.h>
#include <sched.h>
#include <semaphore.h>
#include <signal.h>

#include "growth.h"

static int count;
static pthread_t threads[MOST_THREADS];
static pthread_mutex_t mutexes[MOST_THREADS + 1];
static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
static pthread_barrier_t barrier;
static sem_t semaphore;
static struct timespec alarm_time;
static volatile int arrived;

static void set_own_priority(int priority) { MUST(pthread_setschedprio(pthread_self(), priority) == 0); }

/* The participants are less urgent than main, so they run only when it lets them: until all wait or end. */
static void let_them_run(void) {
    set_own_priority(1);
    set_own_priority(MAIN_PRIORITY);
}

static void start_participants(void* (*body)(void*)) {
    arrived = 0;
    for (int i = 0; i < count; i++)
        threads[i] = start_thread(SCHED_FIFO, 2, body, &mutexes[i]);
    let_them_run();
}

static void join_participants(void) {
    for (int i = 0; i < count; i++)
        MUST(pthread_join(threads[i], NULL) == 0);
    MUST(arrived == count);
}

static void* wait_for_semaphore(void* unused) {
    sem_wait(&semaphore);
    arrived++;
    return unused;
}

static void* wait_measured(void* unused) {
    begin();
    return wait_for_semaphore(unused);
}

/* A thread blocks on a semaphore for which less urgent ones wait, and perhaps a more urgent one. */
static void join_queue(int priority_of_first) {
    start_participants(wait_for_semaphore);
    MUST(pthread_setschedprio(threads[0], priority_of_first) == 0);
    pthread_t newcomer = start_thread(SCHED_FIFO, URGENT, wait_measured, NULL);
    end();
    dismiss(&newcomer, 1);
    dismiss(threads, count);
}

static void join_queue_at_head(void) { join_queue(URGENT - 1); }
static void join_queue_second(void) { join_queue(URGENT + 1); }

static void wake_first(void) {
    start_participants(wait_for_semaphore);
    begin();
    sem_post(&semaphore);
    end();
    dismiss(threads, count);
}

static void* wait_for_condition(void* unused) {
    pthread_mutex_lock(&mutexes[0]);
    pthread_cond_wait(&condition, &mutexes[0]);
    arrived++;
    pthread_mutex_unlock(&mutexes[0]);
    return unused;
}

static void broadcast(void) {
    start_participants(wait_for_condition);
    begin();
    pthread_cond_broadcast(&condition);
    end();
    join_participants();
}

static void* wait_for_barrier(void* unused) {
    pthread_barrier_wait(&barrier);
    arrived++;
    return unused;
}

static void open_barrier(void) {
    MUST(pthread_barrier_init(&barrier, NULL, count + 1) == 0);
    start_participants(wait_for_barrier);
    begin();
    pthread_barrier_wait(&barrier);
    end();
    join_participants();
    MUST(pthread_barrier_destroy(&barrier) == 0);
}

static void* sleep_until_alarm(void* unused) {
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &alarm_time, NULL);
    if (arrived++ == 0)
        end();
    return unused;
}

static void wake_together(void) {
    alarm_time = from_now(count * 20000LL);
    start_participants(sleep_until_alarm);
    set_own_priority(1);
    begin_at(alarm_time);
    while (!arrived) {
    }
    set_own_priority(MAIN_PRIORITY);
    join_participants();
}

/* Wakes an EDF thread, among ready ones of its priority that all have later deadlines. */
static void wake_earliest(void) {
    arrived = 0;
    for (int i = 0; i < count; i++) {
        struct timespec deadline = from_now(BILLION + i);
        threads[i] = start_thread(SCHED_EDF, 2, wait_for_semaphore, NULL);
        MUST(pthread_setdeadline(threads[i], &deadline, CLOCK_MONOTONIC, 1) == 0);
        if (i == 0)
            let_them_run();
    }
    begin();
    sem_post(&semaphore);
    end();
    for (int i = 1; i < count; i++)
        sem_post(&semaphore);
    join_participants();
}

/* Holds one mutex, and waits for the one before it. */
static void* link_in_chain(void* earlier) {
    pthread_mutex_t* wanted = earlier;
    pthread_mutex_lock(wanted + 1);
    pthread_mutex_lock(wanted);
    arrived++;
    pthread_mutex_unlock(wanted);
    pthread_mutex_unlock(wanted + 1);
    return NULL;
}

static void boost_chain(void) {
    pthread_mutex_lock(&mutexes[0]);
    start_participants(link_in_chain);
    begin();
    pthread_setschedprio(threads[count - 1], URGENT);
    end();
    pthread_mutex_unlock(&mutexes[0]);
    join_participants();
}

static void unlock_oldest(void) {
    for (int i = 0; i < count; i++)
        pthread_mutex_lock(&mutexes[i]);
    begin();
    pthread_mutex_unlock(&mutexes[0]);
    end();
    for (int i = count - 1; i > 0; i--)
        pthread_mutex_unlock(&mutexes[i]);
}

/* Every thread blocks the signal, so the kernel asks each in turn. */
static void signal_process(void) {
    sigset_t signals;
    int taken = 0;
    sigemptyset(&signals);
    sigaddset(&signals, SIGUSR1);
    MUST(pthread_sigmask(SIG_BLOCK, &signals, NULL) == 0);
    start_participants(wait_for_semaphore);
    begin();
    kill(0, SIGUSR1);
    end();
    MUST(sigwait(&signals, &taken) == 0);
    dismiss(threads, count);
}

/* A message goes second in the queue, ahead of all the less urgent ones. */
static void send_message(void) {
    struct mq_attr attributes = {.mq_maxmsg = count + 1, .mq_msgsize = 1};
    mqd_t queue = mq_open("/growth", O_CREAT | O_EXCL | O_WRONLY, 0600, &attributes);
    for (int i = 0; i < count; i++)
        MUST(mq_send(queue, "", 1, i == 0 ? 2 : 0) == 0);
    begin();
    mq_send(queue, "", 1, 1);
    end();
    MUST(mq_close(queue) == 0 && mq_unlink("/growth") == 0);
}

void measure_with_participants(int how_many) {
    count = how_many;
    MUST(sem_init(&semaphore, 0, 0) == 0);
    for (int i = 0; i <= count; i++)
        init_mutex(&mutexes[i], PTHREAD_PRIO_INHERIT);
    measure("involved", "wake_first", count, wake_first);
    measure("involved", "queue_at_head", count, join_queue_at_head);
    measure("involved", "queue_second", count, join_queue_second);
    measure("involved", "edf_wake", count, wake_earliest);
    measure("involved", "broadcast", count, broadcast);
    measure("involved", "barrier", count, open_barrier);
    measure("involved", "timers_together", count, wake_together);
    measure("involved", "inherit_chain", count, boost_chain);
    measure("involved", "unlock_oldest", count, unlock_oldest);
    measure("involved", "signal_process", count, signal_process);
    measure("involved", "message_second", count, send_message);
}
