// The calls by which Linux's programs get at their threads without POSIX.
#include <signal.h>
#include <stdarg.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "libposix/deadline/attributes.h"
#include "libposix/errors.h"
#include "libposix/ids.h"
#include "libposix/linux/futex.h"
#include "libposix/threads/pthread.h"

using namespace posix;

namespace {

constexpr long gettid_on_x86_64 = 186; // programs write this number out

template <class Type> Type* pointer(long argument) { return reinterpret_cast<Type*>(argument); }

// A program may have its own gettid or tgkill, which calls syscall. So syscall must not call those.
int signal_thread(pid_t process, pid_t thread, int signal) {
    return through_errno(process == process_id ? pthread_kill(thread_with_linux_id(thread), signal) : ESRCH);
}

int tell_cpu(unsigned* cpu, unsigned* node) {
    if (cpu)
        *cpu = 0;
    if (node)
        *node = 0;
    return 0;
}

} // namespace

int tgkill(pid_t process, pid_t thread, int signal) { return signal_thread(process, thread, signal); }

long syscall(long number, ...) {
    // Arguments are on the stack, so reading more of them than were given does no harm.
    va_list rest;
    va_start(rest, number);
    long a = va_arg(rest, long), b = va_arg(rest, long), c = va_arg(rest, long), d = va_arg(rest, long);
    va_end(rest);

    switch (number) {
    case SYS_getpid:
        return process_id;
    case SYS_gettid:
    case gettid_on_x86_64:
        return linux_id_of(self().number);
    case SYS_getcpu:
        return tell_cpu(pointer<unsigned>(a), pointer<unsigned>(b));
    case SYS_tkill:
        return signal_thread(process_id, a, b);
    case SYS_tgkill:
        return signal_thread(a, b, c);
    case SYS_futex:
        return futex(pointer<int>(a), b, c, pointer<timespec>(d));
    case SYS_sched_yield:
        return sched_yield();
    case SYS_sched_setattr:
        return through_errno(set_scheduling_attributes(a, pointer<sched_attr>(b), c));
    case SYS_sched_getattr:
        return through_errno(get_scheduling_attributes(a, pointer<sched_attr>(b), c, d));
    case SYS_clock_gettime:
        return clock_gettime(a, pointer<timespec>(b));
    case SYS_exit:
        self().cancellation.enabled = false;
        self().cancellation.handlers = nullptr;
        finish_thread();
    case SYS_exit_group:
        _exit(a);
    default:
        return fail(ENOSYS);
    }
}

int prctl(int option, ...) {
    va_list rest;
    va_start(rest, option);
    char* argument = va_arg(rest, char*);
    va_end(rest);

    char name[sizeof self().name];
    switch (option) {
    case PR_SET_NAME:
        strlcpy(name, argument, sizeof name);
        return through_errno(pthread_setname_np(pthread_self(), name));
    case PR_GET_NAME:
        return through_errno(pthread_getname_np(pthread_self(), argument, sizeof name));
    case PR_SET_TIMERSLACK: // timers are exact, which is within any slack
        return 0;
    default:
        return fail(EINVAL);
    }
}
