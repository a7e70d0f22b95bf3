// The ways in which a schedule may go, and the way that it goes unless a decision says otherwise.
//
// The plain way: a thread runs until it blocks, ends, yields, spins or has used up a slice. Then the equal
// that has waited longest runs, of those that are not spinning.
//
// Whenever another thread could be chosen, all of the other ways are on offer too: a wait may time out or end
// spuriously, a waiter may be overtaken, and a store may leave its buffer. So a thread that is chosen does
// its next operation at once, and no schedule is lost by that.
#pragma once

#include "tools/runtime/explore/run.h"
#include "tools/runtime/explore/threads.h"

namespace observe::explore {

extern bool has_real_time_threads;
extern bool has_timers; // other than those of sleeps and timed waits

// Whether a sleep or a timed wait may end at any moment, as the other threads may be held up until it does.
bool may_hold_up();

void begin_thread(const kernel::Thread&);

// Before an operation of the running thread, with interrupts on. Other threads may run.
// The search is consulted only if the operation is `noticeable` to other threads.
void offer_preemption(uintptr_t place, bool noticeable);

// The running thread is about to block, end or yield. Puts its successor at the head of the queue.
void choose_successor(const kernel::CriticalSection&, Choice::Kind);

// These let the running thread's equals have a turn, if its policy allows that, and return whether it did.
// Interrupts must be on.
bool give_way_to_worker(); // for a spinner: only to a thread that is not spinning
bool give_way(Choice::Kind);

// ---- How the running thread's operation turns out ----

void choose_waiter(uintptr_t condition);
bool choose_failure_of_exchange();
bool choose_delay(bool noticeable);

} // namespace observe::explore
