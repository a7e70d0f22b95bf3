/* Programs that misuse an object, a thread or a signal handler, and their near relations that do not. A
 * comment names each line that a test looks for. */
#include <errno.h>
#include <semaphore.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>
#include <unistd.h>

#include "choose.h"

pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
sem_t items;
volatile int ticks, running = 1;

/* ---- Objects ---- */

struct guarded {
    pthread_mutex_t mutex;
    pthread_cond_t condition;
    sem_t semaphore;
};

struct guarded made(void) {
    struct guarded guarded;
    pthread_mutex_init(&guarded.mutex, NULL);
    pthread_cond_init(&guarded.condition, NULL);
    sem_init(&guarded.semaphore, 0, 1);
    return guarded;
}

void uninitialised(void) {
    static pthread_barrier_t barrier;
    struct guarded* used = memset(malloc(sizeof *used), '=', sizeof *used);
    for (int round = 0; round < 3; round++) {
        printf("%d ", pthread_mutex_lock(&used->mutex) == EINVAL); /* locks rubbish */
        pthread_mutex_unlock(&used->mutex);
    }
    pthread_cond_destroy(&used->condition); /* destroys rubbish */
    printf("%d ", sem_post(&items));        /* posts zeroes */
    printf("%d ", sem_wait(&items));
    printf("%d", pthread_barrier_wait(&barrier) == EINVAL); /* waits on zeroes */
}

void destroyed(void) {
    sem_init(&items, 0, 0);
    sem_destroy(&items);
    pthread_cond_destroy(&changed);
    pthread_mutex_destroy(&lock);
    printf("%d ", pthread_mutex_trylock(&lock) == EINVAL); /* locks the destroyed */
    printf("%d ", pthread_cond_signal(&changed));          /* signals the destroyed */
    printf("%d", sem_post(&items));                        /* posts the destroyed */
}

void copied(void) {
    static struct guarded copy;
    copy = made();
    printf("%d ", pthread_mutex_lock(&copy.mutex));         /* locks a copy */
    printf("%d ", pthread_cond_broadcast(&copy.condition)); /* broadcasts on a copy */
    printf("%d", sem_wait(&copy.semaphore));                /* waits on a copy */
    pthread_mutex_unlock(&copy.mutex);
}

void* holder(void* unused) {
    pthread_mutex_lock(&lock);
    sem_wait(&items);
    return unused;
}

void* listener(void* unused) {
    static pthread_mutex_t own = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&own);
    pthread_cond_wait(&changed, &own);
    return unused;
}

void in_use(void) {
    sem_init(&items, 0, 0);
    start(holder, 0);
    start(listener, 0);
    usleep(1000);
    printf("%d ", pthread_mutex_destroy(&lock) == EBUSY);   /* destroys the held */
    printf("%d ", pthread_cond_destroy(&changed) == EBUSY); /* destroys the awaited */
    printf("%d ", sem_init(&items, 0, 0));                  /* initialises the awaited */
    printf("%d", pthread_mutex_init(&lock, NULL));          /* initialises the held */
}

void use(struct guarded* guarded) {
    pthread_mutex_lock(&guarded->mutex);
    pthread_cond_signal(&guarded->condition);
    pthread_mutex_unlock(&guarded->mutex);
}

void right_objects(void) {
    for (int round = 0; round < 3; round++) {
        struct guarded* guarded = memset(malloc(sizeof *guarded), round * '=', sizeof *guarded);
        for (int life = 0; life < 3; life++) {
            pthread_mutex_init(&guarded->mutex, NULL);
            pthread_cond_init(&guarded->condition, NULL);
            sem_init(&guarded->semaphore, 0, 1);
            use(guarded);
            sem_wait(&guarded->semaphore);
            if (life > 0) {
                pthread_mutex_destroy(&guarded->mutex);
                pthread_cond_destroy(&guarded->condition);
                sem_destroy(&guarded->semaphore);
            }
        }
        *guarded = (struct guarded){PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, {{0}}};
        use(guarded);
        free(guarded);
    }
}

/* ---- Threads ---- */

void* brief(void* result) { return result; }
void* fleeting(void* result) { return result; }

void joins(void) {
    pthread_t joined = start(brief, 0), detached = start(fleeting, 0);
    pthread_detach(detached);
    printf("%d ", pthread_join(detached, NULL) == EINVAL); /* joins the detached */
    printf("%d ", pthread_join(joined, NULL));
    printf("%d ", pthread_join(joined, NULL) == ESRCH); /* joins again */
    usleep(1000);
    printf("%d ", pthread_join(detached, NULL) == ESRCH); /* joins the departed */
    printf("%d ", pthread_detach(joined) == ESRCH);       /* detaches the joined */
    printf("%d", pthread_join(0, NULL) == ESRCH);         /* joins nothing */
}

