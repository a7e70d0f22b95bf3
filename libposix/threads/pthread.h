// A POSIX thread: the kernel's thread, and what each area of POSIX keeps for it.
#pragma once

#include <errno.h>
#include <pthread.h>
#include <sys/reent.h>

#include "kernel/scheduler.h"
#include "kernel/sporadic_server.h"
#include "kernel/wait_queue.h"
#include "libposix/signals/pending.h"

namespace posix {

struct KeyValue;
struct ThreadSet;
struct ThreadLocalDestructor;

// A stack that came from malloc, above its guard.
struct StackBlock {
    char* start = nullptr;
    size_t guard_size = 0;
    size_t stack_size = 0;
};

// The handlers that ran while a call was waiting.
enum class Caught : uint8_t { nothing, restarting_handler, handler };

struct Pthread : kernel::Thread {
    explicit Pthread(kernel::Stack stack) : Thread(stack) {}

    void* argument = nullptr;
    void* result = nullptr;
    bool detached = false;
    bool permanent = false; // its memory did not come from malloc
    bool internal = false;  // it does not keep the process alive
    bool being_joined = false;
    kernel::WaitQueue joiner;
    StackBlock stack_block;

    struct {
        bool requested = false;
        bool enabled = true;
        bool asynchronous = false;
        bool in_condition_wait = false;
        __pthread_cleanup* handlers = nullptr; // innermost first
        bool is_due() const { return requested && enabled; }
    } cancellation;

    struct {
        sigset_t blocked = 0;
        sigset_t awaited = 0; // by sigwait
        PendingSignals pending;
        kernel::Stack alternate_stack = {nullptr, 0};
        Caught caught = Caught::nothing;
    } signals;

    KeyValue* key_values = nullptr;
    ThreadLocalDestructor* destructors = nullptr;
    void (*release_interrupts)(Pthread&) = nullptr; // set if it ever had an interrupt handler

    struct {
        unsigned locks_held = 0;
        bool alert_postponed = false;
        bool cancellation_postponed = false;
        _reent* state = nullptr; // errno and the rest, set up on first use
    } library;

    struct {
        ThreadSet* set = nullptr;
        kernel::Duration kept_deadline = kernel::forever; // for when it comes under SCHED_EDF
    } marte;
    kernel::Link<Pthread> set_link;

    // Room for two things that most threads never use, and so do not pay to initialise.
    _reent library_storage;
    alignas(kernel::SporadicServer) char server_storage[sizeof(kernel::SporadicServer)];
};

inline Pthread& self() { return static_cast<Pthread&>(*kernel::scheduler::running); }

// Gives the thread its number, which is its pthread_t. Fails if there are PTHREAD_THREADS_MAX already.
[[nodiscard]] bool enrol(const kernel::CriticalSection&, Pthread&);

// Its number no longer finds it.
void strike_off(const kernel::CriticalSection&, Pthread&);

// Null if the thread has been joined, or has ended detached, or never was.
Pthread* find_thread(const kernel::CriticalSection&, pthread_t);

// The same, and also null once the thread has ended.
Pthread* find_live_thread(const kernel::CriticalSection&, pthread_t);

// Calls `action(critical, thread)` for a thread that has not ended, or else returns ESRCH.
template <class Action> int with_thread(pthread_t id, Action action) {
    kernel::CriticalSection critical;
    Pthread* thread = find_live_thread(critical, id);
    return thread ? action(critical, *thread) : ESRCH;
}

// ---- Beginning and ending, in life.cpp ----

int create_thread(pthread_t*, const pthread_attr_t&, void* (*function)(void*), void* argument, bool internal);

// Ends the caller, whose `result` is set, without unwinding its stack.
[[noreturn]] void finish_thread();

// A C++ program sets this: it runs the destructors on the caller's stack, and then finish_thread().
extern void (*unwind_thread)();

// Signals set this. It passes on the process's signals that the ending thread would have taken.
extern void (*release_signals)(const kernel::CriticalSection&, Pthread&);

} // namespace posix
