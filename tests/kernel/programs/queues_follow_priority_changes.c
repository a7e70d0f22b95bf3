/* Semaphores, conditions and read-write locks wake the waiter whose priority is highest now, and the one
 * that came first among equals. */
#include "check.h"

static sem_t sem;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t cond = PTHREAD_COND_INITIALIZER;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;

static void* on_semaphore(void* name) {
    OK(sem_wait(&sem));
    return note_name(name);
}

static void* on_condition(void* name) {
    OK(pthread_mutex_lock(&mutex));
    OK(pthread_cond_wait(&cond, &mutex));
    note(name);
    OK(pthread_mutex_unlock(&mutex));
    return NULL;
}

static void* on_write_lock(void* name) {
    OK(pthread_rwlock_wrlock(&rwlock));
    note(name);
    OK(pthread_rwlock_unlock(&rwlock));
    return NULL;
}

static void* kept_out(void* unused) {
    CHECK_EQ(pthread_rwlock_tryrdlock(&rwlock), EBUSY); /* more urgent writers are waiting */
    return unused;
}

static void queue_up(void* (*waiter)(void*)) {
    pthread_t raised = spawn(SCHED_FIFO, 11, waiter, "raised");
    pthread_t lowered = spawn(SCHED_FIFO, 30, waiter, "lowered");
    spawn(SCHED_FIFO, 20, waiter, "first");
    spawn(SCHED_FIFO, 20, waiter, "second");
    OK(pthread_setschedprio(raised, 25));
    OK(pthread_setschedprio(lowered, 12));
}

int main(void) {
    begin(10);
    OK(sem_init(&sem, 0, 0));
    queue_up(on_semaphore);
    for (int i = 0; i < 4; i++)
        OK(sem_post(&sem));
    CHECK_ORDER("raised first second lowered");

    queue_up(on_condition);
    OK(pthread_cond_signal(&cond));
    CHECK_ORDER("raised");
    CHECK_EQ(pthread_cond_destroy(&cond), EBUSY);
    OK(pthread_cond_broadcast(&cond));
    CHECK_ORDER("first second lowered");

    OK(pthread_rwlock_rdlock(&rwlock));
    queue_up(on_write_lock);
    OK(pthread_join(spawn(SCHED_FIFO, 10, kept_out, NULL), NULL));
    OK(pthread_rwlock_unlock(&rwlock));
    CHECK_ORDER("raised first second lowered");
    return pass();
}
