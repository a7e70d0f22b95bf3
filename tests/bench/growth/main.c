/* Run it with: tharsis run --release --mips 1000 -O2 tests/bench/growth */
#include <sched.h>

#include "growth.h"

enum { STACK = 32 * 1024 };

pthread_t start_thread(int policy, int priority, void* (*body)(void*), void* argument) {
    pthread_attr_t attributes;
    pthread_t thread;
    MUST(pthread_attr_init(&attributes) == 0);
    MUST(pthread_attr_setinheritsched(&attributes, PTHREAD_EXPLICIT_SCHED) == 0);
    MUST(pthread_attr_setschedpolicy(&attributes, policy) == 0);
    MUST(pthread_attr_setschedparam(&attributes, &(struct sched_param){.sched_priority = priority}) == 0);
    MUST(pthread_attr_setstacksize(&attributes, STACK) == 0);
    MUST(pthread_create(&thread, &attributes, body, argument) == 0);
    return thread;
}

void dismiss(const pthread_t* threads, int count) {
    for (int i = 0; i < count; i++)
        MUST(pthread_cancel(threads[i]) == 0);
    for (int i = 0; i < count; i++)
        MUST(pthread_join(threads[i], NULL) == 0);
}

void init_mutex(pthread_mutex_t* mutex, int protocol) {
    pthread_mutexattr_t attributes;
    MUST(pthread_mutexattr_init(&attributes) == 0);
    MUST(pthread_mutexattr_setprotocol(&attributes, protocol) == 0);
    MUST(pthread_mutexattr_setprioceiling(&attributes, URGENT) == 0);
    MUST(pthread_mutex_init(mutex, &attributes) == 0);
}

struct timespec from_now(long long nanoseconds) {
    struct timespec now;
    MUST(clock_gettime(CLOCK_MONOTONIC, &now) == 0);
    nanoseconds += now.tv_nsec;
    return (struct timespec){now.tv_sec + nanoseconds / BILLION, (long)(nanoseconds % BILLION)};
}

/* Shows that the meters are right: 102 instructions, of which all but the last end with interrupts off. */
static void known_stretch(void) {
    begin();
    __asm__ volatile("cli; .rept 100; nop; .endr; sti");
    end();
    __asm__ volatile(""); /* keeps the call above from becoming a jump */
}

int main(void) {
    struct sched_param parameters = {.sched_priority = MAIN_PRIORITY};
    MUST(pthread_setschedparam(pthread_self(), SCHED_FIFO, &parameters) == 0);
    measure("meters", "known_stretch", 0, known_stretch);
    measure_among_bystanders(0);
    for (int count = 10; count <= MOST_THREADS; count *= 10)
        measure_among_bystanders(count);
    for (int count = 10; count <= MOST_THREADS; count *= 10)
        measure_with_participants(count);
    return 0;
}
