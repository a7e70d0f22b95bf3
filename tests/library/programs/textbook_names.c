/* The less usual headers and calls of the textbooks, and of real-time exercises on Linux. */
#include <dirent.h>
#include <fcntl.h>

/* Those two bring these with them. */
enum { FROM_THE_FIRST_HEADERS = PATH_MAX + NAME_MAX + SEEK_END + R_OK + O_NDELAY + O_DSYNC };

#define __USE_GNU /* in place of _GNU_SOURCE, for which it is too late */
#include "../../kernel/programs/check.h"

#include <asm/errno.h>
#include <asm/unistd.h>
#include <pwd.h>
#include <signal.h>
#include <sys/param.h>
#include <sys/termios.h>
#include <sys/timeb.h>
#include <unistd.h>
#include <values.h>

static const char* quad(void) { return __func__; }

static void the_one_user(void) {
    char name[LOGIN_NAME_MAX];
    struct passwd entry, *found;
    OK(getlogin_r(name, sizeof name));
    CHECK_EQ(getlogin_r(name + 8, 2), ERANGE);
    OK(strcmp(name, getpwuid(getuid())->pw_name));
    OK(getpwnam_r("nobody", &entry, name, sizeof name, &found));
    CHECK(found == NULL, "expected no other user");
    OK(seteuid(getuid()));
    CHECK_EQ(setuid(1000), -1);
    CHECK_EQ(ttyname_r(STDOUT_FILENO, name, sizeof name), ENOTTY);
}

static void sets_of_cpus(void) {
    cpu_set_t mine, *others = CPU_ALLOC(4);
    size_t size = CPU_ALLOC_SIZE(4);
    OK(pthread_getaffinity_np(pthread_self(), sizeof mine, &mine));
    CPU_ZERO_S(size, others);
    CPU_SET_S(3, size, others);
    CPU_OR(others, others, &mine);
    CHECK_EQ(CPU_COUNT_S(size, others), 2);
    CPU_XOR(others, others, &mine);
    CHECK(CPU_ISSET(3, others) && !CPU_ISSET(0, others), "expected CPU 3 alone");
    CPU_AND(others, others, &mine);
    CHECK_EQ(CPU_COUNT(others), 0);
    CPU_FREE(others);
    CHECK_EQ(pthread_setschedparam(pthread_self(), SCHED_IDLE, &(struct sched_param){0}), EINVAL);
}

static sigset_t tick;

static void* wait_for_tick(void* name) {
    int number;
    OK(sigwait(&tick, &number));
    note(name);
    return NULL;
}

static void* use_own_timer(void* name) {
    struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = SIGRTMIN};
    timer_t timer;
    CHECK(timer_create(CLOCK_MONOTONIC, &event, &timer) == -1 && errno == EINVAL, "expected no thread 0");
    event._sigev_un._tid = syscall(__NR_gettid);
    CHECK_EQ(syscall(186), event.sigev_notify_thread_id);
    OK(timer_create(CLOCK_MONOTONIC, &event, &timer));
    OK(timer_settime(timer, 0, &(struct itimerspec){to_timespec(MS), to_timespec(MS)}, NULL));
    wait_for_tick(name);
    return wait_for_tick(name);
}

static void a_timer_signals_one_thread_and_nobody_once_that_has_ended(void) {
    sigemptyset(&tick);
    sigaddset(&tick, SIGRTMIN);
    OK(pthread_sigmask(SIG_BLOCK, &tick, NULL));
    pthread_t urgent = spawn(SCHED_FIFO, 30, wait_for_tick, "urgent");
    OK(pthread_join(spawn(SCHED_FIFO, 20, use_own_timer, "owner"), NULL));
    sleep_ms(5);
    CHECK_ORDER("owner owner");
    OK(pthread_cancel(urgent));
    OK(pthread_join(urgent, NULL));
}

static void private_random_numbers(void) {
    struct random_data one = {0}, other = {0};
    char state[64];
    int32_t first, second, again;
    OK(initstate_r(7, state, sizeof state, &one));
    OK(initstate_r(7, state, sizeof state, &other));
    OK(random_r(&one, &first) + random_r(&one, &second) + random_r(&other, &again));
    CHECK(first == again && first != second && first >= 0, "expected a sequence for each state");
}

int main(void) {
    begin(10);
    OK(strcmp(quad(), "quad"));
    CHECK_EQ(roundup(MAXSHORT, sysconf(_SC_LEVEL1_DCACHE_LINESIZE)), 32768);
    CHECK_EQ(posix_fadvise(99, 0, 0, POSIX_FADV_SEQUENTIAL), EBADF);

    struct timeb before, after;
    OK(ftime(&before));
    sleep_ms(1250);
    OK(ftime(&after));
    CHECK_EQ((after.time - before.time) * 1000 + after.millitm - before.millitm, 1250);

    the_one_user();
    sets_of_cpus();
    a_timer_signals_one_thread_and_nobody_once_that_has_ended();
    private_random_numbers();
    return pass();
}
