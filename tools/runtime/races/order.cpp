#include "tools/runtime/races/order.h"

#include "libposix/appsched/protocol.h"
#include "libposix/threads/pthread.h"
#include "tools/runtime/instrument/access.h"
#include "tools/runtime/races/detector.h"
#include "tools/runtime/races/report.h"
#include "tools/runtime/races/shadow.h"

extern "C" char __kernel_data_start[], __kernel_data_end[], __tls_size[];

namespace observe::races {

ThreadOrder* running_order;
uint32_t stint;

namespace {

using kernel::CriticalSection;
using kernel::Event;
using kernel::Thread;
using kernel::WaitReason;
using kernel::scheduler::current;

arena::PerThread<ThreadOrder> orders;
Shadow<VectorClock*> objects;
bool has_threads;
bool given_up;

struct Slot {
    bool in_use;
    uint32_t last_time;
};
Slot slots[VectorClock::most_slots];
unsigned slot_count;

VectorClock& object_at(uintptr_t key) {
    VectorClock*& clock = objects[key];
    if (!clock)
        clock = static_cast<VectorClock*>(arena::allocate(sizeof(VectorClock)));
    return *clock;
}

void tick(ThreadOrder& order) {
    order.clock.set(order.slot, order.clock[order.slot] + 1);
    ++stint;
}

// A new thread takes over the slot of one that ended before it began, which loses nothing. If many have
// ended unjoined it takes one of theirs, and its races with that one thread go unseen.
unsigned choose_slot(const VectorClock& known) {
    constexpr unsigned plenty = 512;
    for (unsigned slot = 0; slot < slot_count; ++slot)
        if (!slots[slot].in_use && known[slot] >= slots[slot].last_time)
            return slot;
    for (unsigned slot = 0; slot_count >= plenty && slot < slot_count; ++slot)
        if (!slots[slot].in_use)
            return slot;
    return slot_count++;
}

void pass_on(ThreadOrder& from, ThreadOrder& to) {
    to.clock.learn_from(from.clock);
    tick(from);
}

void start(const Thread& thread) {
    ThreadOrder& order = orders[thread];
    if (kernel::thread_count > 1) {
        has_threads = true;
        running_order = &orders[current()];
        pass_on(*running_order, order);
        // Its stack, its errno and its thread-local variables may have been another thread's.
        forget(address_of(thread.stack.bottom), thread.stack.size);
        size_t locals = address_of(__tls_size);
        forget(address_of(&thread) - locals - -locals % 16, locals + -locals % 16 + sizeof(posix::Pthread));
    }
    order.slot = choose_slot(order.clock);
    if (order.slot == VectorClock::most_slots)
        return give_up();
    slots[order.slot].in_use = true;
    order.clock.set(order.slot, slots[order.slot].last_time + 1);
}

void end(const Thread& thread) {
    ThreadOrder& order = orders[thread];
    slots[order.slot] = {false, order.clock[order.slot]};
    forget_objects(key_of_ended(thread.number), 4);
    release(order, key_of_ended(thread.number));
    order.clock.clear();
    order.at_release_fence.clear();
    order.for_acquire_fence.clear();
}

// The other kinds of wait are ordered by what the woken thread then takes.
void wake(ThreadOrder& woken, WaitReason reason) {
    if (reason == WaitReason::verdict) {
        pass_on(orders[current()], woken);
    } else if (reason == WaitReason::barrier) {
        acquire(orders[current()], woken.waiting_in);
        pass_on(orders[current()], woken);
    } else if (reason == WaitReason::notification) {
        acquire(woken, key_of_signals);
    }
}

// A scheduler sees what a thread did before it called or waited, and the thread then sees what the scheduler
// did. A notification orders nothing, as it may strike its thread anywhere.
void tell_scheduler(const Thread& subject, uintptr_t value) {
    using posix::appsched::Callback, posix::appsched::Stage;
    auto callback = Callback(value & 0xff);
    auto stage = Stage(value >> 8);
    if (callback == Callback::new_thread && stage == Stage::queued)
        release(orders[current()], address_of(&subject));
    else if (callback == Callback::new_thread && stage == Stage::called)
        acquire(orders[current()], address_of(&subject));
    else if (callback == Callback::new_thread || callback == Callback::notification_for_thread)
        return;
    else if (stage == Stage::called)
        pass_on(orders[subject], orders[current()]);
    else if (stage == Stage::answered)
        pass_on(orders[current()], orders[subject]);
}

} // namespace

bool has_given_up() { return given_up; }

[[gnu::noinline]] void give_up() {
    if (!given_up)
        report_giving_up();
    given_up = true;
    running_order = nullptr;
}

bool is_library_lock(const void* mutex) { return mutex >= __kernel_data_start && mutex < __kernel_data_end; }

[[gnu::noinline]] void acquire(ThreadOrder& order, uintptr_t key) { order.clock.learn_from(object_at(key)); }

[[gnu::noinline]] void release(ThreadOrder& order, uintptr_t key) {
    object_at(key).learn_from(order.clock);
    tick(order);
}

void acquire(const CriticalSection&, const Thread& thread, uintptr_t key) {
    if (running_order)
        acquire(orders[thread], key);
}

void release(const CriticalSection&, const Thread& thread, uintptr_t key) {
    if (running_order)
        release(orders[thread], key);
}

void forget_objects(uintptr_t start, size_t size) {
    objects.for_each(start, size, [](VectorClock* clock) {
        if (clock)
            clock->clear();
    });
}

void atomic_read(uintptr_t key, bool acquires) {
    if (running_order)
        (acquires ? running_order->clock : running_order->for_acquire_fence).learn_from(object_at(key));
}

void atomic_write(uintptr_t key, bool releases) {
    if (running_order && releases)
        release(*running_order, key);
    else if (running_order)
        object_at(key).learn_from(running_order->at_release_fence);
}

void fence(bool acquires, bool releases) {
    if (running_order && acquires)
        running_order->clock.learn_from(running_order->for_acquire_fence);
    if (running_order && releases) {
        running_order->at_release_fence.learn_from(running_order->clock);
        tick(*running_order);
    }
}

void on_event(const CriticalSection& critical, Event event, Thread& subject, const void* object,
              uintptr_t value) {
    if (arena::exhausted)
        give_up();
    if (given_up || (!has_threads && event != Event::thread_started))
        return;
    uintptr_t key = address_of(object);
    uintptr_t key_of_readers = key + 4;
    switch (event) {
    case Event::thread_started:
        return start(subject);
    case Event::thread_ended:
        return end(subject);
    case Event::switched:
        running_order = &orders[subject];
        ++stint;
        return;
    // The C library's locks do not count, or a printf would hide a race.
    case Event::mutex_locked:
    case Event::semaphore_taken:
        if (!is_library_lock(object))
            acquire(critical, subject, key);
        return;
    case Event::mutex_unlocked:
    case Event::semaphore_posted:
        if (!is_library_lock(object))
            release(critical, subject, key);
        return;
    // A condition's signal moves the waiter to the mutex's queue.
    case Event::mutex_wanted:
        if (&subject != &current())
            pass_on(orders[current()], orders[subject]);
        return;
    // Readers are not ordered among themselves.
    case Event::rwlock_locked:
        if (value)
            acquire(critical, subject, key_of_readers);
        return acquire(critical, subject, key);
    case Event::rwlock_unlocked:
        return release(critical, subject, value ? key : key_of_readers);
    case Event::blocked:
        orders[subject].waiting_in = key;
        if (subject.wait_reason == WaitReason::barrier)
            release(critical, subject, key);
        return;
    case Event::woken:
        if (kernel::WaitResult(value) == kernel::WaitResult::woken)
            wake(orders[subject], subject.wait_reason);
        return;
    case Event::scheduler_told:
        return tell_scheduler(subject, value);
    // An action that is carried out on a thread. One that is about to be rejected never runs.
    case Event::scheduler_acted:
        if (value >> 8 == 0 && !kernel::scheduler::in_interrupt &&
            subject.state != kernel::ThreadState::created)
            pass_on(orders[current()], orders[subject]);
        return;
    case Event::signal_handled:
        return acquire(critical, subject, key_of_signals);
    default:
        return;
    }
}

} // namespace observe::races
