/* For the race detector. Each case's name starts with its verdict. */
#include "cases.h"

#include <mqueue.h>
#include <sys/pio.h>

static int data;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

static void* add(void* unused) {
    data++; /* the plain update */
    return unused;
}

CASE(racy_counter) { both(add, add); }

static void* print_and_add(void* unused) {
    puts("before");
    free(malloc(1));
    add(unused);
    puts("after");
    return unused;
}

CASE(racy_despite_the_locks_of_the_c_library) { both(print_and_add, print_and_add); }

static void* add_under_own_mutex(void* number) {
    static pthread_mutex_t mutexes[2];
    pthread_mutex_lock(&mutexes[(long)number]);
    add(number);
    pthread_mutex_unlock(&mutexes[(long)number]);
    return NULL;
}

CASE(racy_under_different_mutexes) { both(add_under_own_mutex, add_under_own_mutex); }

struct account {
    int number;
    int balance[2];
};

static void* deposit(void* account) {
    ((struct account*)account)->balance[1] = 5;
    return NULL;
}

static void deposit_twice(struct account* account) {
    pthread_t other = start(deposit, (long)account);
    sched_yield();
    deposit(account);
    join(other);
}

CASE(racy_local_variable) {
    struct account savings;
    deposit_twice(&savings);
}

CASE(racy_block) {
    struct account* account = malloc(sizeof *account); /* the block */
    deposit_twice(account);
    free(account);
}

CASE(racy_free) {
    struct account* account = malloc(sizeof *account);
    pthread_t other = start(deposit, (long)account);
    sched_yield();
    free(account);
    join(other);
}

static char bytes[8];

static void* clear_all(void* unused) {
    memset(bytes, 0, sizeof bytes);
    return unused;
}

static void* set_own_byte(void* number) {
    bytes[(long)number] = 1;
    return NULL;
}

CASE(racy_memset) { both(clear_all, set_own_byte); }

static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;

static void* add_under_read_lock(void* unused) {
    pthread_rwlock_rdlock(&rwlock);
    add(unused);
    pthread_rwlock_unlock(&rwlock);
    return unused;
}

CASE(racy_write_under_a_read_lock) { both(add_under_read_lock, add_under_read_lock); }

static atomic_int ready;
static memory_order store_order, load_order;
static int fenced;

static void* publish(void* unused) {
    add(unused);
    if (fenced)
        atomic_thread_fence(memory_order_release);
    atomic_store_explicit(&ready, 1, store_order);
    return unused;
}

static void* consume(void* unused) {
    while (!atomic_load_explicit(&ready, load_order)) {
    }
    if (fenced)
        atomic_thread_fence(memory_order_acquire);
    return add(unused);
}

CASE(racy_relaxed_flag) { both(publish, consume); }

/* ---- Each primitive orders what it should ---- */

static void* add_under_mutex(void* unused) {
    pthread_mutex_lock(&mutex);
    add(unused);
    pthread_mutex_unlock(&mutex);
    return unused;
}

static void* use_rwlock(void* writes) {
    (writes ? pthread_rwlock_wrlock : pthread_rwlock_rdlock)(&rwlock);
    assert(writes ? ++data : data >= 0);
    pthread_rwlock_unlock(&rwlock);
    return NULL;
}

static void* add_under_spin_lock(void* unused) {
    static pthread_spinlock_t lock;
    pthread_spin_lock(&lock);
    add(unused);
    pthread_spin_unlock(&lock);
    return unused;
}

static void* add_with_interrupts_off(void* unused) {
    cli();
    add(unused);
    sti();
    return unused;
}

static void* add_under_stream_lock(void* unused) {
    flockfile(stdout);
    add(unused);
    funlockfile(stdout);
    return unused;
}

CASE(clean_locks) {
    both(add_under_mutex, add_under_mutex);
    both(use_rwlock, use_rwlock);
    both(add_under_spin_lock, add_under_spin_lock);
    both(add_with_interrupts_off, add_with_interrupts_off);
    both(add_under_stream_lock, add_under_stream_lock);
    both(set_own_byte, set_own_byte);
}

CASE(clean_atomics) {
    store_order = memory_order_release;
    load_order = memory_order_acquire;
    both(publish, consume);
    ready = 0;
    store_order = load_order = memory_order_relaxed;
    fenced = 1;
    both(publish, consume);
}

static sem_t semaphore;
static pthread_barrier_t barrier;
static mqd_t queue;
static int sent;

static void* hand_over_by_semaphore(void* receives) {
    if (receives)
        sem_wait(&semaphore);
    add(NULL);
    if (!receives)
        sem_post(&semaphore);
    return NULL;
}

static void* hand_over_by_condition(void* receives) {
    static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
    if (!receives)
        add(NULL);
    pthread_mutex_lock(&mutex);
    sent |= !receives;
    pthread_cond_signal(&changed);
    while (!sent)
        pthread_cond_wait(&changed, &mutex);
    pthread_mutex_unlock(&mutex);
    return receives ? add(NULL) : NULL;
}

static void* hand_over_by_barrier(void* number) {
    for (long round = 0; round < 2; round++) {
        if (round == (long)number)
            add(NULL);
        pthread_barrier_wait(&barrier);
    }
    return NULL;
}

static void* hand_over_by_queue(void* receives) {
    char message = 0;
    if (receives)
        mq_receive(queue, &message, 1, NULL);
    add(NULL);
    if (!receives)
        mq_send(queue, &message, 1, 0);
    return NULL;
}

static void add_once(void) { add(NULL); }

static void* read_after_once(void* unused) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, add_once);
    assert(data > 0);
    return unused;
}

CASE(clean_hand_overs) {
    sem_init(&semaphore, 0, 0);
    pthread_barrier_init(&barrier, NULL, 2);
    queue = mq_open("/queue", O_CREAT | O_RDWR, 0600, &(struct mq_attr){.mq_maxmsg = 1, .mq_msgsize = 1});
    both(hand_over_by_semaphore, hand_over_by_semaphore);
    both(hand_over_by_condition, hand_over_by_condition);
    both(hand_over_by_barrier, hand_over_by_barrier);
    both(hand_over_by_queue, hand_over_by_queue);
    both(read_after_once, read_after_once);
}

static void* add_after_signal(void* signals) {
    int number = 0;
    sigwait(signals, &number);
    return add(NULL);
}

static void add_and_post(union sigval unused) {
    add(unused.sival_ptr);
    sem_post(&semaphore);
}

CASE(clean_signals_and_timers) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGUSR1);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    pthread_t waiter = start(add_after_signal, (long)&signals);
    add(NULL);
    pthread_kill(waiter, SIGUSR1);
    join(waiter);

    timer_t timer;
    sem_init(&semaphore, 0, 0);
    struct sigevent event = {.sigev_notify = SIGEV_THREAD, .sigev_notify_function = add_and_post};
    timer_create(CLOCK_MONOTONIC, &event, &timer);
    for (int round = 0; round < 2; round++) {
        add(NULL);
        timer_settime(timer, 0, &(struct itimerspec){.it_value = {0, 1}}, NULL);
        sem_wait(&semaphore);
    }
}

static void* use_own_memory(void* unused) {
    static _Thread_local int own;
    struct account local, *block = malloc(sizeof *block);
    deposit(&local);
    deposit(block);
    block = realloc(block, 1000);
    deposit(block);
    free(block);
    errno = ++own;
    pthread_detach(pthread_self());
    return unused;
}

CASE(clean_reuse_of_blocks_and_stacks) {
    for (int i = 0; i < 4; i++) {
        start(use_own_memory, 0);
        sched_yield();
    }
    pthread_exit(NULL);
}
