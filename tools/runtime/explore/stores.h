// x86's store buffer, for --multiprocessor. The model is x86-TSO (Sewell and others, CACM 53(7), 2010): a
// CPU's stores reach memory in order but perhaps late, and until then only its own loads see them.
//
// The program stores straight to memory, so memory always holds the running thread's view. Each entry of its
// buffer keeps the value that the other CPUs see. At a switch the two are exchanged.
#pragma once

#include "tools/runtime/explore/threads.h"
#include "tools/runtime/instrument/access.h"

namespace observe::explore::stores {

extern unsigned waiting; // in all the buffers

bool are_waiting_in(const kernel::Thread&);

// The running thread is about to make an ordinary store. Returns whether that goes into its buffer. The first
// does so only if the schedule says so, and later ones must then queue behind it.
bool delay(const Access&, bool noticeable, bool is_own);

// The oldest store in a thread's buffer reaches memory.
void flush_one(const kernel::Thread&);

// All of the running thread's do, as at a fence or a locked instruction.
void drain_buffer();
inline void drain() {
    if (waiting > 0)
        drain_buffer();
}

// The running thread's stack below this frame is no longer in use.
void forget_below(uintptr_t frame);

void switch_views(const kernel::Thread& from, const kernel::Thread& to);
void hide_own(); // for good, so that memory can be shown

// For a story: whether another thread has a store to this memory that is still waiting, and which.
struct Hidden {
    unsigned thread; // 0 if none has
    uint64_t value;
};
Hidden hidden_at(uintptr_t address);

} // namespace observe::explore::stores
