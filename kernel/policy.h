// The scheduling policies. The scheduler itself is first in, first out within each priority. The other
// policies are built on that, by moving a thread to the tail or changing its base urgency at the right time:
//
//   round robin         to the tail after a quantum of CPU time
//   time-shared         the same below all real-time priorities, with slices of varying length
//   sporadic server     between a high and a low priority, by a budget (see sporadic_server.h)
//   earliest deadline   has a deadline, which orders it among the threads of its priority
//   reserved            SCHED_DEADLINE: the same above all others, with a budget (see libposix/deadline/)
//   application         runs when a scheduler in the program says so (see libposix/appsched/)
//
// Nothing here reschedules.
#pragma once

#include "kernel/thread.h"

namespace kernel::policy {

void initialise(Duration round_robin_quantum, uint32_t seed);
Duration round_robin_quantum();

// ---- What a program asks for ----

// The thread goes to the tail of its level, unless it holds a mutex that has a protocol. A sporadic or
// reserved thread needs its `server`, configured and not in use.
void set(const CriticalSection&, Thread&, Policy, Priority, Server* server = nullptr);

// A thread that is raised goes to the tail of its new level, and one that is lowered goes to the head.
void set_priority(const CriticalSection&, Thread&, Priority);

// For an EDF thread: its deadline, as an uptime, from now or else from its next wake-up or yield.
void set_deadline(const CriticalSection&, Thread&, Duration deadline, bool immediate);

// For an EDF thread: which ceilings keep it from starting. It stays where it is in its queue.
void set_preemption_level(const CriticalSection&, Thread&, PreemptionLevel);

// ---- What happens to a thread ----

// Makes it ready, unless the program's own scheduler suspends it instead.
void wake(const CriticalSection&, Thread&);

void begin_turn(const CriticalSection&, Thread&);          // it yields, and is about to go to the tail
void adopt_next_deadline(const CriticalSection&, Thread&); // under EDF, its next job begins
void end_slice(const CriticalSection&, Thread&);           // it has used up its time slice
void block(const CriticalSection&, Thread&);               // it is about to block
void retire(const CriticalSection&, Thread&);              // it ends, or leaves its policy

// The caller has released a lock whose queue is `waiters`, and has so woken a thread.
//
// A fair lock makes a convoy of busy threads: each finds another waiting ahead of it, so they switch on every
// turn, for ever. If the caller is time-shared and had to wait too, it gives the CPU to the woken thread now,
// while it is out of the queue. The queue then empties, and one thread has the lock to itself for the rest of
// a slice.
void break_convoy(const CriticalSection&, const WaitQueue& waiters, Thread& woken);

} // namespace kernel::policy
