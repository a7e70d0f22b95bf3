// Happens-before: which of the things that threads do are put in order by their synchronisation.
//
// Each thread has a vector clock. Releasing an object leaves the thread's clock there, and acquiring it
// learns what was left. An object is known by its address, its "key". Interrupts must not intervene in any of
// this.
#pragma once

#include "tools/runtime/races/vector_clock.h"

namespace observe::races {

struct ThreadOrder {
    VectorClock clock;
    VectorClock at_release_fence;  // what a relaxed store passes on
    VectorClock for_acquire_fence; // what relaxed loads have seen
    unsigned slot;                 // its own place in every clock
    uintptr_t waiting_in;
};

// That of the running thread. Null while there has only ever been one thread, and once the detector has run
// out of memory or of slots: there is then nothing to check.
extern ThreadOrder* running_order;

// Changes whenever another thread runs, or the running one's own time moves on.
extern uint32_t stint;

bool has_given_up();
void give_up();

// Keys for what has no address. The first megabyte of memory is not the program's.
constexpr uintptr_t key_of_signals = 4;
constexpr uintptr_t key_of_interrupt_flag = 8;
constexpr uintptr_t key_of_ended(unsigned thread) { return 4096 + 4 * (thread % PTHREAD_THREADS_MAX); }

void acquire(ThreadOrder&, uintptr_t key);
void release(ThreadOrder&, uintptr_t key);
void acquire(const kernel::CriticalSection&, const kernel::Thread&, uintptr_t key);
void release(const kernel::CriticalSection&, const kernel::Thread&, uintptr_t key);
void forget_objects(uintptr_t start, size_t size);

// The running thread's atomic operations, as C11 orders them.
void atomic_read(uintptr_t key, bool acquires);
void atomic_write(uintptr_t key, bool releases);
void fence(bool acquires, bool releases);

void on_event(const kernel::CriticalSection&, kernel::Event, kernel::Thread& subject, const void* object,
              uintptr_t value);

// Whether a mutex is one of the C library's.
bool is_library_lock(const void* mutex);

} // namespace observe::races
