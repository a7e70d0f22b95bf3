/* What MaRTE's programs count on with --marte, and what stays as on Linux without it. */
#include "cases.h"

#include <intr.h>
#include <sys/marte_configuration_parameters.h>
#include <sys/pio.h>

#ifdef __THARSIS_MARTE__
enum { MARTE = 1 }; /* and <time.h> has included <signal.h> */
#else
enum { MARTE = 0 };
#include <signal.h>
#endif

#if MARTE_ARCHITECTURE == ARCH_GNAT_BB_ARM || MARTE_ARCHITECTURE == ARCH_STM32F || \
    MARTE_ARCHITECTURE == ARCH_EV3
#error "expected only the x86 branch"
#endif

static volatile int scan_code;

static int on_key(void* area, intr_t line) {
    scan_code = inb(0x60);
    return POSIX_INTR_HANDLED_DO_NOT_NOTIFY;
}

static void the_keyboard_line_is_unmasked(void) {
    OK(posix_intr_associate(KEYBOARD_HWINTERRUPT, on_key, NULL, 0));
    outb(0x64, 0xd2); /* asks the keyboard controller to present the next byte as a key */
    outb(0x60, 0x1e);
    sleep_ms(20);
    CHECK_EQ(scan_code, MARTE ? 0x1e : 0);
}

static void sigqueue_takes_any_process_and_overruns_count_while_pending(void) {
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGRTMIN};
    struct itimerspec every = {*length_ms(10), *length_ms(10)};
    sigset_t signals;
    timer_t timer;
    sigfillset(&signals);
    OK(pthread_sigmask(SIG_BLOCK, &signals, NULL));
    CHECK_EQ(sigqueue(0, SIGUSR1, (union sigval){0}), MARTE ? 0 : -1);
    OK(timer_create(CLOCK_MONOTONIC, &event, &timer));
    OK(timer_settime(timer, 0, &every, NULL));
    sleep_ms(55);
    CHECK_EQ(timer_getoverrun(timer), MARTE ? 4 : 0);
}

static void a_deadline_is_kept_until_the_thread_is_under_edf(void) {
    struct timespec deadline = *in_ms(50), seen;
    CHECK_EQ(pthread_setdeadline(pthread_self(), &deadline, CLOCK_MONOTONIC, 1), MARTE ? 0 : EINVAL);
    run_as(SCHED_RR, 10);
    run_as(SCHED_EDF, 10);
    OK(pthread_getdeadline(pthread_self(), CLOCK_MONOTONIC, &seen));
    CHECK_EQ(seen.tv_sec == deadline.tv_sec && seen.tv_nsec == deadline.tv_nsec, MARTE);
}

static void seconds_print_with_percent_d(void) {
    struct timespec period = {3, 500};
    char text[32];
    /* NOLINTNEXTLINE(clang-diagnostic-format): the build corrects it */
    snprintf(text, sizeof text, "%d s %d ns job %d", period.tv_sec, period.tv_nsec, 7);
    CHECK(strcmp(text, "3 s 500 ns job 7") == 0, "expected each number in its place, saw \"%s\"", text);
}

int main(void) {
    pthread_mutexattr_t attributes;
    int ceiling = -1;
    OK(pthread_mutexattr_init(&attributes));
    OK(pthread_mutexattr_getprioceiling(&attributes, &ceiling));
    CHECK_EQ(ceiling, MARTE ? 0 : 1);
    CHECK_EQ(clock_gettime(CLOCK_INTERRUPTS_CPUTIME, length_ms(0)), MARTE ? 0 : -1);
    seconds_print_with_percent_d();
    the_keyboard_line_is_unmasked();
    sigqueue_takes_any_process_and_overruns_count_while_pending();
    a_deadline_is_kept_until_the_thread_is_under_edf();
    return pass();
}
