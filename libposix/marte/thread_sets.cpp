// Thread sets. A set's clock is a stopwatch that runs while one of its members has the CPU.
#include "libposix/marte/thread_sets.h"

#include <thread_sets.h>

#include "kernel/hooks.h"
#include "libposix/defaults.h"
#include "libposix/marte/interrupt_clock.h"

using kernel::CriticalSection;
using kernel::Duration;

namespace posix {

struct ThreadSet {
    marte_thread_set_t handle = NULL_THREAD_SET;
    kernel::List<Pthread, &Pthread::set_link> members; // newest first
    Pthread* cursor = nullptr;
    bool cursor_has_left = false;
    kernel::Clock clock;
};

namespace {

// A set sits at its handle's remainder. Handles count up, so a stale one is caught.
constexpr unsigned most_sets = 64;
constinit ThreadSet sets[most_sets];
marte_thread_set_t last_handle;

ThreadSet* charged_set; // the one whose clock runs

ThreadSet* find_set(const CriticalSection&, marte_thread_set_t handle) {
    ThreadSet& set = sets[handle % most_sets];
    return handle != NULL_THREAD_SET && set.handle == handle ? &set : nullptr;
}

// A set's clock runs exactly when a member's does.
void charge_current_set(const CriticalSection& critical) {
    ThreadSet* set = self().cpu_clock.running() ? self().marte.set : nullptr;
    Duration moment = kernel::uptime();
    if (charged_set)
        charged_set->clock.stop(critical, moment);
    charged_set = set;
    if (set)
        set->clock.start(critical, moment);
}

void leave_set(const CriticalSection& critical, Pthread& thread) {
    ThreadSet& set = *thread.marte.set;
    set.members.remove(thread);
    set.cursor_has_left |= set.cursor == &thread;
    thread.marte.set = nullptr;
    charge_current_set(critical);
}

void pass_cpu_between_sets() {
    CriticalSection critical;
    ThreadSet* former = charged_set;
    if (defaults.marte)
        charge_interrupts_apart();
    charge_current_set(critical);
    if (kernel::scheduler::in_interrupt && former)
        former->clock.run_due_timers(critical, kernel::uptime());
}

kernel::Clock* clock_of_set(clockid_t id) {
    ThreadSet* set = find_set(CriticalSection(), id & ~group_clock_bit);
    return set ? &set->clock : nullptr;
}

void empty_set(const CriticalSection& critical, ThreadSet& set) {
    while (!set.members.empty())
        leave_set(critical, *set.members.first());
}

int move_cursor(ThreadSet& set, Pthread* member, pthread_t* id) {
    set.cursor = member;
    set.cursor_has_left = false;
    if (!member)
        return ESRCH;
    *id = member->number;
    return 0;
}

template <class Action> int with_set(marte_thread_set_t handle, Action action) {
    CriticalSection critical;
    ThreadSet* set = find_set(critical, handle);
    return set ? action(critical, *set) : EINVAL;
}

template <class Action> int with_set_and_thread(marte_thread_set_t handle, pthread_t id, Action action) {
    return with_set(handle, [&](const CriticalSection& critical, ThreadSet& set) {
        Pthread* thread = find_live_thread(critical, id);
        return thread ? action(critical, set, *thread) : ESRCH;
    });
}

} // namespace
} // namespace posix

using namespace posix;

int marte_threadset_create(marte_thread_set_t* handle) {
    if (!handle)
        return EINVAL;
    CriticalSection critical;
    find_group_clock = clock_of_set;
    leave_thread_set = [](Pthread& thread) { leave_set(CriticalSection(), thread); };
    kernel::hooks::on_cpu_passed = pass_cpu_between_sets;
    kernel::scheduler::switches_are_watched = true;
    for (unsigned tried = 0; tried <= most_sets; ++tried) {
        last_handle = last_handle % (group_clock_bit - 1) + 1;
        if (ThreadSet& set = sets[last_handle % most_sets]; set.handle == NULL_THREAD_SET) {
            set = ThreadSet();
            *handle = set.handle = last_handle;
            return 0;
        }
    }
    return EAGAIN;
}

int marte_threadset_destroy(marte_thread_set_t handle) {
    return with_set(handle, [](const CriticalSection& critical, ThreadSet& set) {
        empty_set(critical, set);
        set.clock.cancel_timers(critical);
        set.handle = NULL_THREAD_SET;
        return 0;
    });
}

int marte_threadset_empty(marte_thread_set_t handle) {
    return with_set(handle, [](const CriticalSection& critical, ThreadSet& set) {
        empty_set(critical, set);
        return 0;
    });
}

int marte_threadset_add(marte_thread_set_t handle, pthread_t id) {
    return with_set_and_thread(handle, id,
                               [](const CriticalSection& critical, ThreadSet& set, Pthread& thread) {
                                   if (thread.marte.set)
                                       return thread.marte.set == &set ? 0 : ENOTSUP;
                                   thread.marte.set = &set;
                                   set.members.push_front(thread);
                                   charge_current_set(critical);
                                   return 0;
                               });
}

int marte_threadset_del(marte_thread_set_t handle, pthread_t id) {
    return with_set_and_thread(handle, id,
                               [](const CriticalSection& critical, ThreadSet& set, Pthread& thread) {
                                   if (thread.marte.set != &set)
                                       return EINVAL;
                                   leave_set(critical, thread);
                                   return 0;
                               });
}

int marte_threadset_first(marte_thread_set_t handle, pthread_t* id) {
    return with_set(handle, [&](const CriticalSection&, ThreadSet& set) {
        return id ? move_cursor(set, set.members.first(), id) : EINVAL;
    });
}

int marte_threadset_next(marte_thread_set_t handle, pthread_t* id) {
    return with_set(handle, [&](const CriticalSection&, ThreadSet& set) {
        if (!id || set.cursor_has_left)
            return EINVAL;
        return move_cursor(set, set.cursor ? set.members.after(*set.cursor) : nullptr, id);
    });
}

int marte_threadset_getset(pthread_t id, marte_thread_set_t* handle) {
    return with_thread(id, [&](const CriticalSection&, Pthread& thread) {
        if (!handle)
            return EINVAL;
        *handle = thread.marte.set ? thread.marte.set->handle : NULL_THREAD_SET;
        return 0;
    });
}

int marte_threadset_ismember(const marte_thread_set_t* handle, pthread_t id, int* answer) {
    if (!handle || !answer)
        return EINVAL;
    return with_set_and_thread(*handle, id, [&](const CriticalSection&, ThreadSet& set, Pthread& thread) {
        *answer = thread.marte.set == &set;
        return 0;
    });
}

int marte_getgroupcpuclockid(marte_thread_set_t handle, clockid_t* id) {
    if (!id || !find_set(CriticalSection(), handle))
        return EINVAL;
    *id = group_clock_bit | handle;
    return 0;
}
