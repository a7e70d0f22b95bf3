// The most urgent ready thread runs, always.
//
// A kernel operation first changes which threads are ready, or how urgent they are, and then calls
// reschedule() once. The running thread is not in the ready queue. A `level` is that queue's list for one
// priority.
#pragma once

#include "kernel/thread.h"

namespace kernel::scheduler {

extern Thread* running;
extern bool in_interrupt; // set while a device's or the timer's handler runs

// Set once a program uses alerts (alert.h) or a hook on switches (hooks.h). Until then a switch need not look
// for either.
extern bool switches_are_watched;

inline Thread& current() { return *running; }

// Makes the code that booted the machine the idle thread, so that there is a current thread.
void initialise(const CriticalSection&, Thread& idle_thread);

// Puts a new or blocked thread at the tail of its level. Does not reschedule.
void make_ready(const CriticalSection&, Thread&);

// The last step of that, once the thread's policy has had its say.
void queue_at_tail(const CriticalSection&, Thread&);

// Sends a running or ready thread to the tail of its level. Does not reschedule.
void move_to_tail(const CriticalSection&, Thread&);

// Makes a ready thread the next of its level to run. Does not reschedule.
void move_to_head(const CriticalSection&, Thread&);

// For a program's own scheduler: takes a ready thread out of the queue, until make_ready().
void suspend(const CriticalSection&, Thread&);

// A ready thread that is raised goes to the tail of its new level, and one that is lowered goes to the
// head, so that giving up a mutex never yields to an equal. Does not reschedule.
void set_effective_urgency(const CriticalSection&, Thread&, const Urgency&);

// Switches to the most urgent ready thread, if that is not the caller. In an interrupt handler it does
// nothing: the switch comes as the handler returns.
void reschedule(const CriticalSection&);

// The caller stops being runnable, and another thread runs. Returns if it is made ready and chosen again.
void leave(const CriticalSection&, ThreadState new_state);

// Lets the caller's equals run first. Not for interrupt handlers.
void yield();

} // namespace kernel::scheduler