void* adder(void* unused) {
    long sum = (long)unused;
    pthread_exit(&sum); /* gives its local */
}

void local_result(void) {
    void* result;
    printf("%d", pthread_join(start(adder, 0), &result));
}

void right_results(void) {
    void* result;
    int own;
    pthread_join(start(adder, 0), NULL);
    pthread_join(start(brief, (long)&own), &result);
}

/* ---- The end of main ---- */

void* counted(void* unused) {
    for (int step = 0; step < 10; step++)
        usleep(1000);
    return unused;
}

void* endless(void* unused) {
    while (running) {
        for (int step = 0; step < 10; step++)
            usleep(1000);
    }
    return unused;
}

void* server(void* unused) {
    for (;;)
        sem_wait(&items);
    return unused;
}

void* reporter(void* unused) {
    for (int step = 0; step < 3; step++)
        sem_post(&items);
    return unused;
}

void* guardian(void* unused) {
    sleep(60);
    abort();
    return unused;
}

void returns_at_once(void) {
    pthread_t thread;
    pthread_create(&thread, NULL, endless, NULL); /* creates the unstarted */
}

void returns_after_first_jobs(void) { use_fifo(start(endless, 0), 20); }

void sleeps_too_little(void) {
    start(counted, 0);
    start(endless, 0);
    usleep(3000);
}

void joins_only_one(void) {
    start(counted, 0);
    pthread_join(start(brief, 0), NULL);
}

void right_endless_workers(void) {
    sem_init(&items, 0, 0);
    start(endless, 0);
    start(server, 0);
    start(guardian, 0);
    usleep(3000);
    start(brief, 0);
    pthread_detach(start(counted, 0));
    pthread_cancel(start(counted, 0));
}

void right_after_word(void) {
    sem_init(&items, 0, 0);
    start(reporter, 0);
    use_fifo(pthread_self(), 20);
    for (int step = 0; step < 3; step++)
        sem_wait(&items);
}

/* ---- Signal handlers ---- */

void every_millisecond(void (*handler)(int)) {
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = handler}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 1000}, {0, 1000}}, NULL);
}

void locker(int signal) {
    pthread_mutex_lock(&lock); /* handler locks */
    ticks += signal > 0;
    pthread_mutex_unlock(&lock);
}

void printer(int signal) { printf("%d", ++ticks < signal); /* handler prints */ }

void allocator(int signal) {
    static void* volatile block;
    block = malloc(++ticks + signal); /* handler allocates */
    free(block);
}

void handler_locks(void) {
    every_millisecond(locker);
    pause();
}

void handler_deadlocks(void) {
    every_millisecond(locker);
    pthread_mutex_lock(&lock); /* main locks */
    pause();
}

void handler_prints(void) {
    every_millisecond(printer);
    while (ticks < 3)
        continue;
}

void both_print(void) {
    every_millisecond(printer);
    while (ticks < 3) {
        pause();
        printf("%d", 0);
    }
}

void handler_allocates(void) {
    every_millisecond(allocator);
    pause();
}

sigjmp_buf back;

void poster(int signal) {
    write(STDOUT_FILENO, "1", 1);
    sem_post(&items);
    siglongjmp(back, signal);
}

void right_handlers(void) {
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = printer}, NULL);
    raise(SIGUSR1);
    every_millisecond(printer);
    while (ticks < 3)
        pause();

    sem_init(&items, 0, 0);
    if (sigsetjmp(back, 0) == 0) {
        every_millisecond(poster);
        while (running)
            continue;
    }
    pthread_mutex_lock(&lock);
    printf("%d", sem_wait(&items));
}

CHOOSE(CASE(uninitialised), CASE(destroyed), CASE(copied), CASE(in_use), CASE(right_objects), CASE(joins),
       CASE(local_result), CASE(right_results), CASE(returns_at_once), CASE(returns_after_first_jobs),
       CASE(sleeps_too_little), CASE(joins_only_one), CASE(right_endless_workers), CASE(right_after_word),
       CASE(handler_locks), CASE(handler_deadlocks), CASE(handler_prints), CASE(both_print),
       CASE(handler_allocates), CASE(right_handlers))
