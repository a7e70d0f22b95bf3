/* A handler prints a floating-point number while main is formatting another. */
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>

static volatile int ticks;

static void tick(int signal) { fprintf(stdout, "%.2f s\n", ++ticks * 0.001); /* here */ }

int main(void) {
    int wrong = 0;
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = tick}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 1000}, {0, 1000}}, NULL);
    while (ticks < 200) {
        char text[32];
        snprintf(text, sizeof text, "%.6f", 12345.678901);
        wrong += strcmp(text, "12345.678901") != 0;
    }
    printf("%d wrong, should be 0\n", wrong);
    return 0;
}
