/* A handler logs through the mutex that the interrupted thread holds. */
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>

static pthread_mutex_t log_lock = PTHREAD_MUTEX_INITIALIZER;
static volatile int ticks, work;

static void tick(int signal) {
    pthread_mutex_lock(&log_lock); /* here */
    printf("tick %d\n", ++ticks);
    pthread_mutex_unlock(&log_lock);
}

int main(void) {
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = tick}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 2000}, {0, 2000}}, NULL);
    while (ticks < 20) {
        pthread_mutex_lock(&log_lock);
        for (int i = 0; i < 1000; i++)
            work++;
        pthread_mutex_unlock(&log_lock);
    }
    return 0;
}
