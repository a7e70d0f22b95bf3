// What the process has used and may use, as Linux's programs ask it.
#include <limits.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include "libposix/errors.h"
#include "libposix/threads/memory.h"
#include "libposix/time/timeout.h"

using namespace posix;

namespace {

// These do not bind root on Linux either, and the one user here is root.
bool is_only_remembered(int resource) {
    return resource == RLIMIT_RTPRIO || resource == RLIMIT_NICE || resource == RLIMIT_MEMLOCK ||
           resource == RLIMIT_NPROC || resource == RLIMIT_RSS || resource == RLIMIT_CORE;
}

struct Remembered {
    bool given;
    rlimit limit;
} remembered[RLIM_NLIMITS];

rlim_t limit_of(int resource) {
    switch (resource) {
    case RLIMIT_STACK:
        return usual_stack_size;
    case RLIMIT_NOFILE:
        return sysconf(_SC_OPEN_MAX);
    case RLIMIT_NPROC:
        return PTHREAD_THREADS_MAX;
    case RLIMIT_SIGPENDING:
        return SIGQUEUE_MAX;
    case RLIMIT_RTPRIO:
        return sched_get_priority_max(SCHED_FIFO);
    default:
        return RLIM_INFINITY;
    }
}

} // namespace

int getrlimit(int resource, rlimit* limit) {
    if (resource < 0 || resource >= RLIM_NLIMITS)
        return fail(EINVAL);
    *limit = remembered[resource].given ? remembered[resource].limit
                                        : rlimit{limit_of(resource), limit_of(resource)};
    return 0;
}

int setrlimit(int resource, const rlimit* limit) {
    if (resource < 0 || resource >= RLIM_NLIMITS || limit->rlim_cur > limit->rlim_max)
        return fail(EINVAL);
    if (!is_only_remembered(resource))
        return limit->rlim_cur == limit_of(resource) ? 0 : fail(EPERM);
    remembered[resource] = {true, *limit};
    return 0;
}

// Time-shared threads all have one weight, so their nice value stays at zero.
int getpriority(int kind, id_t) { return kind >= PRIO_PROCESS && kind <= PRIO_USER ? 0 : fail(EINVAL); }
int nice(int change) { return change == 0 ? 0 : fail(EPERM); }
int setpriority(int kind, id_t id, int value) { return getpriority(kind, id) == 0 ? nice(value) : -1; }

int getrusage(int who, rusage* usage) {
    if (who != RUSAGE_SELF && who != RUSAGE_THREAD && who != RUSAGE_CHILDREN)
        return fail(EINVAL);
    kernel::CriticalSection critical;
    *usage = {};
    if (who != RUSAGE_CHILDREN) {
        const kernel::Clock& clock = who == RUSAGE_SELF ? kernel::busy_clock : self().cpu_clock;
        usage->ru_utime = to_timeval(to_timespec(clock.now(critical)));
    }
    return 0;
}

long get_phys_pages() { return sysconf(_SC_PHYS_PAGES); }
long get_avphys_pages() { return sysconf(_SC_AVPHYS_PAGES); }

int sysinfo(struct sysinfo* machine) {
    *machine = {};
    machine->uptime = long(to_timespec(kernel::uptime()).tv_sec);
    machine->totalram = machine::total_memory();
    machine->freeram = machine::free_memory();
    machine->procs = kernel::thread_count;
    machine->mem_unit = 1;
    return 0;
}
