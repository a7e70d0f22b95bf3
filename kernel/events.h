// The kernel says what it does with one-line calls to event(), and report/ takes it from there. In the
// release build these calls, and require(), compile to nothing. Interrupts must be off.
//
// docs/maintainers/protocol.md gives each event's object and value. The tools know the events by number.
#pragma once

#include "kernel/duration.h"
#include "kernel/report.h"

namespace kernel {

constexpr bool checked_build = THARSIS_CHECKED;

enum class Event : uint32_t {
    thread_started,
    thread_ended,
    thread_named,
    switched,
    yielded,
    blocked,
    woken,
    priority_set,
    urgency_changed,
    deadline_set,
    sleep_until,
    initialised,
    mutex_wanted,
    mutex_locked,
    mutex_unlocked,
    semaphore_posted,
    semaphore_taken,
    condition_signalled,
    condition_broadcast,
    rwlock_locked,
    rwlock_unlocked,
    signal_handled,
    interrupt,
    period_set,
    relative_deadline_set,
    timer_taken,
    level_set,
    scheduler_told,
    scheduler_acted,
    urgency_set,
};

// What a thread waits for. It makes no difference to the waiting: it is there to be shown.
enum class WaitReason : uint8_t {
    sleep,
    mutex,
    semaphore,
    condition,
    join,
    read_lock,
    write_lock,
    barrier,
    once,
    signal,
    message,
    queue_space,
    input,
    interrupt,
    notification,
    readable,
    writable,
    activation,
    verdict,
    scheduling_event,
};

// What report/ remembers for each thread: the mutexes that it holds, and where it took them.
struct HeldMutexes {
    static constexpr unsigned capacity = 16;
    unsigned count = 0;
    struct {
        const void* mutex;
        uintptr_t place;
    } held[capacity];
};

#if THARSIS_CHECKED

using Observations = HeldMutexes;

void event(Event, Thread& subject, const void* object = nullptr, uintptr_t value = 0);
void event(Event, Thread& subject, Duration time);

#else

struct Observations {};

inline void event(Event, Thread&, const void* = nullptr, uintptr_t = 0) {}
inline void event(Event, Thread&, Duration) {}

#endif

// States a rule that the kernel's own code must keep.
inline void require(bool condition, const char* rule) {
    if (checked_build && !condition)
        report::panic(rule);
}

} // namespace kernel
