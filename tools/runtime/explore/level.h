// Who may run next, and how the kernel is made to run it.
//
// On one CPU the explorer only reorders time-sliced threads within their level of priority. With a CPU for
// each thread, all the ready threads are one level, and the kernel preempts nobody.
#pragma once

#include "tools/runtime/explore/threads.h"

namespace observe::explore {

// Whether its turn may end at any moment.
bool is_sliced(const kernel::Thread&);

// Whether nothing but the order of arrival ranks it among the waiters for a lock.
bool is_time_shared(const kernel::Thread&);

// The ready threads of one priority.
struct Level {
    kernel::Priority priority;
    bool in_any_order = true;               // they are all time-sliced
    kernel::Thread* first = nullptr;        // the one that has waited longest
    kernel::Thread* first_worker = nullptr; // the same, of those that are not spinning

    explicit Level(kernel::Priority);
    static Level most_urgent();

    bool has(const kernel::Thread&) const;

    // As if the slices of those ahead of it had all ended at once. Does nothing if that is not possible.
    void put_first(const kernel::CriticalSection&, kernel::Thread*) const;
};

// Puts a ready thread ahead of all the others, whatever their priorities, until it has been switched to.
void put_above_all(const kernel::CriticalSection&, kernel::Thread&);
void restore_urgency(const kernel::CriticalSection&);

void join_queue(const kernel::Thread&);
void join_queue_behind_all(const kernel::Thread&); // also behind those that join it later

// While one of these exists, threads may be woken but the kernel switches to none of them.
class Undisturbed {
public:
    Undisturbed();
    ~Undisturbed();
    Undisturbed(const Undisturbed&) = delete;
};

// What the kernel's calls of scheduler::reschedule() become in a controlled run.
void reschedule_if_allowed(const kernel::CriticalSection&);

// scheduler::reschedule() itself.
void reschedule(const kernel::CriticalSection&) asm(
    "__real__ZN6kernel9scheduler10rescheduleERKNS_15CriticalSectionE");

} // namespace observe::explore
