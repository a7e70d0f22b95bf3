/* Programs that slip, spin or block in a handler. A comment names each line that a test looks for. */
#include <errno.h>
#include <intr.h>
#include <semaphore.h>
#include <stdio.h>
#include <sys/pio.h>
#include <unistd.h>

#include "choose.h"

pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
sem_t never;
volatile int done;

void* idler(void* unused) { return unused; }

void ignored_attributes(void) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setschedpolicy(&attributes, SCHED_FIFO);
    for (int round = 0; round < 3; round++) {
        pthread_t thread;
        printf("%d\n", pthread_create(&thread, &attributes, idler, NULL)); /* creates */
    }
}

void* intruder(void* unused) {
    for (int round = 0; round < 3; round++)
        printf("%d\n", pthread_mutex_unlock(&lock) == EPERM); /* unlocks */
    return unused;
}

void foreign_unlock(void) {
    pthread_mutex_lock(&lock);
    pthread_join(start(intruder, 0), NULL);
}

void idle_read_write_lock(void) {
    static pthread_rwlock_t shelf = PTHREAD_RWLOCK_INITIALIZER;
    for (int round = 0; round < 3; round++)
        printf("%d\n", pthread_rwlock_unlock(&shelf) == EPERM); /* gives back the shelf */
}

void bare_wait(void) {
    for (int round = 0; round < 3; round++)
        printf("%d\n", pthread_cond_wait(&changed, &lock) == EPERM); /* waits */
}

void above_ceiling(void) {
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_PROTECT);
    pthread_mutexattr_setprioceiling(&attributes, 10);
    pthread_mutex_init(&lock, &attributes);
    use_fifo(pthread_self(), 20);
    for (int round = 0; round < 3; round++)
        printf("%d\n", pthread_mutex_lock(&lock) == EINVAL); /* locks */
}

void* setter(void* unused) {
    usleep(1000);
    done = 1;
    return unused;
}

void* spinner(void* unused) {
    use_fifo(pthread_self(), 20);
    while (!done)
        continue;
    return unused;
}

void starves(void) {
    start(setter, 0);
    pthread_join(start(spinner, 0), NULL);
}

void* yielder(void* unused) {
    use_fifo(pthread_self(), 20);
    while (!done)
        sched_yield();
    return unused;
}

void yields(void) {
    start(setter, 0);
    pthread_join(start(yielder, 0), NULL);
}

void interrupts_off(void) {
    start(setter, 0);
    usleep(500);
    __asm__ volatile("cli");
    while (!done)
        continue;
}

void interrupts_off_in_calls(void) {
    start(setter, 0);
    usleep(500);
    __asm__ volatile("cli");
    while (!done)
        sem_trywait(&never);
}

void* counter(void* unused) {
    while (!done)
        continue;
    return unused;
}

void shares(void) {
    start(counter, 0);
    usleep(1000);
    puts("started");
    fflush(stdout);
    counter(NULL);
}

void* ticker(void* unused) {
    while (!done)
        usleep(1000);
    return unused;
}

void periodic(void) { pthread_join(start(ticker, 0), NULL); }

/* Two of these keep the CPU busy between them, and neither spins. */
void* relay(void* side) {
    static sem_t turn[2];
    int own = side != NULL;
    use_fifo(pthread_self(), 20);
    sem_init(&turn[own], 0, own);
    while (!done) {
        sem_wait(&turn[own]);
        for (volatile int step = 0; step < 10000; step++)
            continue;
        sem_post(&turn[!own]);
    }
    return NULL;
}

void overloaded(void) {
    start(relay, 0);
    pthread_t last = start(relay, 1);
    usleep(1000);
    pthread_join(last, NULL);
}

int waiting_handler(void* area, intr_t line) {
    (void)area, (void)line;
    sem_wait(&never); /* handler waits */
    return POSIX_INTR_HANDLED_NOTIFY;
}

int faulting_handler(void* area, intr_t line) {
    *(volatile int*)area = line; /* handler faults */
    return POSIX_INTR_HANDLED_NOTIFY;
}

void interrupt_with(int (*handler)(void*, intr_t)) {
    sem_init(&never, 0, 0);
    posix_intr_associate(RTC_HWINTERRUPT, handler, NULL, 0);
    posix_intr_unlock(RTC_HWINTERRUPT);
    outb(0x70, 0x0b); /* the clock's register B: periodic interrupts on */
    outb(0x71, 0x42);
    sleep(1);
}

void handler_blocks(void) { interrupt_with(waiting_handler); }
void handler_faults(void) { interrupt_with(faulting_handler); }

void* queuer(void* unused) {
    sem_wait(&never);
    return unused;
}

void copied_semaphore(void) {
    static sem_t copy;
    sem_init(&never, 0, 0);
    start(queuer, 0);
    usleep(1000);
    copy = never;
    done = sem_post(&copy); /* posts a copy */
}

CHOOSE(CASE(ignored_attributes), CASE(foreign_unlock), CASE(bare_wait), CASE(above_ceiling), CASE(starves),
       CASE(yields), CASE(interrupts_off), CASE(interrupts_off_in_calls), CASE(shares), CASE(periodic),
       CASE(overloaded), CASE(handler_blocks), CASE(handler_faults), CASE(copied_semaphore),
       CASE(idle_read_write_lock))
