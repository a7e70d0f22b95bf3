// A controlled run: one in which the explorer, and not the timer, decides when threads are switched.
// These are what tools/runtime/instrument/ calls, once `in_control` is set.
#pragma once

#include "kernel/scheduler.h"
#include "kernel/wait_queue.h"
#include "tools/runtime/instrument/access.h"

namespace observe::explore {

extern bool in_control;

// Whether what runs now is a thread of a controlled run. What an interrupt handler does is no operation.
inline bool controls_caller() { return in_control && !kernel::scheduler::in_interrupt; }

// What a call is to the explorer. Where an object is named, it is the first argument.
enum class Call : uint8_t {
    other,   // it may affect anything
    attempt, // the same, on an object, and it may come back with nothing
    resets,  // the same, and it makes or destroys the object
    cancels,
    sends_signal,
    sets_timer,
    pauses, // it affects nothing but who runs
    ends,   // the same, and the thread never returns
    creates,
    joins,
    tries_join,
    detaches,
    locks_mutex,
    tries_mutex,
    unlocks_mutex,
    takes_unit,
    tries_unit,
    counts_units,
    posts_unit,
    signals, // one waiter
    on_object,
    on_once, // the libraries make such calls of their own, so they are not counted as calls (see Position)
    on_spin_lock,
    reads_clock,
    draws_number,
};

// ---- The program's operations, in operations.cpp. Other threads may run in these. ----

void before_access(const Access&);
void before_call(Call, const char* name, uintptr_t object, uintptr_t place);
void before_fence(uintptr_t place);
void before_library_function(const char* name, uintptr_t place);
void before_library_state(const char* name, const void* state, uintptr_t place);
void before_library_lock(const void* lock);
void before_last_flush();
void after_wait(kernel::WaitReason, kernel::WaitResult);

// The access is made next, with no switch in between. It is `shared` if another thread has used the memory.
void note_access(const Access&, bool shared);
void note_weak_store(const Access&, bool shared); // an atomic one that may wait in the store buffer
void note_library_access(const Access&, bool shared);
bool exchange_fails_spuriously();

// ---- Time, loops and endings, in control.cpp ----

void spin_in_kernel(uintptr_t place);
void linger_in_assembly();
void compute(int64_t nanoseconds, uintptr_t place);
void idle();
void note_timer(const kernel::Timer&, const kernel::Deadline&);
void note_input();
void note_deadlock();

// Returns the status to end with.
int before_exit(int status);

// ---- The kernel's doings, in events.cpp ----

void on_event(const kernel::CriticalSection&, kernel::Event, kernel::Thread& subject, const void* object,
              uintptr_t value);

// Each does the work of the scheduler's function, and returns true, or else leaves that to the kernel.
bool take_over_leaving(const kernel::CriticalSection&, kernel::ThreadState);
bool take_over_yielding();

} // namespace observe::explore
