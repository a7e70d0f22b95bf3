#include "tools/runtime/explore/overtaking.h"

#include "kernel/mutex.h"
#include "kernel/semaphore.h"
#include "libposix/sync/mutex.h"
#include "libposix/threads/pthread.h"
#include "tools/runtime/explore/choices.h"
#include "tools/runtime/explore/habits.h"
#include "tools/runtime/explore/level.h"
#include "tools/runtime/explore/spin.h"
#include "tools/runtime/explore/time.h"
#include "tools/runtime/explore/waits.h"
#include "tools/runtime/races/order.h"

namespace observe::explore::overtaking {
namespace {

using kernel::CriticalSection;
using kernel::Mutex;
using kernel::Thread;
using kernel::ThreadState;
using kernel::WaitQueue;
using kernel::scheduler::current;

// Linux hands a mutex that has a protocol straight to its first waiter.
Thread* first_in_line(const Mutex& mutex) {
    bool is_up_for_grabs =
        !mutex.owner() && mutex.protocol() == kernel::Protocol::none && !races::is_library_lock(&mutex);
    return is_up_for_grabs ? mutex.waiters().first() : nullptr;
}

Thread* grantee_of(uintptr_t semaphore) {
    for (Thread& thread : kernel::all_threads)
        if (controlled[thread].granted == semaphore)
            return &thread;
    return nullptr;
}

} // namespace

Thread* victim_of(const Thread& thread) {
    Wait wait = wait_of(thread);
    Thread* victim = nullptr;
    if (wait.want == Want::mutex)
        victim = first_in_line(*reinterpret_cast<const Mutex*>(wait.object));
    else if (wait.want == Want::unit && wait.is_closed())
        victim = grantee_of(wait.object);
    if (!victim || victim == &thread || !is_time_shared(*victim) || !is_time_shared(thread))
        return nullptr;
    // One that is about to be cancelled, or to run a handler, might never make its call.
    bool distracted =
        thread.alert_pending || static_cast<const posix::Pthread&>(thread).cancellation.is_due();
    return distracted && wait.want == Want::unit ? nullptr : victim;
}

bool is_known_to_wait(const Thread& victim) {
    return static_cast<const posix::Pthread&>(victim).cancellation.in_condition_wait ||
           controlled[victim].waits_since != time::skips || has_real_time_threads;
}

void overtake(const CriticalSection& critical, Thread& thread, Thread& victim) {
    Wait wait = wait_of(thread);
    bool blocked = thread.state == ThreadState::blocked;
    if (wait.want == Want::mutex) {
        auto& mutex = *reinterpret_cast<Mutex*>(wait.object);
        if (!thread.wanted_mutex) {
            const_cast<WaitQueue&>(mutex.waiters()).add(critical, thread, kernel::WaitReason::mutex);
            thread.wanted_mutex = &mutex;
            thread.may_give_up = !wait.patient;
            controlled[thread].jumps_queue = true;
        }
        put_first_in_queue(thread);
        return mutex.wake_first_if_free(critical);
    }
    controlled[victim].granted = 0;
    controlled[victim].robbed = true;
    habits::note_given_back(victim, wait.object);
    spin::note_change();
    if (blocked) {
        kernel::event(kernel::Event::semaphore_taken, thread, thread.waiting_in);
        thread.waiting_in->wake(critical, thread);
    } else {
        controlled[thread].has_loot = true;
    }
}

bool may_be_woken_first(const Thread& waiter) {
    const Thread* first = waiter.waiting_in->first();
    return first != &waiter && is_time_shared(waiter) && is_time_shared(*first);
}

void put_first_in_queue(Thread& waiter) {
    auto& queue = const_cast<kernel::ThreadQueue<&Thread::wait_link>&>(waiter.waiting_in->threads());
    queue.remove(waiter);
    queue.push_front(waiter);
}

// A lock takes its caller out of the queue. A trylock does not expect it to be there.
void note_locked(const CriticalSection& critical) {
    if (running->jumps_queue && current().wanted_mutex)
        current().wanted_mutex->remove_waiter(critical, current());
    running->jumps_queue = false;
}

bool take_loot(const void* semaphore) {
    if (!running->has_loot)
        return false;
    running->has_loot = false;
    CriticalSection critical;
    kernel::event(kernel::Event::semaphore_taken, current(), semaphore);
    return true;
}

bool must_wait_again(WaitQueue& queue) {
    bool robbed = running->robbed;
    running->granted = 0;
    running->robbed = false;
    return robbed && !reinterpret_cast<kernel::Semaphore&>(queue).try_wait();
}

} // namespace observe::explore::overtaking
