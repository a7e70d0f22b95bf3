#include "libposix/deadline/attributes.h"

#include <linux/sched.h>
#include <string.h>

#include "libposix/deadline/reservation.h"
#include "libposix/errors.h"
#include "libposix/threads/scheduling.h"

using kernel::CriticalSection;
using kernel::Duration;

namespace posix {
namespace {

// Linux's limits, in nanoseconds. Those of the period are the defaults of its sched_deadline_period settings.
constexpr uint64_t least_runtime = 1024;
constexpr uint64_t least_period = 100'000;
constexpr uint64_t longest_period = 4'194'304'000;
constexpr unsigned largest_size = 4096;

// A larger structure than ours is from a later Linux, and will do if it asks for nothing new.
bool is_understood(const sched_attr& attributes) {
    if (attributes.size == 0)
        return true;
    if (attributes.size < SCHED_ATTR_SIZE_VER0 || attributes.size > largest_size)
        return false;
    const auto* bytes = reinterpret_cast<const char*>(&attributes);
    for (unsigned index = sizeof attributes; index < attributes.size; ++index)
        if (bytes[index])
            return false;
    return true;
}

int reserve(pthread_t id, const sched_attr& wanted) {
    uint64_t period = wanted.sched_period ? wanted.sched_period : wanted.sched_deadline;
    if (wanted.sched_priority != 0 || wanted.sched_runtime < least_runtime ||
        wanted.sched_runtime > wanted.sched_deadline || wanted.sched_deadline > period ||
        period < least_period || period > longest_period ||
        wanted.sched_flags & ~uint64_t{SCHED_FLAG_RESET_ON_FORK | SCHED_FLAG_DL_OVERRUN})
        return EINVAL;
    Reservation::Parameters parameters = {
        .runtime = Duration{int64_t(wanted.sched_runtime)},
        .deadline = Duration{int64_t(wanted.sched_deadline)},
        .period = Duration{int64_t(period)},
        .signals_overrun = bool(wanted.sched_flags & SCHED_FLAG_DL_OVERRUN),
        .may_create_threads = bool(wanted.sched_flags & SCHED_FLAG_RESET_ON_FORK),
    };
    return with_thread(id, [&](const CriticalSection& critical, Pthread& thread) {
        if (!Reservation::admit(critical, thread, parameters))
            return EBUSY;
        kernel::scheduler::reschedule(critical);
        return 0;
    });
}

void describe(const Reservation::Parameters& parameters, sched_attr& attributes) {
    attributes.sched_runtime = uint64_t(nanoseconds_in(parameters.runtime));
    attributes.sched_deadline = uint64_t(nanoseconds_in(parameters.deadline));
    attributes.sched_period = uint64_t(nanoseconds_in(parameters.period));
    attributes.sched_flags = (parameters.signals_overrun ? SCHED_FLAG_DL_OVERRUN : 0) |
                             (parameters.may_create_threads ? SCHED_FLAG_RESET_ON_FORK : 0);
}

} // namespace

int set_scheduling_attributes(pid_t id, sched_attr* attributes, unsigned flags) {
    if (id < 0 || !attributes || flags)
        return EINVAL;
    if (!is_understood(*attributes)) {
        attributes->size = sizeof *attributes;
        return E2BIG;
    }
    auto policy = int(attributes->sched_policy);
    if (policy == SCHED_DEADLINE)
        return reserve(thread_of_process(id), *attributes);
    // There are no nice values here.
    if (attributes->sched_flags || (policy == SCHED_OTHER && attributes->sched_nice) ||
        (policy != SCHED_OTHER && policy != SCHED_FIFO && policy != SCHED_RR))
        return EINVAL;
    sched_param param = {};
    param.sched_priority = int(attributes->sched_priority);
    return pthread_setschedparam(thread_of_process(id), policy, &param);
}

int get_scheduling_attributes(pid_t id, sched_attr* attributes, unsigned size, unsigned flags) {
    if (id < 0 || !attributes || flags || size < SCHED_ATTR_SIZE_VER0 || size > largest_size)
        return EINVAL;
    sched_attr found = {};
    int error = with_thread(thread_of_process(id), [&](const CriticalSection& critical, Pthread& thread) {
        sched_param param;
        found.sched_policy = scheduling_of(critical, thread, param);
        found.sched_priority = param.sched_priority;
        if (const Reservation* reservation = Reservation::of(thread))
            describe(reservation->parameters(), found);
        return 0;
    });
    found.size = size < sizeof found ? size : sizeof found;
    if (!error)
        memcpy(attributes, &found, found.size);
    return error;
}

} // namespace posix

extern "C" int sched_setattr(pid_t id, sched_attr* attributes, unsigned flags) {
    return posix::through_errno(posix::set_scheduling_attributes(id, attributes, flags));
}

extern "C" int sched_getattr(pid_t id, sched_attr* attributes, unsigned size, unsigned flags) {
    return posix::through_errno(posix::get_scheduling_attributes(id, attributes, size, flags));
}
