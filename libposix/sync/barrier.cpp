// Barriers.
#include "libposix/attributes.h"
#include "libposix/blocking.h"
#include "libposix/misuse/objects.h"
#include "libposix/objects.h"

namespace posix {

struct Barrier {
    kernel::WaitQueue waiters;
    unsigned size; // zero once destroyed
    unsigned arrived;
    unsigned round; // tells a thread that was away in a signal handler whether the others have left
};

} // namespace posix

using namespace posix;

namespace {

// Rounds are numbered across all barriers, so a barrier that is made again in the same place has new ones.
// They start at a number that stray memory is unlikely to hold.
unsigned rounds = valid_mark;

Barrier& barrier_in(pthread_barrier_t* storage) { return object_in<Barrier>(storage); }

bool was_initialised(const Barrier& barrier) { return barrier.round - valid_mark <= rounds - valid_mark; }

// Catches one that was destroyed, and nearly any that was never initialised.
bool is_barrier(const Barrier& barrier) { return barrier.arrived < barrier.size && was_initialised(barrier); }

} // namespace

int pthread_barrier_init(pthread_barrier_t* storage, const pthread_barrierattr_t* attributes, unsigned size) {
    if (size == 0 || (attributes && !is_valid(attributes)))
        return EINVAL;
    CriticalSection critical;
    barrier_in(storage) = {{}, size, 0, ++rounds};
    announce(storage, kernel::WaitReason::barrier);
    return 0;
}

int pthread_barrier_destroy(pthread_barrier_t* storage) {
    CriticalSection critical;
    Barrier& barrier = barrier_in(storage);
    if (!is_barrier(barrier))
        return EINVAL;
    if (barrier.arrived > 0)
        return EBUSY;
    barrier.size = 0;
    return 0;
}

int pthread_barrier_wait(pthread_barrier_t* storage) {
    Barrier& barrier = barrier_in(storage);
    unsigned round = 0;
    auto wait = [&](const CriticalSection& critical) {
        return barrier.round != round ? WaitResult::woken
                                      : barrier.waiters.block(critical, kernel::WaitReason::barrier);
    };
    {
        CriticalSection critical;
        if (!is_barrier(barrier)) {
            misuse::warn_of_barrier(&barrier, was_initialised(barrier));
            return EINVAL;
        }
        round = barrier.round;
        if (++barrier.arrived == barrier.size) {
            barrier.arrived = 0;
            barrier.round = ++rounds;
            barrier.waiters.wake_all(critical);
            kernel::scheduler::reschedule(critical);
            return PTHREAD_BARRIER_SERIAL_THREAD;
        }
        if (wait(critical) == WaitResult::woken)
            return 0;
    }
    (void)wait_through_signals(wait);
    return 0;
}

int pthread_barrierattr_init(pthread_barrierattr_t* attributes) {
    *attributes = {valid_mark, PTHREAD_PROCESS_PRIVATE};
    return 0;
}

int pthread_barrierattr_destroy(pthread_barrierattr_t* attributes) { return destroy_attributes(attributes); }

int pthread_barrierattr_getpshared(const pthread_barrierattr_t* attributes, int* shared) {
    return get_attribute(attributes, &pthread_barrierattr_t::__shared, shared);
}

int pthread_barrierattr_setpshared(pthread_barrierattr_t* attributes, int shared) {
    return set_shared(attributes, shared);
}
