// Charges the running thread for what it does: in time on the program's clocks, and in effort on the host's.
#pragma once

#include <stdint.h>

// Shared with blocks.asm.
extern "C" {
extern uint32_t blocks_run; // since they were last accounted for
extern uintptr_t last_block;
extern uintptr_t ending_frame;
}

namespace observe::explore {

// Effort is roughly in units of what one access costs the host.
constexpr unsigned effort_per_call = 10;
constexpr unsigned effort_per_switch = 10;
constexpr unsigned effort_per_tick = 1000;

void work(int64_t nanoseconds);

// However many locks the C library takes between two hooks, they count as one call.
void note_library_lock();

// Accounts for what the running thread has done since its last hook.
void catch_up();

} // namespace observe::explore
