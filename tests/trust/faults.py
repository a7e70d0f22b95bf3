"""The faults that plant.py puts in the kernel. Each replaces a piece of text that is in its file exactly once."""

from typing import NamedTuple


class Fault(NamedTuple):
    name: str
    path: str
    right: str
    wrong: str
    try_first: str = ""  # a program in tests/kernel/programs/, which saves running the sweep for nothing


def unprotected(name, path, after):
    """Turns interrupts back on, part of the way through a critical section."""
    return Fault(name, path, after, after + ' asm volatile("sti; nop" ::: "memory");')


MUTEX = "kernel/mutex.cpp"
MUTEX_HEADER = "kernel/mutex.h"
URGENCY = "kernel/effective_urgency.cpp"
SCHEDULER = "kernel/scheduler.cpp"
WAIT_QUEUE = "kernel/wait_queue.cpp"
CONDITION = "kernel/condition.cpp"
SEMAPHORE = "kernel/semaphore.cpp"
POLICY = "kernel/policy.cpp"

FAULTS = [
    # Priorities
    Fault("a boost is not passed down the chain", URGENCY, "return wanted->owner();", "return nullptr;"),
    Fault("a waiter that leaves does not take its boost back", MUTEX,
          "    thread.wanted_mutex = nullptr;\n    waiters_changed(critical);",
          "    thread.wanted_mutex = nullptr;\n    wake_first_if_free(critical);"),
    Fault("only the newest mutex lends its priority", URGENCY, "mutex = mutex->next_listed())", "mutex = nullptr)"),
    Fault("a new ceiling does not reach the owner", MUTEX,
          "ceiling_ = ceiling;\n    update_effective_urgency(critical, *owner_);",
          "ceiling_ = ceiling; (void)critical;"),
    # Queues
    Fault("a preempted thread goes to the tail", SCHEDULER, "ready.add_to_head(self);", "ready.add_to_tail(self);"),
    Fault("a lowered thread goes to the tail", SCHEDULER, "else\n        ready.add_to_head(thread);",
          "else\n        ready.add_to_tail(thread);"),
    Fault("a waiter goes ahead of its equals", WAIT_QUEUE, "add_behind_equals(thread);\n    thread.time_shared",
          "add_ahead_of_equals(thread);\n    thread.time_shared"),
    Fault("a waiter stays put when its priority changes", URGENCY, "waiter.waiting_in->reorder(critical, waiter);", ""),
    Fault("equal timers expire newest first", "kernel/timer_heap.cpp", "a.arrival < b.arrival",
          "a.arrival > b.arrival"),
    # Waking
    Fault("an equal overtakes a woken waiter", MUTEX_HEADER, "more_urgent(thread, *first)",
          "!more_urgent(*first, thread)"),
    Fault("a woken waiter that leaves strands the others", MUTEX,
          "    if (!owner_)\n        wake_first_if_free(critical);\n    else if (", "    if (owner_ && "),
    Fault("a waiter that is raised to the head is not woken", URGENCY, "wanted->wake_first_if_free(critical);", ""),
    Fault("a woken thread's timeout stays armed", WAIT_QUEUE, "thread.timeout.cancel(critical);", "(void)critical;"),
    Fault("a signalled waiter can still time out", CONDITION, "waiter.timeout.cancel(critical);", ""),
    Fault("a cancelled waiter swallows a signal", CONDITION, "self.signalled ? WaitResult::woken : result", "result"),
    Fault("a broadcast wakes one waiter", CONDITION, "while (has_waiters())", "if (has_waiters())"),
    Fault("a timed wait counts towards a deadlock", MUTEX, " || holder->may_give_up", ""),
    # Critical sections
    unprotected("lock is open between its test and its set", MUTEX_HEADER, "return result;\n        }"),
    Fault("unlock is open after it has looked for waiters", MUTEX_HEADER,
          "owner_ = nullptr;\n        leave_list(self);\n        if (affects_scheduling())",
          'bool needed = affects_scheduling(); asm volatile("sti; nop; cli" ::: "memory");'
          "owner_ = nullptr; leave_list(self); if (needed)"),
    unprotected("unlock is open before it wakes a waiter", MUTEX_HEADER, "leave_list(self);"),
    unprotected("wait is open between unlocking and queueing", CONDITION, "mutex.release(critical);"),
    unprotected("signal is open while it moves the waiter", CONDITION, "waiter.signalled = true;"),
    unprotected("a semaphore is open between its test and its decrement", "kernel/semaphore.h",
                "        if (count_ == 0)\n            return false;"),
    Fault("post is open after it has looked for waiters", SEMAPHORE, "++count_;",
          'asm volatile("sti; nop; cli; incl %0" : "+m"(count_));'),
    unprotected("exit is open before it wakes the joiner", "libposix/threads/life.cpp",
                "    if (thread.being_joined)\n        thread.joiner.wake_all(critical);"),
    unprotected("cancel is open before it reschedules", "libposix/threads/cancellation.cpp",
                "kernel::alerts::raise(critical, *thread);"),
    # Time
    Fault("round robin does not rotate", POLICY,
          "thread.policy == Policy::round_robin || shares_time(thread)", "shares_time(thread)",
          try_first="round_robin_keeps_its_quantum"),
    Fault("a timer expires a little early", "kernel/clock.cpp", "timer.expiry > (running_",
          "timer.expiry - microseconds(50) > (running_", try_first="close_timers_never_early"),
]
