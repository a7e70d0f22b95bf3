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
    unsigned changes = 0; // how many the thread had made
};

// What a call may have to wait for.
enum class Want : uint8_t { nothing, mutex, unit, end_of_thread };

// The latest operation that other threads could notice.
struct Operation {
    uintptr_t place;
    const char* name; // of a call; null for an access
    uintptr_t object; // the call's first argument, or the memory
    bool writes;
    Want want;    // nothing, once the call has been made
    bool patient; // it waits with no time limit
};

struct Controlled {
    // ---- For choices.cpp ----
    Position position;
    Operation operation;
    const Decision* planned; // its next decision in the plan, if it has one
    uint32_t queued_at;      // when it began to wait for its turn; 0 if it is having it
    bool masks_interrupts;   // it had them off at its last operation, so its slice cannot end

    // ---- For time.cpp ----
    kernel::Deadline deadline; // of its latest timed wait

    // ---- For control.cpp and events.cpp ----
    uintptr_t last_block;
    int64_t slice_used;
    int64_t busy_waited;   // since it last blocked, in reading clocks
    bool owes_spin;        // it came round a cycle with interrupts off
    bool awaited_mutex;    // it has blocked, and has yet to get the mutex
    bool is_waking;        // it has blocked, and has not run since
    bool announced_stream; // its next lock in the C library belongs to an operation that has been counted
    bool is_last_to_print; // it is in exit(), which locks the streams for good
    uintptr_t last_unlocked;
    uintptr_t offered_at; // the place of a call before which a switch has just been offered

    // ---- For loans.cpp ----
    uintptr_t deepest_loan; // no other thread has used a variable on its stack below this; 0 if none at all

    // ---- For overtaking.cpp ----
    uintptr_t granted;    // a semaphore whose unit it has been given, and has not yet woken to
    bool robbed;          // of that unit
    bool has_loot;        // another's unit, which its next wait will find
    bool jumps_queue;     // it has been put first in a mutex's queue
    uint32_t waits_since; // time::skips when it began to wait

    // ---- For spin.cpp ----
    static constexpr unsigned most_loops = 8;
    Loop loops[most_loops]; // innermost last
    unsigned loop_count;
    unsigned changes; // that it has made to shared memory
    uintptr_t outermost_frame;
    bool spinning;        // it has been round a cycle, and is not known to have left it
    Loop cycle;           // that one, with the world as it was then
    unsigned other_jumps; // backwards, since it was last at that loop
    bool saw_change;      // since then it has run in another world, and may have acted on that
    bool has_blocked;     // since then
    unsigned ran_in;      // these two are numbers of quiet periods
    unsigned spun_in;
};

kernel::Thread* thread_numbered(unsigned number); // null if it has ended

extern arena::PerThread<Controlled> controlled;
extern Controlled* running; // that of the running thread

} // namespace observe::explore
