// The life of a thread: creation, ending, joining and detaching.
#include <stdlib.h>

#include "kernel/mutex.h"
#include "libposix/appsched/entry_points.h"
#include "libposix/attributes.h"
#include "libposix/blocking.h"
#include "libposix/libc/state.h"
#include "libposix/marte/thread_sets.h"
#include "libposix/misuse/threads.h"
#include "libposix/threads/keys.h"
#include "libposix/threads/memory.h"
#include "libposix/threads/scheduling.h"
#include "libposix/time/timeout.h"

namespace posix {

void (*unwind_thread)();
void (*release_signals)(const CriticalSection&, Pthread&);

namespace {

unsigned program_threads = 1; // when the last of them ends, so does the process

void run_thread() {
    Pthread& thread = self();
    auto function = reinterpret_cast<void* (*)(void*)>(const_cast<void*>(thread.function));
    thread.result = function(thread.argument);
    thread.cancellation.enabled = false;
    thread.cancellation.handlers = nullptr; // any that were left were on the part of the stack that is gone
    finish_thread();
}

// Returns false if this is the last of the program's threads, which must stay to run exit().
bool leave_program(Pthread& thread) {
    CriticalSection critical;
    if (!thread.internal && --program_threads == 0)
        return false;
    thread.signals.blocked = ~sigset_t{0};
    if (release_signals)
        release_signals(critical, thread);
    return true;
}

[[noreturn]] void end_thread(const CriticalSection& critical, Pthread& thread) {
    if (thread.holds_mutexes())
        kernel::Mutex::abandon_all(critical, thread);
    if (thread.marte.set)
        leave_thread_set(thread);
    bequeath_memory(critical, thread);
    if (thread.detached)
        strike_off(critical, thread);
    if (thread.being_joined)
        thread.joiner.wake_all(critical);
    thread.end(critical);
}

int join(pthread_t id, void** result, const Timeout& timeout) {
    Pthread* thread = nullptr;
    int error = 0;
    WaitResult outcome = cancellation_point(AfterHandler::wait_again, [&](const CriticalSection& critical) {
        thread = find_thread(critical, id);
        if (!thread)
            error = ESRCH;
        else if (thread == &self() || thread->waiting_in == &self().joiner)
            error = EDEADLK;
        else if (thread->detached || thread->being_joined)
            error = EINVAL;
        if (error)
            return WaitResult::woken;

        if (thread->state != kernel::ThreadState::ended) {
            thread->being_joined = true;
            WaitResult waited = thread->joiner.block(critical, kernel::WaitReason::join, timeout.deadline);
            thread->being_joined = false;
            if (waited != WaitResult::woken)
                return waited;
        }
        strike_off(critical, *thread);
        return WaitResult::woken;
    });
    if (outcome != WaitResult::woken)
        return timeout.error;
    if (error) {
        if (error != EDEADLK)
            misuse::warn_of_unjoinable(id);
        return error;
    }
    if (result) {
        misuse::check_result(*thread);
        *result = thread->result;
    }
    free_thread(*thread);
    return 0;
}

} // namespace

int create_thread(pthread_t* id, const pthread_attr_t& attributes, void* (*function)(void*), void* argument,
                  bool internal) {
    if (int error = check_scheduling(attributes))
        return error;
    Pthread* thread = allocate_thread(attributes);
    if (!thread)
        return EAGAIN;
    thread->function = reinterpret_cast<const void*>(function);
    thread->argument = argument;
    thread->detached = attributes.__detach_state == PTHREAD_CREATE_DETACHED;
    thread->internal = internal;
    thread->signals.blocked = internal ? ~sigset_t{0} : self().signals.blocked;
    int error = EAGAIN;
    {
        CriticalSection critical;
        if (enrol(critical, *thread)) {
            *id = thread->number;
            program_threads += !internal;
            misuse::note_thread(critical, *thread);
            apply_attributes(critical, *thread, attributes);
            if (thread->policy != kernel::Policy::application) {
                thread->start(critical, run_thread);
                return 0;
            }
        }
    }
    if (thread->policy == kernel::Policy::application) {
        error = appsched::admit(*thread, attributes, run_thread);
        if (!error)
            return 0;
        CriticalSection critical;
        program_threads -= !internal;
    }
    free_thread(*thread);
    return error;
}

void finish_thread() {
    Pthread& thread = self();
    while (thread.cancellation.handlers)
        __pthread_cleanup_pop(thread.cancellation.handlers, true);
    if (thread.destructors)
        run_thread_local_destructors();
    if (thread.key_values)
        run_key_destructors();
    if (thread.release_interrupts)
        thread.release_interrupts(thread);
    if (!leave_program(thread))
        exit(0);
    if (thread.library.state)
        release_library_state(thread);

    while (true) {
        {
            CriticalSection critical;
            if (can_bequeath_memory(critical, thread))
                end_thread(critical, thread);
        }
        free_spare_memory();
    }
}

} // namespace posix

using namespace posix;

int pthread_create(pthread_t* id, const pthread_attr_t* attributes, void* (*function)(void*),
                   void* argument) {
    pthread_attr_t default_attributes;
    if (!attributes) {
        pthread_attr_init(&default_attributes);
        attributes = &default_attributes;
    }
    if (!is_valid(attributes))
        return EINVAL;
    return create_thread(id, *attributes, function, argument, false);
}

void pthread_exit(void* result) {
    if (kernel::scheduler::in_interrupt)
        kernel::report::blocked_in_handler();
    self().result = result;
    self().cancellation.enabled = false;
    if (unwind_thread)
        unwind_thread();
    finish_thread();
}

int pthread_join(pthread_t id, void** result) { return join(id, result, no_timeout); }

int pthread_timedjoin_np(pthread_t id, void** result, const timespec* time) {
    return join(id, result, Timeout::at(CLOCK_REALTIME, time));
}

int pthread_tryjoin_np(pthread_t id, void** result) { return join(id, result, Timeout::at_once(EBUSY)); }

int pthread_detach(pthread_t id) {
    Pthread* thread = nullptr;
    {
        CriticalSection critical;
        thread = find_thread(critical, id);
        if (!thread || thread->detached || thread->being_joined) {
            misuse::warn_of_unjoinable(id);
            return thread ? EINVAL : ESRCH;
        }
        thread->detached = true;
        misuse::note_thread(critical, *thread);
        if (thread->state != kernel::ThreadState::ended)
            return 0;
        strike_off(critical, *thread);
    }
    free_thread(*thread);
    return 0;
}

pthread_t pthread_self() { return self().number; }

int pthread_equal(pthread_t a, pthread_t b) { return a == b; }
