// In a controlled run, time is a function of the schedule. It moves by a fixed amount for each thing that the
// program does, and the alarm rings between two operations. No real timer is used, so a run is the same at
// any --mips, under GDB, and whatever ran before it.
//
// These amounts are part of what a token means.
#pragma once

#include "kernel/thread.h"

namespace observe::explore::time {

constexpr int64_t never = INT64_MAX;

// In nanoseconds. They are on the fast side of the default CPU, so that a program that meets its deadlines
// there meets them here.
constexpr int64_t per_block = 20;
constexpr int64_t per_access = 8;
constexpr int64_t per_call = 500;
constexpr int64_t per_library_call = 2000;

extern int64_t now;
extern int64_t alarm; // it may come early, for a timer that has been cancelled

extern uint32_t skips; // how often time has passed without work

// The running thread computes for so long. This does not ring the alarm.
void work(int64_t length);

// Other threads may run in these. Interrupts must be on, or the idle thread running.
void ring_if_due();
void pass_until(int64_t moment);

// When a timer next expires.
int64_t next_expiry();

// Whether a timer would have expired by now, had the latest work taken twice as long.
bool expiry_is_near();

// When a blocked thread's wait ends by itself.
int64_t end_of_wait(const kernel::CriticalSection&, const kernel::Thread&);

} // namespace observe::explore::time
