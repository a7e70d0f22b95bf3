// A thread, as the kernel sees it. The layer above provides the memory, for this and for the stack.
//
//                 start            chosen
//        created -------> ready <=========> running -------> ended
//                           ^    preempted,    |      end
//                           |    or yields     |
//                           +----- blocked <---+
//        woken, timed out, or interrupted        waits
//
// Only a program's own scheduler makes a thread `suspended`: see libposix/appsched/.
#pragma once

#include "kernel/clock.h"
#include "kernel/events.h"
#include "kernel/list.h"
#include "kernel/urgency.h"

namespace kernel {

class Mutex;
class ReadWriteLock;
class Server;
class WaitQueue;

enum class ThreadState : uint8_t { created, ready, running, blocked, ended, suspended };

// See policy.h.
enum class Policy : uint8_t {
    fifo,
    round_robin,
    time_shared,
    sporadic,
    earliest_deadline,
    reserved,
    application
};

enum class [[nodiscard]] WaitResult : uint8_t{woken, timed_out, interrupted};

struct Stack {
    char* bottom;
    size_t size;

    char* top() const { return bottom + size; }
    bool contains(const void* address) const { return address >= bottom && address < top(); }
};

struct Thread {
    explicit Thread(Stack stack);

    // Makes the thread ready, to begin at `body`, which must end by calling end(). It runs at once if it
    // is more urgent than the caller.
    void start(const CriticalSection&, void (*body)());

    // Ends this thread, which must be the caller. Its stack is free once another thread runs.
    [[noreturn]] void end(const CriticalSection&);

    // ---- Scheduling ----
    ThreadState state = ThreadState::created;
    Policy policy = Policy::fifo;
    Urgency base;      // what the program asked for
    Urgency effective; // that, raised by the mutexes that the thread holds
    Link<Thread> ready_link;
    Clock cpu_clock;  // runs while the thread does
    Timer time_slice; // for the policies that take turns

    // ---- Waiting ----
    WaitQueue* waiting_in = nullptr;
    Link<Thread> wait_link;
    Timer timeout;
    WaitReason wait_reason = WaitReason::sleep;
    WaitResult wait_result = WaitResult::woken;
    bool alert_pending = false; // see alert.h

    // ---- Mutexes and conditions ----
    bool signalled = false;          // its wait on a condition was ended by a signal or a broadcast
    Mutex* wanted_mutex = nullptr;   // set while `waiting_in` is that mutex's queue
    bool may_give_up = false;        // that wait has a deadline
    Mutex* listed_mutexes = nullptr; // those it holds that have a protocol or are robust, newest first
    unsigned unlisted_mutexes = 0;   // how many others it holds
    bool holds_mutexes() const { return listed_mutexes || unlisted_mutexes > 0; }

    // ---- What only one policy, or one kind of lock, needs. Skip it on a first reading. ----
    struct {
        const WaitQueue* last_queue = nullptr; // see policy::break_convoy
    } time_shared;
    struct {
        Duration next_deadline = forever; // takes effect at the next wake-up or yield
    } edf;
    Server* server = nullptr; // under the sporadic, reserved and application policies: see server.h
    struct {
        ReadWriteLock* wanted = nullptr;     // set while it waits for one
        const ReadWriteLock* read = nullptr; // where its read locks are; null if they are on several
        unsigned reads = 0;
    } read_write_lock;

    // ---- For people who read a report, a trace or the debugger ----
    unsigned number = 0;
    char name[16] = "";
    const void* function = nullptr; // the program's start function
    Stack stack;
    Link<Thread> all_link;
    [[no_unique_address]] Observations observations; // empty in the release build

    machine::Context context; // its registers, while it is not running
};

// Every thread that has started and not ended, oldest first, without the idle thread.
extern List<Thread, &Thread::all_link> all_threads;
extern unsigned thread_count;

// Whether `a` should run ahead of `b`. This decides every queue and every preemption.
inline bool more_urgent(const Thread& a, const Thread& b) { return a.effective.goes_before(b.effective); }

} // namespace kernel
