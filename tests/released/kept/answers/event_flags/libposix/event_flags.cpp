// The calls by which a program reaches the kernel's event flags.
#include <event_flags.h>

#include "kernel/event_flags.h"
#include "libposix/blocking.h"
#include "libposix/objects.h"

using namespace posix;
using kernel::EventFlags;

void event_flags_set(event_flags_t* object, unsigned flags) {
    CriticalSection critical;
    object_in<EventFlags>(object).set(critical, flags);
}

unsigned event_flags_peek(event_flags_t* object) { return object_in<EventFlags>(object).flags(); }

bool event_flags_wait(event_flags_t* object, unsigned wanted, unsigned milliseconds) {
    kernel::Deadline deadline{&kernel::monotonic_clock,
                              kernel::uptime() + kernel::milliseconds(milliseconds)};
    return WaitResult::woken == wait_through_signals([&](const CriticalSection& critical) {
               return object_in<EventFlags>(object).wait(critical, wanted, deadline);
           });
}
