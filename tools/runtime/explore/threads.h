// What the explorer keeps for each thread.
#pragma once

#include "kernel/scheduler.h"
#include "tools/runtime/explore/schedule.h"
#include "tools/runtime/instrument/arena.h"

namespace observe::explore {

// A loop that a thread is in, as it was the last time round.
struct Loop {
    uintptr_t place;
    uintptr_t frame;
    uint32_t fingerprint; // of the thread
    uint32_t world;
};

struct Controlled {
    // ---- For choices.cpp ----
    uint32_t position;       // see Decision
    const Decision* planned; // its next decision in the plan, if it has one
    uint32_t queued_at;      // when it began to wait for its turn; 0 if it is having it
    bool masks_interrupts;   // it had them off at its last operation, so its slice cannot end

    // ---- For time.cpp ----
    kernel::Deadline deadline; // of its latest timed wait

    // ---- For control.cpp and events.cpp ----
    uintptr_t last_block;
    int64_t slice_used;
    int64_t busy_waited; // since it last blocked, in reading clocks
    bool owes_spin;      // it came round a cycle with interrupts off

    // ---- For spin.cpp ----
    static constexpr unsigned most_loops = 8;
    Loop loops[most_loops]; // innermost last
    unsigned loop_count;
    uintptr_t outermost_frame;
    bool spinning;        // it has been round a cycle, and is not known to have left it
    Loop cycle;           // that one, with the world as it was then
    unsigned other_jumps; // backwards, since it was last at that loop
    bool saw_change;      // since then it has run in another world, and may have acted on that
    bool has_blocked;     // since then
    unsigned ran_in;      // these two are numbers of quiet periods
    unsigned spun_in;
};

extern arena::PerThread<Controlled> controlled;
extern Controlled* running; // that of the running thread

} // namespace observe::explore
