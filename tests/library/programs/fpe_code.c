/* POSIX <signal.h>: a floating-point division by zero has si_code FPE_FLTDIV. */
#define _GNU_SOURCE
#include <fenv.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>
static void caught(int signal, siginfo_t* info, void* context) {
    (void)signal, (void)context;
    printf(info->si_code == FPE_FLTDIV ? "ok\n" : "si_code is %d, not FPE_FLTDIV (%d)\n", info->si_code,
           FPE_FLTDIV);
    fflush(stdout);
    _exit(info->si_code != FPE_FLTDIV);
}
int main(void) {
    struct sigaction action = {.sa_sigaction = caught, .sa_flags = SA_SIGINFO};
    sigaction(SIGFPE, &action, NULL);
    unsigned short control = 0x37f & ~4; /* unmask division by zero */
    __asm__ volatile("fldcw %0" : : "m"(control));
    volatile long double zero = 0;
    zero = 1 / zero;
    __asm__ volatile("fwait");
    puts("no signal");
    return 1;
}
