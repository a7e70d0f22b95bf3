// A controlled run: one in which the explorer, and not the timer, decides when threads are switched.
// These are what tools/runtime/instrument/ calls, once `in_control` is set.
#pragma once

#include "kernel/thread.h"
#include "tools/runtime/instrument/access.h"

namespace observe::explore {

extern bool in_control;

enum class Call : uint8_t {
    other,
    on_object,    // its first argument is a mutex or the like
    attempt,      // the same, and it may come back with nothing
    on_spin_lock, // the same, and it may write to the lock
    sets_timer,
    reads_clock,
    draws_number,
};

// Other threads may run in these.
void before_access(const Access&);
void before_call(Call, const char* name, uintptr_t object, uintptr_t place);
void spin_in_kernel(uintptr_t place);
void linger_in_assembly();
void compute(int64_t nanoseconds, uintptr_t place);
void idle();

// The access is made next, with no switch in between. It is `shared` if another thread has used the memory.
void note_access(const Access&, bool shared);

void note_timer(const kernel::Timer&, const kernel::Deadline&);
void note_input();
void note_deadlock();
void before_exit();
void on_event(const kernel::CriticalSection&, kernel::Event, kernel::Thread& subject, const void* object,
              uintptr_t value);

} // namespace observe::explore
