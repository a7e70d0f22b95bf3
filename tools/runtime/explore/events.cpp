// What the kernel's events mean to a controlled run.
#include "kernel/policy.h"
#include "libposix/libc/locks.h"
#include "tools/runtime/explore/accounts.h"
#include "tools/runtime/explore/choices.h"
#include "tools/runtime/explore/circles.h"
#include "tools/runtime/explore/control.h"
#include "tools/runtime/explore/effects.h"
#include "tools/runtime/explore/habits.h"
#include "tools/runtime/explore/level.h"
#include "tools/runtime/explore/loans.h"
#include "tools/runtime/explore/overtaking.h"
#include "tools/runtime/explore/progress.h"
#include "tools/runtime/explore/spin.h"
#include "tools/runtime/explore/stores.h"
#include "tools/runtime/explore/story.h"
#include "tools/runtime/explore/time.h"
#include "tools/runtime/explore/waits.h"
#include "tools/runtime/explore/writes.h"
#include "tools/runtime/races/order.h"

namespace observe::explore {

arena::PerThread<Controlled> controlled;
Controlled* running;

namespace {

using kernel::CriticalSection;
using kernel::Event;
using kernel::Thread;
using kernel::ThreadState;
using kernel::WaitReason;
using kernel::WaitResult;
using kernel::scheduler::current;

// ---- Threads ----

void on_start(const Thread& thread) {
    running = running ? running : &controlled[current()];
    begin_thread(thread);
    habits::begin_thread(thread);
    circles::begin_thread(thread);
    progress::begin_thread(thread);
    story::tell_start(thread);
    effects::enable(agent_of(thread.number));
    spin::note_change();
}

void on_end(const CriticalSection& critical) {
    catch_up();
    stores::drain();
    loans::note_return(address_of(current().stack.top()));
    progress::note_end();
    story::tell_end();
    spin::note_change();
    effects::use(effects::end_of(current().number), true);
    if (first_format)
        choose_successor(critical, Choice::departure);
}

void on_block(const CriticalSection& critical, const Thread& thread, uintptr_t queue) {
    WaitReason reason = thread.wait_reason;
    catch_up();
    stores::drain();
    story::tell_block();
    running->has_blocked = running->is_waking = true;
    running->busy_waited = 0;
    running->awaited_mutex = reason == WaitReason::mutex || reason == WaitReason::condition;
    running->waits_since = time::skips;
    run->findings.conditions |= reason == WaitReason::condition;
    if (reason != WaitReason::sleep) {
        run->findings.watches_time |= thread.timeout.armed();
        effects::use(queue, true);
    }
    habits::note_block(queue);
    if (reason == WaitReason::sleep && progress::is_watched)
        progress::note_sleep(time::end_of_wait(critical, thread) - time::now);
    if (first_format)
        choose_successor(critical, Choice::departure);
}

void on_switch(const CriticalSection& critical, const Thread& next) {
    writes::settle();
    restore_urgency(critical);
    if (stores::waiting > 0)
        stores::switch_views(current(), next);
    if (running)
        running->last_block = last_block;
    running = &controlled[next];
    last_block = running->last_block;
    running->queued_at = 0;
    running->is_waking = false;
    if (next.number != 0)
        spin::note_switch(*running);
    progress::note_turn(next);
    run->effort += effort_per_switch + kernel::thread_count / 2;
}

// The reduced search takes it that a sleep may end at any moment, and so when one does end is of no account.
void add_wake_to_effects(const Thread& thread, WaitResult result) {
    if (result != WaitResult::timed_out) {
        if (!thread.wanted_mutex || !is_traceless(wait_of(thread)))
            effects::enable(agent_of(thread.number));
    } else if (!may_hold_up()) {
        effects::give_up();
    } else if (thread.wait_reason != WaitReason::sleep) {
        effects::touch_everything();
        effects::enable(agent_of(thread.number));
    }
}

void on_wake(const Thread& thread, WaitResult result) {
    if (run->effects)
        add_wake_to_effects(thread, result);
    if (!controlled[thread].spinning)
        spin::note_progress();
    join_queue(thread);
}

void on_priority(const Thread& thread) {
    has_real_time_threads |= thread.policy != kernel::Policy::time_shared;
    run->findings.real_time |= has_real_time_threads;
    has_timers |= thread.policy == kernel::Policy::sporadic || thread.policy == kernel::Policy::application;
    if (multiprocessor && thread.policy == kernel::Policy::application)
        refuse(
            "this program has a scheduler of its own, which decides for one CPU. Leave out --multiprocessor");
    if (has_real_time_threads && !multiprocessor)
        effects::give_up();
    if (running)
        spin::note_change();
}

// ---- Locks ----

void on_mutex_locked(const CriticalSection& critical, uintptr_t mutex) {
    if (reinterpret_cast<const kernel::Mutex*>(mutex)->protocol() == kernel::Protocol::protect) {
        run->findings.has_ceilings = true;
        if (!multiprocessor)
            effects::give_up();
    }
    overtaking::note_locked(critical);
    habits::note_locked();
    if (running->awaited_mutex)
        story::tell_acquisition(mutex, running->operation.place);
    running->awaited_mutex = false;
    effects::use(mutex);
}

void note_holder(const CriticalSection& critical, Event event, const Thread& subject, uintptr_t object,
                 uintptr_t value) {
    switch (event) {
    case Event::mutex_locked:
        return on_mutex_locked(critical, object);
    case Event::mutex_unlocked:
        running->last_unlocked = object;
        return effects::use(object, true);
    case Event::semaphore_posted:
        habits::note_post(object);
        return effects::use(object, value == 0);
    case Event::semaphore_taken:
        if (subject.state == ThreadState::blocked && subject.wait_reason == WaitReason::semaphore)
            controlled[subject].granted = object;
        habits::note_unit_taken(subject, object);
        return effects::use(object);
    case Event::rwlock_locked:
        habits::note_taken(subject, object);
        return effects::use(object);
    default:
        habits::note_given_back(subject, object);
        return effects::use(object);
    }
}

void on_lock_event(const CriticalSection& critical, Event event, const Thread& subject, const void* object,
                   uintptr_t value) {
    if (races::is_library_lock(object)) {
        // Printing and allocating show that the program is alive, but a loop that does them may still be
        // waiting.
        note_library_lock();
        stores::drain();
        return object == &stdin_lock ? spin::note_change() : spin::note_progress();
    }
    if (event == Event::semaphore_posted || event == Event::semaphore_taken) {
        spin::toggle(address_of(object), value);
        spin::toggle(address_of(object), value + 1);
    } else {
        spin::toggle(address_of(object), subject.number);
    }
    if (event == Event::mutex_locked || event == Event::semaphore_taken || event == Event::rwlock_locked) {
        spin::note_acquisition();
        progress::note_acquisition(subject, address_of(object));
    }
    note_holder(critical, event, subject, address_of(object), value);
}

// A signal has moved the waiter to the mutex's queue.
void on_signalled(const Thread& waiter, uintptr_t mutex) {
    effects::enable(agent_of(waiter.number));
    if (run->effects && !is_traceless({Want::mutex, mutex, true}))
        effects::use(mutex);
}

} // namespace

void on_event(const CriticalSection& critical, Event event, Thread& subject, const void* object,
              uintptr_t value) {
    switch (event) {
    case Event::thread_started:
        return on_start(subject);
    case Event::thread_ended:
        return on_end(critical);
    case Event::blocked:
        // An application's scheduler may suspend a thread that is not running.
        return &subject == &current() ? on_block(critical, subject, address_of(object)) : spin::note_change();
    case Event::yielded:
        return first_format || !is_sliced(subject) ? choose_successor(critical, Choice::slice) : void();
    case Event::switched:
        return on_switch(critical, subject);
    case Event::woken:
        return on_wake(subject, WaitResult(value));
    case Event::priority_set:
        return on_priority(subject);
    case Event::signal_handled:
        run->findings.interrupted |= run->findings.sends_signals ? set_of(subject.number) : 0;
        effects::give_up();
        return spin::note_change();
    case Event::initialised:
        return WaitReason(value) == WaitReason::semaphore ? habits::note_semaphore(address_of(object))
                                                          : void();
    case Event::mutex_wanted:
        return &subject != &current() ? on_signalled(subject, address_of(object)) : void();
    case Event::condition_signalled:
    case Event::condition_broadcast:
        return habits::note_waker(address_of(object));
    case Event::mutex_locked:
    case Event::mutex_unlocked:
    case Event::semaphore_posted:
    case Event::semaphore_taken:
    case Event::rwlock_locked:
    case Event::rwlock_unlocked:
        return on_lock_event(critical, event, subject, object, value);
    default:
        return;
    }
}

// The choice is made with the thread already blocked, so that its own wait may be the one that ends.
bool take_over_leaving(const CriticalSection& critical, ThreadState state) {
    Thread& self = current();
    if (first_format)
        return false;
    self.state = state;
    if (circles::has_suspects)
        circles::conclude_if_all_wait();
    if (self.state == ThreadState::running)
        return true;
    choose_successor(critical, Choice::departure);
    if (self.state == state) {
        self.state = ThreadState::running;
        return false;
    }
    reschedule(critical);
    restore_urgency(critical);
    return true;
}

// A thread that yields may be chosen again at once.
bool take_over_yielding() {
    CriticalSection critical;
    if (first_format || kernel::scheduler::in_interrupt || !is_sliced(current()))
        return false;
    kernel::event(Event::yielded, current());
    kernel::policy::begin_turn(critical, current());
    running->slice_used = 0;
    choose_successor(critical, Choice::slice);
    return true;
}

} // namespace observe::explore
