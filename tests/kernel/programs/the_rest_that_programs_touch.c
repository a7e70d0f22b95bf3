/* The small calls around the edges answer truthfully. */
#define _GNU_SOURCE
#include "check.h"
#include <fcntl.h>
#include <getopt.h>
#include <math.h>
#include <sys/mman.h>
#include <sys/select.h>
#include <unistd.h>

static void* draw(void* unused) {
    (void)unused;
    return (void*)(intptr_t)rand();
}

static void* describe_self(void* stack) {
    pthread_attr_t attr;
    void* bottom = NULL;
    size_t size = 0;
    char name[16];
    OK(pthread_getattr_np(pthread_self(), &attr));
    OK(pthread_attr_getstack(&attr, &bottom, &size));
    CHECK(bottom == stack && name > (char*)bottom && name < (char*)bottom + size, "expected the given stack");
    CHECK_EQ(pthread_setname_np(pthread_self(), "sixteen letters!"), ERANGE);
    OK(pthread_setname_np(pthread_self(), "worker"));
    OK(pthread_getname_np(pthread_self(), name, sizeof name));
    note(name);
    CHECK_EQ(ftrylockfile(stdout) != 0, 1);
    return NULL;
}

static void check_threads(void) {
    pthread_attr_t attr;
    pthread_t thread;
    void* stack = NULL;
    OK(posix_memalign(&stack, 4096, 65536));
    OK(pthread_attr_init(&attr));
    OK(pthread_attr_setstack(&attr, stack, 65536));
    flockfile(stdout);
    OK(pthread_create(&thread, &attr, describe_self, stack));
    OK(pthread_join(thread, NULL));
    funlockfile(stdout);
    CHECK_ORDER("worker");

    /* All threads draw from the sequence that main seeded. */
    void* drawn = NULL;
    srand(5);
    int first = rand(), second = rand();
    srand(5);
    OK(pthread_join(spawn(SCHED_OTHER, 0, draw, NULL), &drawn));
    CHECK((intptr_t)drawn == first && rand() == second && first != second, "expected one sequence");
}

int main(void) {
    check_threads();
    CHECK_EQ(sysconf(_SC_NPROCESSORS_ONLN), 1);
    CHECK_EQ(sysconf(_SC_THREAD_PRIO_INHERIT), _POSIX_THREAD_PRIO_INHERIT);
    CHECK_EQ(sysconf(_SC_MAPPED_FILES), -1);
    CHECK(!fopen("data.txt", "r") && errno == ENOENT, "expected no such file");
    CHECK(open("folder/data.txt", O_CREAT | O_WRONLY, 0600) == -1 && errno == ENOENT,
          "expected no such folder");
    OK(mlockall(MCL_CURRENT | MCL_FUTURE));

    pthread_barrier_t never_initialised;
    memset(&never_initialised, 0x11, sizeof never_initialised);
    CHECK_EQ(pthread_barrier_wait(&never_initialised), EINVAL);

    cpu_set_t set;
    CPU_ZERO(&set);
    CPU_SET(1, &set);
    CHECK_EQ(pthread_setaffinity_np(pthread_self(), sizeof set, &set), EINVAL);
    CPU_SET(0, &set);
    OK(sched_setaffinity(getpid(), sizeof set, &set));
    OK(sched_getaffinity(0, sizeof set, &set));
    CHECK_EQ(CPU_COUNT(&set), 1);

    int64_t start = now(CLOCK_MONOTONIC);
    OK(select(0, NULL, NULL, NULL, &(struct timeval){3, 0}));
    CHECK_EQ((now(CLOCK_MONOTONIC) - start) / MS, 3000);
    CHECK(clock() < CLOCKS_PER_SEC, "sleeping is not CPU time");

    char* words[] = {"program", "-n", "3", NULL};
    CHECK(getopt(3, words, "n:") == 'n' && !strcmp(optarg, "3"), "expected the option");
    unsigned seed = 1;
    CHECK(rand_r(&seed) >= 0 && seed != 1, "expected the seed to move on");
    volatile double two = 2;
    CHECK(fabs(sqrt(two) * exp(log(two)) - 2.8284271247) < 1e-9, "expected libm");

    sem_t* named = sem_open("/name", O_CREAT | O_EXCL, 0600, 2);
    CHECK(sem_open("/name", O_CREAT | O_EXCL, 0600, 2) == SEM_FAILED && errno == EEXIST, "expected EEXIST");
    CHECK(sem_open("/name", 0) == named, "expected the same semaphore");
    OK(sem_unlink("/name"));
    OK(sem_close(named));
    OK(sem_trywait(named));
    CHECK(sem_open("/name", 0) == SEM_FAILED && errno == ENOENT, "expected ENOENT");
    return pass();
}
