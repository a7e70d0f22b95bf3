// Spinning: telling when a thread only waits, and when it will wait for ever.
//
// A thread spins if it comes round a loop with its registers and its stack as they were, in a world that is
// as it was: the same shared memory, and the same locks held. Until another thread changes the world it can
// only do the same again, so there is nothing to be learnt by running it.
#pragma once

#include "tools/runtime/explore/threads.h"

namespace observe::explore::spin {

// What blocks.asm has pushed.
struct Registers {
    uint32_t edi, esi, ebx;
    uintptr_t frame;
    uintptr_t place;
};

// ---- What happens to the world ----

void toggle(uintptr_t object, uint32_t state); // doing it twice undoes it
void note_progress();                          // something was done that shows the program to be alive
void note_change();                            // the same, and the world will never be as it was
void note_poll(); // the running thread looked at something that others can change
void note_acquisition();
void note_decision();
void note_switch(Controlled& next);

// ---- Loops ----

void enter_function(uintptr_t frame);
void leave_function(uintptr_t frame);

// For a jump backwards: whether the running thread has come round a cycle.
bool is_cycle(const Registers&);
void note_cycle(const Loop&); // for one that is known by other means

// It has. Lets others run, or time pass, or ends the run if nothing can end the spin.
void wait(uintptr_t place);
void wait_with_interrupts_off();

// Before each operation with interrupts on.
void stir();

bool is_waiting(const kernel::Thread&);

// Whether the running thread has spun, and nothing has happened since.
bool is_repeating();

// Whether the spinners have been round several times, and nothing else has happened.
bool is_quiet();

} // namespace observe::explore::spin
