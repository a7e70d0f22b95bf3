/* What Linux's programs ask of syscall, prctl, sysinfo and their relatives. */
#define _GNU_SOURCE
#include "../../kernel/programs/check.h"

#include <limits.h>
#include <linux/futex.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/sysinfo.h>
#include <unistd.h>

static int word;
static volatile pid_t signalled;

static long futex(int operation, int value, const struct timespec* limit) {
    return syscall(SYS_futex, &word, operation, value, limit, NULL, 0);
}

static void* sleeper(void* name) {
    note(futex(FUTEX_WAIT_PRIVATE, 0, NULL) == 0 ? name : errno == EINTR ? "interrupted" : "failed");
    return NULL;
}

static void* leaver(void* unused) {
    syscall(SYS_exit, 0);
    FAIL("expected SYS_exit to end the thread");
    return unused;
}

static void handler(int number) { signalled = number == SIGUSR1 ? syscall(SYS_gettid) : 0; }

static void futexes(void) {
    CHECK(futex(FUTEX_WAIT, 1, NULL) == -1 && errno == EAGAIN, "expected no sleep on a changed word");
    int64_t start = now(CLOCK_MONOTONIC);
    struct timespec limit = to_timespec(3 * MS);
    CHECK(futex(FUTEX_WAIT, 0, &limit) == -1 && errno == ETIMEDOUT, "expected a timeout");
    CHECK_EQ((now(CLOCK_MONOTONIC) - start) / MS, 3);

    spawn(SCHED_FIFO, 20, sleeper, "first");
    spawn(SCHED_FIFO, 20, sleeper, "second");
    spawn(SCHED_FIFO, 30, sleeper, "urgent");
    pthread_t last = spawn(SCHED_FIFO, 25, sleeper, "last");
    OK(pthread_kill(last, SIGUSR1));
    CHECK_EQ(syscall(SYS_futex, &start, FUTEX_WAKE, 1), 0);
    CHECK_EQ(futex(FUTEX_WAKE, 1, NULL), 1);
    CHECK_ORDER("interrupted urgent");
    CHECK_EQ(futex(FUTEX_WAKE, INT_MAX, NULL), 2);
    CHECK_ORDER("first second");
}

static void limits(void) {
    struct rlimit limit;
    OK(getrlimit(RLIMIT_STACK, &limit));
    CHECK_EQ(limit.rlim_cur, 8 << 20);
    limit = (struct rlimit){50, 50};
    OK(setrlimit(RLIMIT_RTPRIO, &limit));
    CHECK(setrlimit(RLIMIT_CPU, &limit) == -1 && errno == EPERM,
          "expected a limit that is not kept to be refused");
    CHECK(setpriority(PRIO_PROCESS, 0, 5) == -1 && errno == EPERM, "expected a nice value to be refused");

    struct rusage before, after;
    OK(getrusage(RUSAGE_THREAD, &before));
    burn_ms(5);
    OK(getrusage(RUSAGE_THREAD, &after));
    CHECK_EQ((after.ru_utime.tv_usec - before.ru_utime.tv_usec) / 1000, 5);
    CHECK_EQ(after.ru_majflt, 0);
}

int main(void) {
    begin(10);
    OK(sigaction(SIGUSR1, &(struct sigaction){.sa_handler = handler}, NULL));
    OK(syscall(SYS_tgkill, getpid(), gettid(), SIGUSR1));
    CHECK_EQ(signalled, gettid());
    CHECK(syscall(SYS_tgkill, getpid(), gettid() + 99, 0) == -1 && errno == ESRCH, "expected no such thread");
    CHECK(syscall(9999) == -1 && errno == ENOSYS, "expected no such call");
    OK(pthread_join(spawn(SCHED_FIFO, 20, leaver, NULL), NULL));

    char name[16];
    OK(prctl(PR_SET_NAME, "a name that is far too long"));
    OK(prctl(PR_GET_NAME, name));
    CHECK(strcmp(name, "a name that is ") == 0, "expected the name cut short, saw \"%s\"", name);

    struct sysinfo machine;
    OK(sysinfo(&machine));
    CHECK_EQ(machine.procs, 2);
    CHECK(machine.freeram > 0 && machine.freeram < machine.totalram, "expected some memory to be free");
    char* own = sbrk(8192);
    memset(own, 1, 8192);
    CHECK(sbrk(0) == own + 8192, "expected the break to have moved");
    void* volatile zeroes = calloc(1, 100000);
    free(zeroes);
    CHECK(own[8191] == 1, "expected malloc to leave our memory alone");
    futexes();
    limits();
    return pass();
}
