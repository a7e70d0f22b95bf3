/* Programs of many shapes. Each case's name starts with its verdict. */
#include "cases.h"

#include <threads.h>

static int count;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;

static void* add(void* unused) {
    count++;
    return unused;
}

static void* add_under_mutex(void* unused) {
    pthread_mutex_lock(&mutex);
    count++;
    pthread_mutex_unlock(&mutex);
    return unused;
}

static void many(int thread_count, Body* body) {
    pthread_t threads[100];
    for (long i = 0; i < thread_count; i++)
        threads[i] = start(body, i);
    for (int i = 0; i < thread_count; i++)
        join(threads[i]);
}

CASE(right_hundred_threads) {
    many(100, add_under_mutex);
    assert(count == 100);
}

CASE(wrong_hundred_threads) {
    many(100, add);
    assert(count == 100);
}

static void* dine(void* seat) {
    static pthread_mutex_t forks[20];
    pthread_mutex_t *left = &forks[(long)seat], *right = &forks[((long)seat + 1) % 20];
    pthread_mutex_lock(left);
    pthread_mutex_lock(right);
    pthread_mutex_unlock(right);
    pthread_mutex_unlock(left);
    return NULL;
}

CASE(wrong_twenty_philosophers) { many(20, dine); }

static void* dine_for_ever(void* seat) {
    static pthread_mutex_t forks[5];
    pthread_mutex_t *left = &forks[(long)seat], *right = &forks[((long)seat + 1) % 5];
    while (1) {
        pthread_mutex_lock(left);
        pthread_mutex_lock(right);
        pthread_mutex_unlock(right);
        pthread_mutex_unlock(left);
    }
}

CASE(wrong_endless_philosophers) { many(5, dine_for_ever); }

static void* add_many_times(void* unused) {
    for (int i = 0; i < 100000; i++)
        count++;
    return unused;
}

CASE(wrong_long_loops) {
    both(add_many_times, add_many_times);
    assert(count == 200000);
}

static void* print_a_lot(void* unused) {
    for (int i = 0; i < 200; i++)
        printf("line %d of many\n", i);
    return add(unused);
}

CASE(wrong_prints_a_lot) {
    both(print_a_lot, print_a_lot);
    assert(count == 2);
}

static void* exit_if_second(void* number) {
    pthread_mutex_lock(&mutex);
    if (count++ != (long)number)
        exit(3);
    pthread_mutex_unlock(&mutex);
    return NULL;
}

CASE(wrong_exit_from_a_thread) { both(exit_if_second, exit_if_second); }

static void* check_nothing_yet(void* unused) {
    assert(count != 0);
    return unused;
}

CASE(wrong_thread_fails_only_if_it_runs_before_main_returns) { start(check_nothing_yet, 0); }

static int* volatile shared;

static void* use_pointer(void* unused) {
    if (shared)
        *shared = 1;
    return unused;
}

static void* clear_pointer(void* unused) {
    shared = NULL;
    return unused;
}

CASE(wrong_pointer_is_cleared_after_its_test) {
    shared = &count;
    both(use_pointer, clear_pointer);
}

static int recurse(int depth) {
    volatile char frame[1000] = {0};
    return depth == 0 ? 0 : recurse(depth - 1) + frame[0];
}

static void* overflow_if_second(void* unused) {
    recurse(count * 1000000);
    return unused;
}

CASE(wrong_stack_overflows_in_one_order) { both(overflow_if_second, add); }

static char text[16];

static void* copy_name(void* number) {
    if (strlen(text) == 0)
        strcat(text, number ? "one" : "two");
    return NULL;
}

CASE(wrong_check_and_act_in_the_c_library) {
    both(copy_name, copy_name);
    assert(strlen(text) == 3);
}

static void* add_in_two_atomic_steps(void* unused) {
    static atomic_int total;
    int old = total;
    total = old + 1;
    pthread_mutex_lock(&mutex);
    count += old;
    pthread_mutex_unlock(&mutex);
    return unused;
}

CASE(wrong_atomic_load_and_then_store) {
    both(add_in_two_atomic_steps, add_in_two_atomic_steps);
    assert(count == 1);
}

static int add_in_two_c11_sections(void* lock) {
    mtx_lock(lock);
    int old = count;
    mtx_unlock(lock);
    mtx_lock(lock);
    count = old + 1;
    return mtx_unlock(lock);
}

CASE(wrong_c11_threads) {
    mtx_t lock;
    mtx_init(&lock, mtx_plain);
    thrd_t other;
    thrd_create(&other, add_in_two_c11_sections, &lock);
    add_in_two_c11_sections(&lock);
    thrd_join(other, NULL);
    assert(count == 2);
}

/* Each run must start from the same state, whatever the one before it did. */
CASE(right_nothing_is_left_from_another_schedule) {
    static int runs = 7;
    static char large[1 << 20];
    char* block = malloc(100000);
    assert(runs++ == 7 && large[500000]++ == 0 && time(NULL) == 1735689600);
    assert(strcmp(block + 50000, "left over") != 0);
    memcpy(block + 50000, "left over", sizeof "left over");
    both(add_under_mutex, add_under_mutex);
    free(block);
}

static void* wait_without_a_loop(void* unused) {
    pthread_mutex_lock(&mutex);
    if (count == 0)
        pthread_cond_wait(&changed, &mutex);
    assert(count == 1);
    pthread_mutex_unlock(&mutex);
    return unused;
}

static void* add_and_signal(void* unused) {
    add_under_mutex(unused);
    pthread_cond_signal(&changed);
    return unused;
}

CASE(right_unless_wake_ups_are_spurious) { both(wait_without_a_loop, add_and_signal); }

static void unlock(void* locked) { pthread_mutex_unlock(locked); }

static void* wait_for_ever(void* unused) {
    pthread_mutex_lock(&mutex);
    pthread_cleanup_push(unlock, &mutex);
    while (1)
        pthread_cond_wait(&changed, &mutex);
    pthread_cleanup_pop(1);
    return unused;
}

CASE(right_cancellation) {
    pthread_t waiter = start(wait_for_ever, 0);
    pthread_cancel(waiter);
    join(waiter);
    add_under_mutex(NULL);
}

static volatile sig_atomic_t signalled;

static void note_signal(int number) { signalled = number; }

static void* test_and_pause(void* unused) {
    if (!signalled)
        pause();
    return unused;
}

CASE(wrong_signal_comes_between_the_test_and_pause) {
    signal(SIGUSR1, note_signal);
    pthread_t waiter = start(test_and_pause, 0);
    sched_yield();
    pthread_kill(waiter, SIGUSR1);
    join(waiter);
}

CASE(depends_on_input) {
    int safe = 1;
    if (scanf("%d", &safe) == 1 && !safe) {
        both(add, add);
        assert(count == 2);
    }
}
