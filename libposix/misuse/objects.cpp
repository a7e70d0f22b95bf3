#include "libposix/misuse/objects.h"

#include "kernel/report/warnings.h"

extern "C" char __image_start[], __image_end[];

namespace posix::misuse {
namespace {

using kernel::CriticalSection;
using kernel::Thread;
using kernel::WaitReason;
using observe::Slip;

// `user` is a thread that holds the object, or waits for it. docs/maintainers/protocol.md has the format.
void warn(Slip slip, const void* object, WaitReason kind, const Thread* user = nullptr) {
    bool waits = user && user->waiting_in == object;
    observe::warn(slip, object, int(unsigned(kind) | unsigned(waits) << 7 | (user ? user->number : 0) << 8));
}

bool is_all_zeroes(const void* start, size_t size) {
    const auto* bytes = static_cast<const uint8_t*>(start);
    while (size > 0 && bytes[size - 1] == 0)
        --size;
    return size == 0;
}

// The object may hold anything, so no pointer in it is followed until it has been found among the threads.
const Thread* if_live(const CriticalSection&, const Thread* candidate) {
    for (const Thread& thread : kernel::all_threads)
        if (&thread == candidate)
            return candidate;
    return nullptr;
}

const Thread* waiter_in(const CriticalSection&, const void* queue) {
    for (const Thread& thread : kernel::all_threads)
        if (thread.waiting_in == queue)
            return &thread;
    return nullptr;
}

bool could_be_a_mutex(const CriticalSection& critical, const PosixMutex& mutex) {
    const kernel::Mutex& core = mutex.core;
    return is_mutex(mutex) && core.protocol() <= kernel::Protocol::protect &&
           core.consistency <= kernel::Consistency::not_recoverable &&
           core.owner() == if_live(critical, core.owner()) &&
           core.waiters().first() == if_live(critical, core.waiters().first());
}

bool is_in_use(const PosixMutex& mutex) {
    return mutex.seal == seal_for(mutex) && (mutex.core.owner() || !mutex.core.waiters().empty());
}

bool could_be_a_seal(Seal seal) {
    uintptr_t original = ~seal;
    return original % alignof(void*) == 0 && original > reinterpret_cast<uintptr_t>(__image_start) &&
           machine::is_mapped(original);
}

} // namespace

// Memory that is no mutex is left as it is, since it may be something else.
void examine(PosixMutex& mutex) {
    CriticalSection critical;
    if (mutex.seal == seal_for(mutex))
        return; // another thread has just sealed it
    bool blank = mutex.seal == 0 && mutex.relocks == 0 && is_all_zeroes(&mutex.core, sizeof mutex.core);
    if (blank && is_mutex(mutex)) {
        seal(mutex);
    } else if (blank && mutex.type == PosixMutex::destroyed) {
        warn(Slip::used_after_destroy, &mutex, WaitReason::mutex);
    } else if (mutex.seal != 0 && could_be_a_mutex(critical, mutex)) {
        warn(Slip::used_as_copy, &mutex, WaitReason::mutex);
        seal(mutex);
    } else {
        warn(Slip::never_initialised, &mutex, WaitReason::mutex);
    }
}

void check_initialisation(PosixMutex& mutex) {
    if (!checked_build || !is_in_use(mutex))
        return;
    CriticalSection critical;
    const Thread* user = waiter_in(critical, &mutex);
    if (!user) {
        user = if_live(critical, mutex.core.owner());
        // On the heap or a stack this may be new memory, in which the caller once left a mutex locked.
        bool reusable = static_cast<const void*>(&mutex) >= __image_end;
        if (!user || !user->holds_mutexes() || (reusable && user == &kernel::scheduler::current()))
            return;
    }
    warn(Slip::initialised_in_use, &mutex, WaitReason::mutex, user);
}

void check_destruction(PosixMutex& mutex) {
    check_use(mutex);
    if (!checked_build || !is_in_use(mutex))
        return;
    CriticalSection critical;
    const Thread* user =
        mutex.core.owner() ? if_live(critical, mutex.core.owner()) : waiter_in(critical, &mutex);
    warn(Slip::destroyed_in_use, &mutex, WaitReason::mutex, user);
}

void examine(const void* object, size_t size, Seal& seal, WaitReason kind) {
    CriticalSection critical;
    if (seal == seal_for(object))
        return; // another thread has just sealed it
    if (is_all_zeroes(object, size)) {
        if (kind == WaitReason::semaphore) // which has no static initialiser
            warn(Slip::never_initialised, object, kind);
        seal = seal_for(object);
    } else if (seal == broken_seal_for(object)) {
        warn(Slip::used_after_destroy, object, kind);
    } else if (could_be_a_seal(seal)) {
        warn(Slip::used_as_copy, object, kind);
        seal = seal_for(object);
    } else {
        warn(Slip::never_initialised, object, kind);
    }
}

void warn_if_awaited(Slip slip, const void* queue, WaitReason kind) {
    CriticalSection critical;
    if (const Thread* waiter = waiter_in(critical, queue))
        warn(slip, queue, kind, waiter);
}

void warn_of_barrier(const void* barrier, bool destroyed) {
    if (checked_build)
        warn(destroyed ? Slip::used_after_destroy : Slip::never_initialised, barrier, WaitReason::barrier);
}

} // namespace posix::misuse
