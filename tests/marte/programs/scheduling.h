/* Starts schedulers and their threads. A thread's parameter is its first urgency, and 0 is refused. */
#pragma once

#include "cases.h"

typedef posix_appsched_actions_t actions_t;
typedef posix_appsched_scheduler_ops_t callbacks_t;

enum { SCHEDULER_PRIORITY = 20, THREAD_PRIORITY = 10 };

static posix_appsched_scheduler_id_t scheduler;

static inline int urgency_of(pthread_t thread) {
    int urgency = 0;
    size_t size = 0;
    OK(pthread_getappschedparam(thread, &urgency, &size));
    CHECK_EQ(size, sizeof urgency);
    return urgency;
}

static inline void admit(void* data, pthread_t thread, actions_t* actions) {
    if (urgency_of(thread) == 0) {
        OK(posix_appsched_actions_addreject(actions, thread));
        return;
    }
    OK(posix_appsched_actions_addaccept(actions, thread));
    OK(posix_appsched_actions_addactivateurg(actions, thread, urgency_of(thread)));
}

static inline void resume(void* data, pthread_t thread, actions_t* actions) {
    OK(posix_appsched_actions_addactivate(actions, thread));
}

static inline void use_scheduler(callbacks_t callbacks) {
    OK(posix_appsched_scheduler_create(&callbacks, &scheduler, SCHEDULER_PRIORITY, &scheduler));
}

static inline void ask_for(pthread_attr_t* attributes, int priority, int urgency) {
    struct sched_param parameters = {.sched_priority = priority};
    OK(pthread_attr_init(attributes));
    OK(pthread_attr_setappscheduler(attributes, scheduler));
    OK(pthread_attr_setappschedparam(attributes, &urgency, sizeof urgency));
    OK(pthread_attr_setinheritsched(attributes, PTHREAD_EXPLICIT_SCHED));
    OK(pthread_attr_setschedpolicy(attributes, SCHED_APP));
    OK(pthread_attr_setschedparam(attributes, &parameters));
}

static inline pthread_t start(int urgency, void* (*body)(void*), void* argument) {
    pthread_attr_t attributes;
    pthread_t thread;
    ask_for(&attributes, THREAD_PRIORITY, urgency);
    OK(pthread_create(&thread, &attributes, body, argument));
    return thread;
}
