/* POSIX threads. docs/posix.md gives the limits, and the choices that POSIX leaves open. */
#ifndef _THARSIS_PTHREAD_H
#define _THARSIS_PTHREAD_H

#include <sched.h>
#include <sys/types.h>
#include <time.h>

#define PTHREAD_CREATE_JOINABLE 0
#define PTHREAD_CREATE_DETACHED 1
#define PTHREAD_INHERIT_SCHED 0
#define PTHREAD_EXPLICIT_SCHED 1
#define PTHREAD_SCOPE_SYSTEM 0
#define PTHREAD_SCOPE_PROCESS 1
#define PTHREAD_PROCESS_PRIVATE 0
#define PTHREAD_PROCESS_SHARED 1
#define PTHREAD_STACK_MIN 16384

#define PTHREAD_MUTEX_DEFAULT 0
#define PTHREAD_MUTEX_RECURSIVE 1
#define PTHREAD_MUTEX_ERRORCHECK 2
#define PTHREAD_MUTEX_NORMAL 3
#define PTHREAD_MUTEX_STALLED 0
#define PTHREAD_MUTEX_ROBUST 1
#define PTHREAD_PRIO_NONE 0
#define PTHREAD_PRIO_INHERIT 1
#define PTHREAD_PRIO_PROTECT 2

#define PTHREAD_CANCEL_ENABLE 0
#define PTHREAD_CANCEL_DISABLE 1
#define PTHREAD_CANCEL_DEFERRED 0
#define PTHREAD_CANCEL_ASYNCHRONOUS 1
#define PTHREAD_CANCELED ((void*)-1)

#define PTHREAD_BARRIER_SERIAL_THREAD (-1)
#define PTHREAD_ONCE_INIT 0

/* clang-format off */
#define PTHREAD_MUTEX_INITIALIZER {{0}, PTHREAD_MUTEX_DEFAULT, {0}}
#define PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP {{0}, PTHREAD_MUTEX_RECURSIVE, {0}}
#define PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP {{0}, PTHREAD_MUTEX_ERRORCHECK, {0}}
#define PTHREAD_COND_INITIALIZER {{0}}
#define PTHREAD_RWLOCK_INITIALIZER {{0}}
/* clang-format on */

#define PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP \
    PTHREAD_MUTEX_INITIALIZER /* spinning first is no use on one CPU */
#define PTHREAD_MUTEX_ADAPTIVE_NP PTHREAD_MUTEX_NORMAL
#define PTHREAD_MUTEX_FAST_NP PTHREAD_MUTEX_NORMAL
#define PTHREAD_MUTEX_TIMED_NP PTHREAD_MUTEX_NORMAL
#define PTHREAD_MUTEX_ROBUST_NP PTHREAD_MUTEX_ROBUST
#define PTHREAD_MUTEX_STALLED_NP PTHREAD_MUTEX_STALLED
#define PTHREAD_MUTEX_RECURSIVE_NP PTHREAD_MUTEX_RECURSIVE
#define PTHREAD_MUTEX_ERRORCHECK_NP PTHREAD_MUTEX_ERRORCHECK
#define pthread_mutex_consistent_np pthread_mutex_consistent
#define pthread_mutexattr_getrobust_np pthread_mutexattr_getrobust
#define pthread_mutexattr_setrobust_np pthread_mutexattr_setrobust
#define PTHREAD_RWLOCK_DEFAULT_NP 0
#define PTHREAD_RWLOCK_PREFER_READER_NP 0
#define PTHREAD_RWLOCK_PREFER_WRITER_NP 1
#define PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP 2

__BEGIN_DECLS

/* ---- Threads ---- */

int pthread_create(pthread_t*, const pthread_attr_t*, void* (*)(void*), void*);
void pthread_exit(void*) __attribute__((__noreturn__));
int pthread_join(pthread_t, void**);
int pthread_detach(pthread_t);
pthread_t pthread_self(void);
int pthread_equal(pthread_t, pthread_t);
int pthread_once(pthread_once_t*, void (*)(void));
int pthread_getcpuclockid(pthread_t, clockid_t*);
int pthread_atfork(void (*)(void), void (*)(void), void (*)(void));

int pthread_tryjoin_np(pthread_t, void**);
int pthread_timedjoin_np(pthread_t, void**, const struct timespec*);
int pthread_setname_np(pthread_t, const char*);
int pthread_getname_np(pthread_t, char*, size_t);
int pthread_getattr_np(pthread_t, pthread_attr_t*);

