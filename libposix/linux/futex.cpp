#include "libposix/linux/futex.h"

#include <linux/futex.h>

#include "libposix/blocking.h"
#include "libposix/errors.h"
#include "libposix/time/timeout.h"

namespace posix {
namespace {

// It is on the sleeping thread's stack.
struct Sleeper {
    const int* word;
    kernel::WaitQueue queue;
    kernel::Link<Sleeper> link;
};

constinit kernel::List<Sleeper, &Sleeper::link> sleepers;

// The test and the sleep are in one critical section, so no wake-up is lost between them.
int wait(const int* word, int expected, const timespec* limit) {
    CriticalSection critical;
    if (*word != expected)
        return EAGAIN;
    Timeout timeout = no_timeout;
    if (limit)
        timeout.deadline = kernel::monotonic_clock.after(critical, to_duration(*limit));
    Sleeper sleeper = {word, {}, {}};
    sleepers.push_back(sleeper);
    WaitResult result = sleeper.queue.block(critical, kernel::WaitReason::sleep, timeout.deadline);
    sleepers.remove(sleeper);
    return timeout.error_for(result);
}

// The most urgent, and among equals the one that has slept longest.
Sleeper* first_sleeper(const CriticalSection&, const int* word) {
    Sleeper* first = nullptr;
    for (Sleeper& sleeper : sleepers)
        if (sleeper.word == word && !sleeper.queue.empty() &&
            (!first || more_urgent(*sleeper.queue.first(), *first->queue.first())))
            first = &sleeper;
    return first;
}

int wake(const int* word, int most) {
    CriticalSection critical;
    int woken = 0;
    for (Sleeper* sleeper = nullptr; woken < most && (sleeper = first_sleeper(critical, word)); ++woken)
        sleeper->queue.wake_all(critical);
    kernel::scheduler::reschedule(critical);
    return woken;
}

} // namespace

int futex(const int* word, int operation, int value, const timespec* limit) {
    operation &= ~FUTEX_PRIVATE_FLAG;
    if (operation == FUTEX_WAKE)
        return wake(word, value);
    if (operation != FUTEX_WAIT)
        return fail(ENOSYS);
    if (limit && !is_length(*limit))
        return fail(EINVAL);
    int error = wait(word, value, limit);
    if (error == EINTR)
        kernel::alerts::take();
    return through_errno(error);
}

} // namespace posix
