// Makes the threads and mutexes of the model test and of the sweep.
#pragma once

#include <signal.h>

#include "../kernel/programs/check.h"

struct MutexKind {
    int protocol = PTHREAD_PRIO_NONE;
    int type = PTHREAD_MUTEX_NORMAL;
    bool robust = false;
    int ceiling = 0;
};

inline void initialise(pthread_mutex_t& mutex, const MutexKind& kind) {
    pthread_mutexattr_t attributes;
    OK(pthread_mutexattr_init(&attributes));
    OK(pthread_mutexattr_setprotocol(&attributes, kind.protocol));
    OK(pthread_mutexattr_settype(&attributes, kind.type));
    OK(pthread_mutexattr_setrobust(&attributes, kind.robust ? PTHREAD_MUTEX_ROBUST : PTHREAD_MUTEX_STALLED));
    if (kind.protocol == PTHREAD_PRIO_PROTECT)
        OK(pthread_mutexattr_setprioceiling(&attributes, kind.ceiling));
    OK(pthread_mutex_init(&mutex, &attributes));
}

// Starts a thread, under SCHED_FIFO or a `scheduler`, whose argument is `slot`. Each slot has a stack of its
// own, because QEMU is slow to set up the guard pages of a new one.
inline int start_thread(pthread_t& id, int slot, int priority, int detach_state, void* (*function)(void*),
                        pthread_t scheduler = 0) {
    alignas(16) static char stacks[8][32 * 1024];
    sched_param parameters = {};
    parameters.sched_priority = priority;
    pthread_attr_t attributes;
    OK(pthread_attr_init(&attributes));
    OK(pthread_attr_setinheritsched(&attributes, PTHREAD_EXPLICIT_SCHED));
    OK(pthread_attr_setschedpolicy(&attributes, scheduler ? SCHED_APP : SCHED_FIFO));
    if (scheduler)
        OK(pthread_attr_setappscheduler(&attributes, scheduler));
    OK(pthread_attr_setschedparam(&attributes, &parameters));
    OK(pthread_attr_setdetachstate(&attributes, detach_state));
    OK(pthread_attr_setstack(&attributes, stacks[slot], sizeof stacks[slot]));
    return pthread_create(&id, &attributes, function, reinterpret_cast<void*>(slot));
}

// Gives SIGUSR1 a handler that does nothing, so that all it does is interrupt a wait.
inline void catch_signal() {
    struct sigaction action = {};
    action.sa_handler = [](int) {};
    OK(sigaction(SIGUSR1, &action, nullptr));
}

inline int error_of(int result) { return result == 0 ? 0 : errno; }
