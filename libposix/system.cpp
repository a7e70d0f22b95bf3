// What a program can ask about the system.
#include <limits.h>
#include <pthread.h>
#include <reent.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sysinfo.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>

#include "libposix/errors.h"
#include "machine.h"

using posix::fail;

namespace {

struct Setting {
    int name;
    long value;
};

constexpr Setting settings[] = {
    {_SC_VERSION, _POSIX_VERSION},
    {_SC_BARRIERS, _POSIX_BARRIERS},
    {_SC_CLOCK_SELECTION, _POSIX_CLOCK_SELECTION},
    {_SC_CPUTIME, _POSIX_CPUTIME},
    {_SC_MEMLOCK, _POSIX_MEMLOCK},
    {_SC_MEMLOCK_RANGE, _POSIX_MEMLOCK_RANGE},
    {_SC_MESSAGE_PASSING, _POSIX_MESSAGE_PASSING},
    {_SC_MONOTONIC_CLOCK, _POSIX_MONOTONIC_CLOCK},
    {_SC_PRIORITY_SCHEDULING, _POSIX_PRIORITY_SCHEDULING},
    {_SC_READER_WRITER_LOCKS, _POSIX_READER_WRITER_LOCKS},
    {_SC_REALTIME_SIGNALS, _POSIX_REALTIME_SIGNALS},
    {_SC_SEMAPHORES, _POSIX_SEMAPHORES},
    {_SC_SPIN_LOCKS, _POSIX_SPIN_LOCKS},
    {_SC_SPORADIC_SERVER, _POSIX_SPORADIC_SERVER},
    {_SC_THREADS, _POSIX_THREADS},
    {_SC_THREAD_ATTR_STACKADDR, _POSIX_THREAD_ATTR_STACKADDR},
    {_SC_THREAD_ATTR_STACKSIZE, _POSIX_THREAD_ATTR_STACKSIZE},
    {_SC_THREAD_CPUTIME, _POSIX_THREAD_CPUTIME},
    {_SC_THREAD_PRIORITY_SCHEDULING, _POSIX_THREAD_PRIORITY_SCHEDULING},
    {_SC_THREAD_PRIO_INHERIT, _POSIX_THREAD_PRIO_INHERIT},
    {_SC_THREAD_PRIO_PROTECT, _POSIX_THREAD_PRIO_PROTECT},
    {_SC_THREAD_PROCESS_SHARED, _POSIX_THREAD_PROCESS_SHARED},
    {_SC_THREAD_ROBUST_PRIO_INHERIT, _POSIX_THREAD_ROBUST_PRIO_INHERIT},
    {_SC_THREAD_ROBUST_PRIO_PROTECT, _POSIX_THREAD_ROBUST_PRIO_PROTECT},
    {_SC_THREAD_SAFE_FUNCTIONS, _POSIX_THREAD_SAFE_FUNCTIONS},
    {_SC_THREAD_SPORADIC_SERVER, _POSIX_THREAD_SPORADIC_SERVER},
    {_SC_TIMEOUTS, _POSIX_TIMEOUTS},
    {_SC_TIMERS, _POSIX_TIMERS},

    {_SC_ARG_MAX, ARG_MAX},
    {_SC_CLK_TCK, CLOCKS_PER_SEC},
    {_SC_DELAYTIMER_MAX, DELAYTIMER_MAX},
    {_SC_GETPW_R_SIZE_MAX, 1024},
    {_SC_HOST_NAME_MAX, HOST_NAME_MAX},
    {_SC_LEVEL1_DCACHE_LINESIZE, 64},
    {_SC_LINE_MAX, LINE_MAX},
    {_SC_LOGIN_NAME_MAX, LOGIN_NAME_MAX},
    {_SC_MQ_OPEN_MAX, MQ_OPEN_MAX},
    {_SC_MQ_PRIO_MAX, MQ_PRIO_MAX},
    {_SC_NPROCESSORS_CONF, 1},
    {_SC_NPROCESSORS_ONLN, 1},
    {_SC_OPEN_MAX, OPEN_MAX},
    {_SC_PAGESIZE, PAGESIZE},
    {_SC_RTSIG_MAX, RTSIG_MAX},
    {_SC_SEM_VALUE_MAX, SEM_VALUE_MAX},
    {_SC_SIGQUEUE_MAX, SIGQUEUE_MAX},
    {_SC_SS_REPL_MAX, SS_REPL_MAX},
    {_SC_THREAD_DESTRUCTOR_ITERATIONS, PTHREAD_DESTRUCTOR_ITERATIONS},
    {_SC_THREAD_KEYS_MAX, PTHREAD_KEYS_MAX},
    {_SC_THREAD_STACK_MIN, PTHREAD_STACK_MIN},
    {_SC_THREAD_THREADS_MAX, PTHREAD_THREADS_MAX},
    {_SC_TIMER_MAX, TIMER_MAX},
    {_SC_TTY_NAME_MAX, TTY_NAME_MAX},
};

constexpr utsname system_name = {"Tharsis", "tharsis", THARSIS_VERSION, THARSIS_VARIANT, "i686"};

int check_mapped(const void* start, size_t size) {
    auto first = reinterpret_cast<uintptr_t>(start);
    bool mapped = size == 0 || (size <= machine::total_memory() && machine::is_mapped(first) &&
                                machine::is_mapped(first + size - 1));
    return mapped ? 0 : fail(ENOMEM);
}

} // namespace

long sysconf(int name) {
    if (name == _SC_PHYS_PAGES)
        return long(machine::total_memory() / PAGESIZE);
    if (name == _SC_AVPHYS_PAGES)
        return long(machine::free_memory() / PAGESIZE);
    for (const Setting& setting : settings)
        if (setting.name == name)
            return setting.value;
    // Any other name in <unistd.h> is an option that is absent, or a limit that there is not.
    return name >= 0 && name <= _SC_POSIX_26_VERSION ? -1 : fail(EINVAL);
}

// For a program that has an allocator of its own. malloc minds its own blocks only.
void* sbrk(ptrdiff_t bytes) { return _sbrk_r(_REENT, bytes); }

int getpagesize() { return PAGESIZE; }
int getdtablesize() { return OPEN_MAX; }
int get_nprocs() { return 1; }
int get_nprocs_conf() { return 1; }

long pathconf(const char*, int name) {
    return name == _PC_PATH_MAX ? PATH_MAX : name == _PC_NAME_MAX ? NAME_MAX : fail(EINVAL);
}

int uname(struct utsname* name) {
    *name = system_name;
    return 0;
}

int gethostname(char* name, size_t size) {
    return strlcpy(name, system_name.nodename, size) < size ? 0 : fail(ENAMETOOLONG);
}

// The functions are for the moment of a fork, which never comes.
int pthread_atfork(void (*)(), void (*)(), void (*)()) { return 0; }

int mlockall(int flags) { return flags == 0 || (flags & ~(MCL_CURRENT | MCL_FUTURE)) ? fail(EINVAL) : 0; }
int munlockall() { return 0; }
int mlock(const void* start, size_t size) { return check_mapped(start, size); }
int munlock(const void* start, size_t size) { return check_mapped(start, size); }
