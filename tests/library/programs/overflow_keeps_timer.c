/* A program that recovers from stack overflows can still sleep, even if the timer interrupts on a full stack.
 */
#define _GNU_SOURCE
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
static sigjmp_buf back;
static volatile int done;
static void caught(int signal) { siglongjmp(back, signal); }
static int descend(int depth) {
    for (volatile int work = 0; work < 200; work++) {
    }
    volatile int below = descend(depth + 1); /* or an optimiser makes a loop of it */
    return below + 1;
}
static void* worker(void* unused) {
    stack_t stack = {.ss_sp = malloc(65536), .ss_size = 65536};
    sigaltstack(&stack, NULL);
    for (volatile int round = 0; round < 300; round++) {
        if (!sigsetjmp(back, 1))
            descend(0);
        if (round % 50 == 0)
            printf("round %d\n", round);
        usleep(100 + round);
    }
    done = 1;
    return unused;
}
int main(void) {
    struct sigaction action = {.sa_handler = caught, .sa_flags = SA_ONSTACK};
    sigaction(SIGSEGV, &action, NULL);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 16384);
    pthread_t thread;
    pthread_create(&thread, &attributes, worker, NULL);
    while (!done)
        usleep(300);
    pthread_join(thread, NULL);
    puts("ok");
}