int pthread_attr_init(pthread_attr_t*);
int pthread_attr_destroy(pthread_attr_t*);
int pthread_attr_getdetachstate(const pthread_attr_t*, int*);
int pthread_attr_setdetachstate(pthread_attr_t*, int);
int pthread_attr_getinheritsched(const pthread_attr_t*, int*);
int pthread_attr_setinheritsched(pthread_attr_t*, int);
int pthread_attr_getschedpolicy(const pthread_attr_t*, int*);
int pthread_attr_setschedpolicy(pthread_attr_t*, int);
int pthread_attr_getschedparam(const pthread_attr_t*, struct sched_param*);
int pthread_attr_setschedparam(pthread_attr_t*, const struct sched_param*);
int pthread_attr_getscope(const pthread_attr_t*, int*);
int pthread_attr_setscope(pthread_attr_t*, int);
int pthread_attr_getstack(const pthread_attr_t*, void**, size_t*);
int pthread_attr_setstack(pthread_attr_t*, void*, size_t);
int pthread_attr_getstacksize(const pthread_attr_t*, size_t*);
int pthread_attr_setstacksize(pthread_attr_t*, size_t);
int pthread_attr_getguardsize(const pthread_attr_t*, size_t*);
int pthread_attr_setguardsize(pthread_attr_t*, size_t);

/* ---- Scheduling ---- */

int pthread_getschedparam(pthread_t, int*, struct sched_param*);
int pthread_setschedparam(pthread_t, int, const struct sched_param*);
int pthread_setschedprio(pthread_t, int);
int pthread_getconcurrency(void);
int pthread_setconcurrency(int);
int pthread_yield(void);

#ifdef CPU_SETSIZE
int pthread_getaffinity_np(pthread_t, size_t, cpu_set_t*);
int pthread_setaffinity_np(pthread_t, size_t, const cpu_set_t*);
int pthread_attr_getaffinity_np(const pthread_attr_t*, size_t, cpu_set_t*);
int pthread_attr_setaffinity_np(pthread_attr_t*, size_t, const cpu_set_t*);
#endif

/* ---- SCHED_EDF and the stack resource policy, from MaRTE OS ---- */

int pthread_attr_getreldeadline(const pthread_attr_t*, struct timespec*);
int pthread_attr_setreldeadline(pthread_attr_t*, const struct timespec*);
int pthread_getdeadline(pthread_t, clockid_t, struct timespec*);
int pthread_setdeadline(pthread_t, const struct timespec*, clockid_t, int /* immediate */);
int pthread_attr_getpreemptionlevel(const pthread_attr_t*, unsigned short*);
int pthread_attr_setpreemptionlevel(pthread_attr_t*, unsigned short);
int pthread_getpreemptionlevel(pthread_t, unsigned short*);
int pthread_setpreemptionlevel(pthread_t, unsigned short);
int pthread_mutexattr_getpreemptionlevel(const pthread_mutexattr_t*, unsigned short*);
int pthread_mutexattr_setpreemptionlevel(pthread_mutexattr_t*, unsigned short);
int pthread_getsrpsystemceiling(int*, unsigned short*);

/* ---- Thread-specific data ---- */

int pthread_key_create(pthread_key_t*, void (*)(void*));
int pthread_key_delete(pthread_key_t);
void* pthread_getspecific(pthread_key_t);
int pthread_setspecific(pthread_key_t, const void*);

/* ---- Cancellation ---- */

int pthread_cancel(pthread_t);
int pthread_setcancelstate(int, int*);
int pthread_setcanceltype(int, int*);
void pthread_testcancel(void);

struct __pthread_cleanup {
    void (*__routine)(void*);
    void* __argument;
    struct __pthread_cleanup* __outer;
};
void __pthread_cleanup_push(struct __pthread_cleanup*, void (*)(void*), void*);
void __pthread_cleanup_pop(struct __pthread_cleanup*, int); /* does nothing if already popped */

#ifdef __cplusplus
/* In C++ an exception that leaves the block runs the handler too. */
struct __pthread_cleanup_scope : __pthread_cleanup {
    ~__pthread_cleanup_scope() { __pthread_cleanup_pop(this, 1); }
};
#define __PTHREAD_CLEANUP_RECORD __pthread_cleanup_scope
#else
#define __PTHREAD_CLEANUP_RECORD struct __pthread_cleanup
#endif

/* clang-format off */
#define pthread_cleanup_push(routine, argument) \
    do { __PTHREAD_CLEANUP_RECORD __cleanup; __pthread_cleanup_push(&__cleanup, routine, argument); do {
#define pthread_cleanup_pop(execute) \
    ; } while (0); __pthread_cleanup_pop(&__cleanup, execute); } while (0)
/* clang-format on */

/* ---- Mutexes ---- */

