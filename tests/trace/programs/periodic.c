/* Eight jobs with a period of 10 ms, in a thread called `job`. The first argument chooses how they are
 * released. The fourth job takes as many milliseconds as the second argument says, and the others take 3. */
#include "../../../apps/realtime/realtime.h"

#include <linux/sched/types.h>
#include <signal.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <unistd.h>

enum { JOBS = 8, PERIOD = 10, MS = 1000000 };

static double fourth;
static volatile int begun, done;

static void do_job(void) {
    work(++begun == 4 ? fourth : 3);
    done++;
}

static void job_in_handler(int signal_number) {
    (void)signal_number;
    if (begun < JOBS)
        do_job();
}

static void ignore(int signal_number) { (void)signal_number; }

static void job(union sigval unused) {
    (void)unused;
    do_job();
}

static void start_timer(struct sigevent event) {
    timer_t timer;
    timer_create(CLOCK_MONOTONIC, &event, &timer);
    timer_settime(timer, 0, &(struct itimerspec){to_timespec(PERIOD), to_timespec(PERIOD)}, NULL);
}

static void start_alarms(void (*handler)(int)) {
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = handler}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, PERIOD * 1000}, {0, PERIOD * 1000}}, NULL);
}

static void by_sigwait(void) {
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGRTMIN);
    pthread_sigmask(SIG_BLOCK, &set, NULL);
    start_timer((struct sigevent){.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGRTMIN});
    for (int received; done < JOBS; do_job())
        sigwait(&set, &received);
}

static void by_timerfd(void) {
    int timer = timerfd_create(CLOCK_MONOTONIC, 0);
    timerfd_settime(timer, 0, &(struct itimerspec){to_timespec(PERIOD), to_timespec(PERIOD)}, NULL);
    for (unsigned long long expiries; done < JOBS; do_job())
        check(read(timer, &expiries, sizeof expiries) < 0, "read a timer");
}

static void by_reservation(int yields) {
    struct sched_attr attributes = {.size = sizeof attributes,
                                    .sched_policy = SCHED_DEADLINE,
                                    .sched_runtime = 4 * MS,
                                    .sched_deadline = 8 * MS,
                                    .sched_period = PERIOD * MS};
    syscall(SYS_sched_setattr, 0, &attributes, 0);
    time_zero = read_clock(CLOCK_MONOTONIC);
    while (done < JOBS) {
        do_job();
        if (yields)
            sched_yield();
        else
            sleep_until(done * PERIOD);
    }
}

int main(int argc, char** argv) {
    const char* way = argv[argc - 2];
    fourth = strtod(argv[argc - 1], NULL);
    begin_experiment();
    if (strcmp(way, "thread") == 0) {
        start_timer((struct sigevent){.sigev_notify = SIGEV_THREAD, .sigev_notify_function = job});
        usleep((JOBS * PERIOD + 9) * 1000);
        return 0;
    }
    pthread_setname_np(pthread_self(), "job");
    if (strcmp(way, "sigwait") == 0) {
        by_sigwait();
    } else if (strcmp(way, "timerfd") == 0) {
        by_timerfd();
    } else if (strcmp(way, "handler") == 0) {
        for (start_alarms(job_in_handler); done < JOBS;)
            pause();
    } else if (strcmp(way, "pause") == 0) {
        for (start_alarms(ignore); done < JOBS; do_job())
            pause();
    } else if (strcmp(way, "nap") == 0) { /* the job begins with a short sleep */
        for (start_alarms(ignore); done < JOBS; do_job()) {
            pause();
            usleep(100);
        }
    } else if (strcmp(way, "busy") == 0) {
        start_alarms(ignore);
        work(JOBS * PERIOD);
    } else {
        by_reservation(strcmp(way, "yield") == 0);
    }
    return 0;
}
