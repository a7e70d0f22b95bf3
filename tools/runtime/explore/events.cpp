// What the kernel's events mean to a controlled run.
#include "libposix/libc/locks.h"
#include "tools/runtime/explore/accounts.h"
#include "tools/runtime/explore/choices.h"
#include "tools/runtime/explore/control.h"
#include "tools/runtime/explore/run.h"
#include "tools/runtime/explore/spin.h"
#include "tools/runtime/explore/story.h"
#include "tools/runtime/explore/writes.h"
#include "tools/runtime/races/order.h"

namespace observe::explore {

arena::PerThread<Controlled> controlled;
Controlled* running;

namespace {

using kernel::CriticalSection;
using kernel::Event;
using kernel::Thread;
using kernel::scheduler::current;

void switch_to(const Thread& next) {
    if (running)
        running->last_block = last_block;
    running = &controlled[next];
    last_block = running->last_block;
    running->queued_at = 0;
    if (next.number != 0)
        spin::note_switch(*running);
    run->effort += effort_per_switch + kernel::thread_count / 2;
}

void on_lock_event(Event event, const Thread& subject, const void* object, uintptr_t value) {
    if (races::is_library_lock(object)) {
        // Printing and allocating show that the program is alive, but a loop that does them may still be
        // waiting.
        note_library_lock();
        return object == &stdin_lock ? spin::note_change() : spin::note_progress();
    }
    if (event == Event::semaphore_posted || event == Event::semaphore_taken) {
        spin::toggle(address_of(object), value);
        spin::toggle(address_of(object), value + 1);
    } else {
        spin::toggle(address_of(object), subject.number);
    }
    if (event == Event::mutex_locked || event == Event::semaphore_taken || event == Event::rwlock_locked)
        spin::note_acquisition();
}

} // namespace

void on_event(const CriticalSection& critical, Event event, Thread& subject, const void* object,
              uintptr_t value) {
    switch (event) {
    case Event::thread_started:
        begin_thread(subject);
        running = running ? running : &controlled[current()];
        return spin::note_change();
    case Event::thread_ended:
        catch_up();
        story::tell_end();
        spin::note_change();
        return choose_successor(critical, false);
    case Event::blocked:
        catch_up();
        story::tell_block();
        running->has_blocked = true;
        running->busy_waited = 0;
        run->findings.conditions |= subject.wait_reason == kernel::WaitReason::condition;
        return choose_successor(critical, false);
    case Event::yielded:
        return choose_successor(critical, true);
    case Event::switched:
        writes::settle();
        return switch_to(subject);
    case Event::woken:
        if (!controlled[subject].spinning)
            spin::note_progress();
        return join_queue(subject);
    case Event::priority_set:
        has_real_time_threads |= subject.policy != kernel::Policy::time_shared;
        run->findings.real_time |= has_real_time_threads;
        has_timers |= subject.policy == kernel::Policy::sporadic;
        return running ? spin::note_change() : void();
    case Event::signal_handled:
        return spin::note_change();
    case Event::mutex_locked:
    case Event::mutex_unlocked:
    case Event::semaphore_posted:
    case Event::semaphore_taken:
    case Event::rwlock_locked:
    case Event::rwlock_unlocked:
        return on_lock_event(event, subject, object, value);
    default:
        return;
    }
}

} // namespace observe::explore
