// Cancellation, and the clean-up handlers that run when a thread is cancelled or exits.
#include "libposix/blocking.h"

using namespace posix;

int pthread_cancel(pthread_t id) {
    {
        CriticalSection critical;
        Pthread* thread = find_thread(critical, id);
        if (!thread)
            return ESRCH;
        thread->cancellation.requested = true;
        // A deferred request is of no concern to a mutex's waiter, which would lose its place in the queue.
        bool would_notice = thread->cancellation.asynchronous || !thread->wanted_mutex;
        if (thread->cancellation.enabled && would_notice) {
            kernel::alerts::set_handler(on_alert);
            kernel::alerts::raise(critical, *thread);
            kernel::scheduler::reschedule(critical);
        }
    }
    kernel::alerts::take();
    return 0;
}

void pthread_testcancel() { test_cancel(); }

int pthread_setcancelstate(int state, int* old_state) {
    if (state != PTHREAD_CANCEL_ENABLE && state != PTHREAD_CANCEL_DISABLE)
        return EINVAL;
    auto& cancellation = self().cancellation;
    {
        CriticalSection critical;
        if (old_state)
            *old_state = cancellation.enabled ? PTHREAD_CANCEL_ENABLE : PTHREAD_CANCEL_DISABLE;
        cancellation.enabled = state == PTHREAD_CANCEL_ENABLE;
    }
    if (cancellation.asynchronous)
        test_cancel();
    return 0;
}

int pthread_setcanceltype(int type, int* old_type) {
    if (type != PTHREAD_CANCEL_DEFERRED && type != PTHREAD_CANCEL_ASYNCHRONOUS)
        return EINVAL;
    auto& cancellation = self().cancellation;
    {
        CriticalSection critical;
        if (old_type)
            *old_type = cancellation.asynchronous ? PTHREAD_CANCEL_ASYNCHRONOUS : PTHREAD_CANCEL_DEFERRED;
        cancellation.asynchronous = type == PTHREAD_CANCEL_ASYNCHRONOUS;
    }
    if (cancellation.asynchronous)
        test_cancel();
    return 0;
}

void __pthread_cleanup_push(__pthread_cleanup* handler, void (*routine)(void*), void* argument) {
    CriticalSection critical;
    *handler = {routine, argument, self().cancellation.handlers};
    self().cancellation.handlers = handler;
}

void __pthread_cleanup_pop(__pthread_cleanup* handler, int execute) {
    void (*routine)(void*) = handler->__routine;
    if (!routine)
        return;
    {
        CriticalSection critical;
        self().cancellation.handlers = handler->__outer;
        handler->__routine = nullptr;
    }
    if (execute)
        routine(handler->__argument);
}
