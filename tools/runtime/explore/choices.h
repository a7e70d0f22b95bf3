// The ways in which a schedule may go, and the way that it goes unless a decision says otherwise.
//
// The plain way: a thread runs until it blocks, ends, yields, spins or has used up a slice. Then the equal
// that has waited longest runs, of those that are not spinning.
//
// Every other way is one that the kernel itself might have taken, with other slices or on a slower CPU. The
// explorer only reorders time-sliced threads within their level, and lets time pass. Priorities, ceilings and
// the order of FIFO threads are left to the kernel.
#pragma once

#include "tools/runtime/explore/threads.h"

namespace observe::explore {

extern bool has_real_time_threads;
extern bool has_timers; // other than those of sleeps and timed waits

void begin_thread(const kernel::Thread&);
void join_queue(const kernel::Thread&);

// Before an operation of the running thread, with interrupts on. Other threads may run.
// The search is consulted only if the operation is `noticeable` to other threads.
void offer_preemption(uintptr_t place, bool noticeable);

// The running thread is about to block, end or yield. Puts its successor at the head of the queue.
void choose_successor(const kernel::CriticalSection&, bool yields);

// These let the running thread's equals have a turn, if its policy allows that, and return whether it did.
// Interrupts must be on.
bool give_way_to_worker(); // for a spinner: only to a thread that is not spinning
bool give_way();

} // namespace observe::explore
