/* Runs the tasks of a task file. running.py gives their figures as arguments, with times in nanoseconds:
 *
 *     INSTRUCTION END EDF PROTOCOL MUTEXES TASKS
 *     for each mutex:  CEILING LEVEL
 *     for each task:   PRIORITY LEVEL OFFSET PERIOD DEADLINE COST JOBS SECTIONS
 *       and for each of its sections:  MUTEX LENGTH
 *
 * A job takes its mutexes one after another, and then does the rest of its work. The textbook's costs leave
 * nothing for the kernel, so a job counts the kernel's work for it as part of its own. Otherwise one that
 * should end just as another is released would be preempted a moment before. */
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <time.h>

enum { MOST_TASKS = 99, MOST_MUTEXES = 64, BILLION = 1000000000 };

/* In instructions. */
enum {
    MARGIN = 400,     /* a job aims to end this early, as reading the clock takes time too */
    UNLOCKING = 500,  /* and so does a section, for the kernel's part in it */
    WAKING = 2500,    /* the most that the kernel takes to wake each task, under EDF too */
    STARTING = 20000, /* the most that a task takes to reach its first sleep */
};

struct task {
    int64_t offset, period, deadline, cost, jobs, section_count;
    struct {
        pthread_mutex_t* mutex;
        int64_t length;
    } sections[MOST_MUTEXES];
};

static struct task tasks[MOST_TASKS];
static pthread_mutex_t mutexes[MOST_MUTEXES];
static int64_t instruction, zero, end, by_deadline, task_count;
static char** next_argument;

static int64_t take(void) { return strtoll(*next_argument++, NULL, 10); }

static void check(int error) {
    if (error)
        abort();
}

static int64_t read_clock(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return time.tv_sec * BILLION + time.tv_nsec;
}

static int64_t cpu_time(void) { return read_clock(CLOCK_THREAD_CPUTIME_ID); }

static struct timespec after_zero(int64_t time) {
    return (struct timespec){(zero + time) / BILLION, (long)((zero + time) % BILLION)};
}

static void sleep_until(int64_t time) {
    struct timespec when = after_zero(time);
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &when, NULL);
}

/* Returns the CPU time that it reached. Reading a clock is slow for an emulator, so it counts in between. */
static int64_t work_until(int64_t target) {
    int64_t reached = cpu_time();
    for (; reached < target; reached = cpu_time())
        for (int count =
                 (int)(target - reached < BILLION ? target - reached : BILLION) / (int)(8 * instruction);
             count > 0; count--)
            __asm__ volatile("");
    return reached;
}

/* Returns how long the kernel took to wake the caller, unless something else held it up. */
static int64_t await_release(int64_t release, int64_t deadline) {
    if (by_deadline) {
        struct timespec due = after_zero(deadline);
        check(pthread_setdeadline(pthread_self(), &due, CLOCK_MONOTONIC, 0));
    }
    int sleeps = read_clock(CLOCK_MONOTONIC) < zero + release;
    sleep_until(release);
    int64_t latency = read_clock(CLOCK_MONOTONIC) - zero - release;
    return sleeps && latency < (task_count + 1) * WAKING * instruction ? latency : 0;
}

static void* run_jobs(void* argument) {
    const struct task* task = argument;
    int64_t spent = cpu_time();
    for (int64_t job = 0; job < task->jobs; job++) {
        int64_t release = task->offset + job * task->period;
        int64_t latency = await_release(release, release + task->deadline);
        int64_t target = spent + task->cost - latency - MARGIN * instruction;
        for (int index = 0; index < task->section_count; index++) {
            int64_t until = cpu_time() + task->sections[index].length;
            check(pthread_mutex_lock(task->sections[index].mutex));
            work_until((until < target ? until : target) - UNLOCKING * instruction);
            check(pthread_mutex_unlock(task->sections[index].mutex));
        }
        spent = work_until(target);
    }
    sleep_until(end + BILLION); /* which shows where the last job ends */
    return NULL;
}

static void make_mutex(pthread_mutex_t* mutex, int protocol) {
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    check(pthread_mutexattr_setprotocol(&attributes, protocol));
    check(pthread_mutexattr_setprioceiling(&attributes, (int)take()));
    check(pthread_mutexattr_setpreemptionlevel(&attributes, (unsigned short)take()));
    check(pthread_mutex_init(mutex, &attributes));
}

static void start(struct task* task) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setinheritsched(&attributes, PTHREAD_EXPLICIT_SCHED);
    pthread_attr_setstacksize(&attributes, 64 * 1024);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    check(pthread_attr_setschedpolicy(&attributes, by_deadline ? SCHED_EDF : SCHED_FIFO));
    check(pthread_attr_setschedparam(&attributes, &(struct sched_param){.sched_priority = (int)take()}));
    check(pthread_attr_setpreemptionlevel(&attributes, (unsigned short)take()));
    int64_t* figures[] = {&task->offset, &task->period, &task->deadline,
                          &task->cost,   &task->jobs,   &task->section_count};
    for (unsigned index = 0; index < sizeof figures / sizeof *figures; index++)
        *figures[index] = take();
    for (int index = 0; index < task->section_count; index++) {
        task->sections[index].mutex = &mutexes[take()];
        task->sections[index].length = take();
    }
    pthread_t thread;
    check(pthread_create(&thread, &attributes, run_jobs, task));
}

int main(int argc, char** argv) {
    (void)argc;
    next_argument = argv + 1;
    check(pthread_setschedparam(pthread_self(), SCHED_FIFO, &(struct sched_param){.sched_priority = 99}));
    instruction = take();
    end = take();
    by_deadline = take();
    const int protocols[] = {PTHREAD_PRIO_NONE, PTHREAD_PRIO_INHERIT, PTHREAD_PRIO_PROTECT};
    int protocol = protocols[take()];
    int64_t mutex_count = take();
    task_count = take();
    for (int index = 0; index < mutex_count; index++)
        make_mutex(&mutexes[index], protocol);
    for (int index = 0; index < task_count; index++)
        start(&tasks[index]);
    zero = read_clock(CLOCK_MONOTONIC) + (task_count + 1) * STARTING * instruction;
    sleep_until(end);
    return 0;
}
