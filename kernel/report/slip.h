// The classic slips that a program makes. The tools know them by number.
#pragma once

#include <stdint.h>

namespace observe {

enum class Slip : uint8_t {
    scheduling_ignored, // attributes set a policy or priority, but inherit their scheduling
    unlock_not_owner,
    wait_without_mutex,
    lock_above_ceiling,

    // Of a mutex, a condition, a semaphore or a barrier.
    never_initialised,
    used_after_destroy,
    used_as_copy,
    initialised_in_use,
    destroyed_in_use,

    // A join or a detach of a thread that is one of these.
    thread_unknown,
    thread_joined,
    thread_detached,

    result_on_stack,
    lock_in_handler,
    library_in_handler, // the host lets off the calls that POSIX allows there
    threads_unfinished, // when main returns; the host judges whether that was meant
};

} // namespace observe