int pthread_mutex_init(pthread_mutex_t*, const pthread_mutexattr_t*);
int pthread_mutex_destroy(pthread_mutex_t*);
int pthread_mutex_lock(pthread_mutex_t*);
int pthread_mutex_trylock(pthread_mutex_t*);
int pthread_mutex_timedlock(pthread_mutex_t*, const struct timespec*);
int pthread_mutex_clocklock(pthread_mutex_t*, clockid_t, const struct timespec*);
int pthread_mutex_unlock(pthread_mutex_t*);
int pthread_mutex_consistent(pthread_mutex_t*);
int pthread_mutex_getprioceiling(const pthread_mutex_t*, int*);
int pthread_mutex_setprioceiling(pthread_mutex_t*, int, int*);

int pthread_mutexattr_init(pthread_mutexattr_t*);
int pthread_mutexattr_destroy(pthread_mutexattr_t*);
int pthread_mutexattr_gettype(const pthread_mutexattr_t*, int*);
int pthread_mutexattr_settype(pthread_mutexattr_t*, int);
int pthread_mutexattr_getprotocol(const pthread_mutexattr_t*, int*);
int pthread_mutexattr_setprotocol(pthread_mutexattr_t*, int);
int pthread_mutexattr_getprioceiling(const pthread_mutexattr_t*, int*);
int pthread_mutexattr_setprioceiling(pthread_mutexattr_t*, int);
int pthread_mutexattr_getrobust(const pthread_mutexattr_t*, int*);
int pthread_mutexattr_setrobust(pthread_mutexattr_t*, int);
int pthread_mutexattr_getpshared(const pthread_mutexattr_t*, int*);
int pthread_mutexattr_setpshared(pthread_mutexattr_t*, int);

/* ---- Condition variables ---- */

int pthread_cond_init(pthread_cond_t*, const pthread_condattr_t*);
int pthread_cond_destroy(pthread_cond_t*);
int pthread_cond_wait(pthread_cond_t*, pthread_mutex_t*);
int pthread_cond_timedwait(pthread_cond_t*, pthread_mutex_t*, const struct timespec*);
int pthread_cond_clockwait(pthread_cond_t*, pthread_mutex_t*, clockid_t, const struct timespec*);
int pthread_cond_signal(pthread_cond_t*);
int pthread_cond_broadcast(pthread_cond_t*);

int pthread_condattr_init(pthread_condattr_t*);
int pthread_condattr_destroy(pthread_condattr_t*);
int pthread_condattr_getclock(const pthread_condattr_t*, clockid_t*);
int pthread_condattr_setclock(pthread_condattr_t*, clockid_t);
int pthread_condattr_getpshared(const pthread_condattr_t*, int*);
int pthread_condattr_setpshared(pthread_condattr_t*, int);

/* ---- Read-write locks ---- */

int pthread_rwlock_init(pthread_rwlock_t*, const pthread_rwlockattr_t*);
int pthread_rwlock_destroy(pthread_rwlock_t*);
int pthread_rwlock_rdlock(pthread_rwlock_t*);
int pthread_rwlock_tryrdlock(pthread_rwlock_t*);
int pthread_rwlock_timedrdlock(pthread_rwlock_t*, const struct timespec*);
int pthread_rwlock_clockrdlock(pthread_rwlock_t*, clockid_t, const struct timespec*);
int pthread_rwlock_wrlock(pthread_rwlock_t*);
int pthread_rwlock_trywrlock(pthread_rwlock_t*);
int pthread_rwlock_timedwrlock(pthread_rwlock_t*, const struct timespec*);
int pthread_rwlock_clockwrlock(pthread_rwlock_t*, clockid_t, const struct timespec*);
int pthread_rwlock_unlock(pthread_rwlock_t*);

int pthread_rwlockattr_init(pthread_rwlockattr_t*);
int pthread_rwlockattr_destroy(pthread_rwlockattr_t*);
int pthread_rwlockattr_getpshared(const pthread_rwlockattr_t*, int*);
int pthread_rwlockattr_setpshared(pthread_rwlockattr_t*, int);
int pthread_rwlockattr_getkind_np(const pthread_rwlockattr_t*, int*);
int pthread_rwlockattr_setkind_np(pthread_rwlockattr_t*, int);

/* ---- Barriers and spin locks ---- */

int pthread_barrier_init(pthread_barrier_t*, const pthread_barrierattr_t*, unsigned);
int pthread_barrier_destroy(pthread_barrier_t*);
int pthread_barrier_wait(pthread_barrier_t*);

int pthread_barrierattr_init(pthread_barrierattr_t*);
int pthread_barrierattr_destroy(pthread_barrierattr_t*);
int pthread_barrierattr_getpshared(const pthread_barrierattr_t*, int*);
int pthread_barrierattr_setpshared(pthread_barrierattr_t*, int);

int pthread_spin_init(pthread_spinlock_t*, int);
int pthread_spin_destroy(pthread_spinlock_t*);
int pthread_spin_lock(pthread_spinlock_t*);
int pthread_spin_trylock(pthread_spinlock_t*);
int pthread_spin_unlock(pthread_spinlock_t*);

__END_DECLS

#endif
