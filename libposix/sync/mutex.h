// What is in a pthread_mutex_t: the kernel's mutex, and what to do when its owner locks it again.
#pragma once

#include <pthread.h>

#include "kernel/mutex.h"
#include "libposix/objects.h"

namespace posix {

struct PosixMutex {
    static constexpr uint8_t destroyed = 0xff; // a type

    kernel::Mutex core;
    uint8_t type;     // PTHREAD_MUTEX_DEFAULT and so on; anything else is not a mutex
    uint8_t seal;     // see misuse/objects.h
    uint16_t relocks; // how many more times than one the owner of a recursive mutex has locked it
};

inline PosixMutex& mutex_in(pthread_mutex_t* storage) { return object_in<PosixMutex>(storage); }

inline bool is_mutex(const PosixMutex& mutex) { return mutex.type <= PTHREAD_MUTEX_NORMAL; }

// It is the base priority that counts, so a thread may nest a lower ceiling inside a higher one.
inline bool may_lock(const PosixMutex& mutex) {
    return is_mutex(mutex) && (mutex.core.protocol() != kernel::Protocol::protect ||
                               kernel::scheduler::current().base.priority <= mutex.core.ceiling());
}

// What a call returns when it has just become the owner of a robust mutex: 0, EOWNERDEAD or, having
// unlocked it again, ENOTRECOVERABLE.
int report_dead_owner(const kernel::CriticalSection&, PosixMutex&);

inline int check_consistency(const kernel::CriticalSection& critical, PosixMutex& mutex) {
    return mutex.core.consistency == kernel::Consistency::consistent ? 0 : report_dead_owner(critical, mutex);
}

} // namespace posix
