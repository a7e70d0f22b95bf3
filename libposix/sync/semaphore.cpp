// Semaphores, unnamed and named.
#include "kernel/semaphore.h"

#include <semaphore.h>
#include <stdarg.h>
#include <stdlib.h>

#include "libposix/blocking.h"
#include "libposix/errors.h"
#include "libposix/misuse/objects.h"
#include "libposix/names.h"
#include "libposix/objects.h"
#include "libposix/time/timeout.h"

using namespace posix;
using kernel::Semaphore;

namespace {

static_assert(SEM_VALUE_MAX == Semaphore::maximum);

struct PosixSemaphore {
    static constexpr kernel::WaitReason kind = kernel::WaitReason::semaphore;

    Semaphore core;
    misuse::Seal seal;
};

struct NamedSemaphore {
    Named named;
    sem_t storage;
};

constinit NameTable names{[](Named& unused) { free(&unused); }};

inline Semaphore& semaphore_in(sem_t* storage) {
    auto& semaphore = object_in<PosixSemaphore>(storage);
    misuse::check_use(semaphore);
    return semaphore.core;
}

int wait(Semaphore& semaphore, const Timeout& timeout) {
    misuse::check_lock(&semaphore);
    WaitResult result =
        cancellation_point(AfterHandler::wait_again_if_restarting, [&](const CriticalSection& critical) {
            return semaphore.wait(critical, timeout.deadline);
        });
    return through_errno(timeout.error_for(result));
}

int open(const char* name, int flags, unsigned value, Named*& found) {
    LibraryLock::Scope scope(names.lock);
    if ((flags & O_CREAT) && value > SEM_VALUE_MAX)
        return EINVAL;
    if (int error = names.open(name, flags, found); error || found)
        return error;
    auto* semaphore = static_cast<NamedSemaphore*>(calloc(1, sizeof(NamedSemaphore)));
    if (!semaphore)
        return ENOSPC;
    sem_init(&semaphore->storage, true, value);
    found = &semaphore->named;
    names.add(*found, name);
    return 0;
}

} // namespace

int sem_init(sem_t* storage, int /* shared */, unsigned value) {
    if (value > SEM_VALUE_MAX)
        return fail(EINVAL);
    auto& semaphore = object_in<PosixSemaphore>(storage);
    misuse::check_initialisation(semaphore);
    semaphore.core = Semaphore(int(value));
    misuse::seal(semaphore);
    announce(storage, kernel::WaitReason::semaphore);
    return 0;
}

int sem_destroy(sem_t* storage) {
    auto& semaphore = object_in<PosixSemaphore>(storage);
    misuse::check_destruction(semaphore);
    return semaphore.core.has_waiters() ? fail(EBUSY) : 0;
}

int sem_post(sem_t* storage) { return semaphore_in(storage).post() ? 0 : fail(EOVERFLOW); }

int sem_wait(sem_t* storage) { return wait(semaphore_in(storage), no_timeout); }

int sem_trywait(sem_t* storage) { return semaphore_in(storage).try_wait() ? 0 : fail(EAGAIN); }

int sem_timedwait(sem_t* storage, const timespec* time) {
    return sem_clockwait(storage, CLOCK_REALTIME, time);
}

int sem_clockwait(sem_t* storage, clockid_t clock, const timespec* time) {
    return is_timeout_clock(clock) ? wait(semaphore_in(storage), Timeout::at(clock, time)) : fail(EINVAL);
}

int sem_getvalue(sem_t* storage, int* value) {
    *value = semaphore_in(storage).count();
    return 0;
}

sem_t* sem_open(const char* name, int flags, ...) {
    unsigned value = 0;
    if (flags & O_CREAT) {
        va_list arguments;
        va_start(arguments, flags);
        va_arg(arguments, mode_t); // there is one user, so permissions mean nothing
        value = va_arg(arguments, unsigned);
        va_end(arguments);
    }
    Named* found = nullptr;
    if (through_errno(open(name, flags, value, found)) != 0)
        return SEM_FAILED;
    return &reinterpret_cast<NamedSemaphore*>(found)->storage;
}

int sem_close(sem_t* storage) {
    LibraryLock::Scope scope(names.lock);
    auto* named =
        reinterpret_cast<Named*>(reinterpret_cast<uintptr_t>(storage) - offsetof(NamedSemaphore, storage));
    if (!names.is_open(named))
        return fail(EINVAL);
    // The semaphore's memory must outlast its waiters.
    if (named->users == 1 && semaphore_in(storage).has_waiters())
        return fail(EBUSY);
    names.close(*named);
    return 0;
}

int sem_unlink(const char* name) {
    LibraryLock::Scope scope(names.lock);
    return through_errno(names.unlink(name));
}
