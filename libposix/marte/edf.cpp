// MaRTE's calls for earliest-deadline-first scheduling and the stack resource policy.
#include "kernel/mutex.h"
#include "kernel/policy.h"
#include "libposix/attributes.h"
#include "libposix/defaults.h"
#include "libposix/threads/scheduling.h"
#include "libposix/time/clocks.h"

using namespace posix;
using kernel::CriticalSection;
using kernel::Duration;

namespace {

// The kernel keeps deadlines as uptimes. Equal times on the calendar must stay equal, so this is exact.
Duration lead_of(const CriticalSection& critical, clockid_t clock) {
    return find_clock(critical, clock)->lead(critical);
}

bool is_under_edf(const Pthread& thread) { return thread.policy == kernel::Policy::earliest_deadline; }

} // namespace

int pthread_attr_getreldeadline(const pthread_attr_t* attributes, timespec* length) {
    return get_attribute(attributes, &pthread_attr_t::__relative_deadline, length);
}

int pthread_attr_setreldeadline(pthread_attr_t* attributes, const timespec* length) {
    if (!is_valid(attributes) || !length || !is_length(*length))
        return EINVAL;
    attributes->__relative_deadline = *length;
    attributes->__scheduling_given |= given_deadline;
    return 0;
}

int pthread_setdeadline(pthread_t id, const timespec* time, clockid_t clock, int immediate) {
    if (!time || !is_length(*time) || !is_timeout_clock(clock))
        return EINVAL;
    return with_thread(id, [&](const CriticalSection& critical, Pthread& thread) {
        Duration deadline = saturating_sum(to_duration(*time), kernel::no_time - lead_of(critical, clock));
        if (!is_under_edf(thread)) {
            if (defaults.marte)
                thread.marte.kept_deadline = deadline;
            return defaults.marte ? 0 : EINVAL;
        }
        kernel::policy::set_deadline(critical, thread, deadline, immediate);
        kernel::scheduler::reschedule(critical);
        return 0;
    });
}

int pthread_getdeadline(pthread_t id, clockid_t clock, timespec* time) {
    if (!time || !is_timeout_clock(clock))
        return EINVAL;
    return with_thread(id, [&](const CriticalSection& critical, Pthread& thread) {
        if (!is_under_edf(thread) && !defaults.marte)
            return EINVAL;
        Duration uptime = is_under_edf(thread) ? thread.base.deadline : thread.marte.kept_deadline;
        Duration deadline = saturating_sum(uptime, lead_of(critical, clock));
        *time = to_timespec(deadline > kernel::no_time ? deadline : kernel::no_time);
        return 0;
    });
}

int pthread_attr_getpreemptionlevel(const pthread_attr_t* attributes, unsigned short* level) {
    return get_attribute(attributes, &pthread_attr_t::__preemption_level, level);
}

int pthread_attr_setpreemptionlevel(pthread_attr_t* attributes, unsigned short level) {
    return set_attribute(attributes, &pthread_attr_t::__preemption_level, level);
}

int pthread_mutexattr_getpreemptionlevel(const pthread_mutexattr_t* attributes, unsigned short* level) {
    return get_attribute(attributes, &pthread_mutexattr_t::__preemption_level, level);
}

int pthread_mutexattr_setpreemptionlevel(pthread_mutexattr_t* attributes, unsigned short level) {
    return set_attribute(attributes, &pthread_mutexattr_t::__preemption_level, level);
}

int pthread_getpreemptionlevel(pthread_t id, unsigned short* level) {
    return with_thread(id, [&](const CriticalSection&, Pthread& thread) {
        *level = uint16_t(thread.base.level);
        return 0;
    });
}

int pthread_setpreemptionlevel(pthread_t id, unsigned short level) {
    return with_thread(id, [&](const CriticalSection& critical, Pthread& thread) {
        kernel::policy::set_preemption_level(critical, thread, kernel::PreemptionLevel(level));
        // A ready thread may now be allowed past the owner of a mutex.
        if (thread.state == kernel::ThreadState::ready &&
            (is_under_edf(thread) || thread.policy == kernel::Policy::application))
            kernel::scheduler::move_to_tail(critical, thread);
        kernel::scheduler::reschedule(critical);
        return 0;
    });
}

// The highest ceiling, and within it the highest level, of the ceiling mutexes that are locked. With none
// locked, both are the lowest there is.
int pthread_getsrpsystemceiling(int* priority, unsigned short* level) {
    if (!priority || !level)
        return EINVAL;
    *priority = defaults.lowest_priority;
    *level = 0;
    CriticalSection critical;
    for (const kernel::Thread& thread : kernel::all_threads) {
        for (const kernel::Mutex* mutex = thread.listed_mutexes; mutex; mutex = mutex->next_listed()) {
            int ceiling = from_kernel_priority(mutex->ceiling());
            bool higher = ceiling > *priority || (ceiling == *priority && uint16_t(mutex->level()) > *level);
            if (mutex->protocol() == kernel::Protocol::protect && higher) {
                *priority = ceiling;
                *level = uint16_t(mutex->level());
            }
        }
    }
    return 0;
}
