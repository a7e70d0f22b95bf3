// Warns of a mutex, condition or semaphore that was never initialised, was destroyed, is a copy, or is
// initialised or destroyed while in use. Nothing in this folder changes what a call does, and the release
// build has none of it.
//
// Each object carries a seal, which is made from its address. A copy then has a seal that does not fit, and
// so has memory that never held such an object. A static initialiser cannot know the address, so an object
// that is all zeroes gets its seal when it is first used.
#pragma once

#include "libposix/misuse/handlers.h"
#include "libposix/sync/mutex.h"

namespace posix::misuse {

using kernel::checked_build;

// ---- Mutexes ----

// There is room for one byte only, so one copy in 251 goes unnoticed.
inline uint8_t seal_for(const PosixMutex& mutex) { return reinterpret_cast<uintptr_t>(&mutex) % 251 + 1; }

void examine(PosixMutex&); // whose seal does not fit

inline void seal(PosixMutex& mutex) {
    if (checked_build)
        mutex.seal = seal_for(mutex);
}

inline void check_use(PosixMutex& mutex) {
    if (checked_build && mutex.seal != seal_for(mutex))
        examine(mutex);
}

// For a call that may wait for it.
inline PosixMutex& checked(PosixMutex& mutex) {
    check_use(mutex);
    check_lock(&mutex);
    return mutex;
}

void check_initialisation(PosixMutex&);
void check_destruction(PosixMutex&);

// ---- Conditions and semaphores. The wait queue of each lies at its start. ----

using Seal = uintptr_t;

// Inverted, so that a pointer that happens to lie in the memory does not pass for a seal.
inline Seal seal_for(const void* object) { return ~reinterpret_cast<uintptr_t>(object); }

// No object lies at an odd address.
inline Seal broken_seal_for(const void* object) { return seal_for(object) - 1; }

void examine(const void* object, size_t size, Seal&, kernel::WaitReason kind);
void warn_if_awaited(observe::Slip, const void* queue, kernel::WaitReason kind);

template <class Object> inline void seal(Object& object) {
    if (checked_build)
        object.seal = seal_for(&object);
}

template <class Object> inline void check_use(Object& object) {
    if (checked_build && object.seal != seal_for(&object))
        examine(&object, sizeof object, object.seal, Object::kind);
}

template <class Object> inline void check_initialisation(Object& object) {
    if (checked_build && object.seal == seal_for(&object) && object.core.has_waiters())
        warn_if_awaited(observe::Slip::initialised_in_use, &object, Object::kind);
}

// One that has waiters is not destroyed.
template <class Object> inline void check_destruction(Object& object) {
    check_use(object);
    if (!checked_build || object.seal != seal_for(&object))
        return;
    if (object.core.has_waiters())
        warn_if_awaited(observe::Slip::destroyed_in_use, &object, Object::kind);
    else
        object.seal = broken_seal_for(&object);
}

// ---- Barriers, whose own calls can tell ----

void warn_of_barrier(const void* barrier, bool destroyed);

} // namespace posix::misuse
