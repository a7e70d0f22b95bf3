/* Application-defined scheduling, as in MaRTE OS: a scheduler is a set of callbacks in the program. <sched.h>
 * includes this, and docs/schedulers.md explains it. Each call returns 0 or an error number. */
#ifndef _THARSIS_SYS_APPSCHED_H
#define _THARSIS_SYS_APPSCHED_H

#include <sys/_timespec.h>
#include <sys/types.h>

#define EMASKED 200 /* no call here returns it */
#define EREJECT 201 /* the scheduler has refused the new thread */
#define EPOLICY 202 /* the thread is not under SCHED_APP */

#define POSIX_APPSCHEDPARAM_MAX 64 /* bytes */

typedef pthread_t posix_appsched_scheduler_id_t;

/* Within one priority, the thread with the greater urgency runs first. */
typedef __uint64_t posix_appsched_urgency_t;

/* What a callback asks for. It is carried out when the callback returns. */
typedef struct {
    unsigned __count;
    struct __appsched_action {
        int __kind;
        pthread_t __subject;
        posix_appsched_urgency_t __urgency;
        struct timespec __time;
    } __list[64];
} posix_appsched_actions_t;

struct __siginfo; /* siginfo_t */

/* Each is given the scheduler's data first. Any may be null. */
typedef struct {
    void (*init)(void*);
    void (*new_thread)(void*, pthread_t, posix_appsched_actions_t*);
    void (*thread_ready)(void*, pthread_t, posix_appsched_actions_t*);
    void (*explicit_call)(void*, pthread_t, int /* code */, posix_appsched_actions_t*);
    void (*notification_for_thread)(void*, pthread_t, posix_appsched_actions_t*);
    /* No action asks for these two, so they are never called. */
    void (*timeout)(void*, posix_appsched_actions_t*);
    void (*signal)(void*, struct __siginfo, posix_appsched_actions_t*);
} posix_appsched_scheduler_ops_t;

__BEGIN_DECLS

int posix_appsched_scheduler_create(const posix_appsched_scheduler_ops_t*, void* /* data */,
                                    int /* priority */, posix_appsched_scheduler_id_t*);

/* ---- For a scheduler's callbacks. Times are absolute, on CLOCK_MONOTONIC. ---- */

int posix_appsched_actions_addaccept(posix_appsched_actions_t*, pthread_t);
int posix_appsched_actions_addreject(posix_appsched_actions_t*, pthread_t);
int posix_appsched_actions_addactivate(posix_appsched_actions_t*, pthread_t);
int posix_appsched_actions_addactivateurg(posix_appsched_actions_t*, pthread_t, posix_appsched_urgency_t);
int posix_appsched_actions_addsuspend(posix_appsched_actions_t*, pthread_t);
int posix_appsched_actions_addtimedactivation(posix_appsched_actions_t*, pthread_t, posix_appsched_urgency_t,
                                              const struct timespec*);
int posix_appsched_actions_addthreadnotification(posix_appsched_actions_t*, pthread_t,
                                                 const struct timespec*);

/* Another thread's value for a key. */
int pthread_setspecific_for(pthread_key_t, pthread_t, const void*);
int pthread_getspecific_from(pthread_key_t, pthread_t, void**);

/* ---- For the threads that it schedules ---- */

int pthread_attr_setappscheduler(pthread_attr_t*, posix_appsched_scheduler_id_t);
int pthread_attr_getappscheduler(const pthread_attr_t*, posix_appsched_scheduler_id_t*);

/* Parameters are bytes that mean something to the scheduler alone. A getter writes them and their size. */
int pthread_attr_setappschedparam(pthread_attr_t*, const void*, size_t);
int pthread_attr_getappschedparam(const pthread_attr_t*, void*, size_t*);
int pthread_setappschedparam(pthread_t, const void*, size_t);
int pthread_getappschedparam(pthread_t, void*, size_t*);

/* Returns once the scheduler's explicit_call has had the code, and the caller is active. */
int posix_appsched_invoke_scheduler(int /* code */);

/* The same with code 0. No callback takes a message, so the reply is always empty. */
int posix_appsched_invoke_withdata(const void*, size_t, void* /* reply */, size_t*);

__END_DECLS

#endif
