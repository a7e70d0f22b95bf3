// Where the kernel's scheduler and its queues are diverted, so that the explorer can choose who runs and who
// is served.
#include "kernel/semaphore.h"
#include "tools/runtime/explore/control.h"
#include "tools/runtime/explore/level.h"
#include "tools/runtime/explore/overtaking.h"
#include "tools/runtime/explore/run.h"
#include "tools/runtime/instrument/wrap.h"

namespace observe {

using explore::in_control;
using kernel::CriticalSection;
using kernel::WaitQueue;
using kernel::WaitReason;
using kernel::WaitResult;

WRAP(void, reschedule, (const CriticalSection&), "_ZN6kernel9scheduler10rescheduleERKNS_15CriticalSectionE");
void wrap_reschedule(const CriticalSection& critical) {
    if (in_control)
        explore::reschedule_if_allowed(critical);
    else
        real_reschedule(critical);
}

WRAP(void, leave, (const CriticalSection&, kernel::ThreadState),
     "_ZN6kernel9scheduler5leaveERKNS_15CriticalSectionENS_11ThreadStateE");
void wrap_leave(const CriticalSection& critical, kernel::ThreadState state) {
    if (!in_control || !explore::take_over_leaving(critical, state))
        real_leave(critical, state);
}

WRAP(void, yield, (), "_ZN6kernel9scheduler5yieldEv");
void wrap_yield() {
    if (!in_control || !explore::take_over_yielding())
        real_yield();
}

// A schedule names every switch. Giving way is one of those that a search tries anyway.
WRAP(void, break_convoy, (const CriticalSection&, const WaitQueue&, kernel::Thread&),
     "_ZN6kernel6policy12break_convoyERKNS_15CriticalSectionERKNS_9WaitQueueERNS_6ThreadE");
void wrap_break_convoy(const CriticalSection& critical, const WaitQueue& waiters, kernel::Thread& woken) {
    if (!in_control)
        real_break_convoy(critical, waiters, woken);
}

WRAP(WaitResult, block, (WaitQueue&, const CriticalSection&, WaitReason, const kernel::Deadline&),
     "_ZN6kernel9WaitQueue5blockERKNS_15CriticalSectionENS_10WaitReasonERKNS_8DeadlineE");
WaitResult wrap_block(WaitQueue& queue, const CriticalSection& critical, WaitReason reason,
                      const kernel::Deadline& deadline) {
    if (!in_control || explore::replays_first_format())
        return real_block(queue, critical, reason, deadline);
    if (explore::overtaking::take_loot(&queue))
        return WaitResult::woken;
    WaitResult result = real_block(queue, critical, reason, deadline);
    while (explore::overtaking::must_wait_again(queue))
        result = real_block(queue, critical, reason, deadline);
    explore::after_wait(reason, result);
    return result;
}

WRAP(bool, try_wait, (kernel::Semaphore&), "_ZN6kernel9Semaphore8try_waitEv");
bool wrap_try_wait(kernel::Semaphore& semaphore) {
    return (in_control && explore::overtaking::take_loot(&semaphore)) || real_try_wait(semaphore);
}

} // namespace observe
