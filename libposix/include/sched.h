/* Scheduling. The calls that take a process id act on the calling thread for 0, as on Linux. */
#ifndef _THARSIS_SCHED_H
#define _THARSIS_SCHED_H

#include <sys/_appsched.h>
#include <sys/_options.h>
#include <sys/sched.h>
#include <sys/types.h>
#include <time.h>

__BEGIN_DECLS

int sched_yield(void);
int sched_get_priority_min(int);
int sched_get_priority_max(int);
int sched_rr_get_interval(pid_t, struct timespec*);
int sched_getparam(pid_t, struct sched_param*);
int sched_setparam(pid_t, const struct sched_param*);
int sched_getscheduler(pid_t);
int sched_setscheduler(pid_t, int, const struct sched_param*);

/* The second is glibc's own name for the first, and programs define it too. */
#if __GNU_VISIBLE || defined(__USE_GNU)
/* These two are only names: choosing one gives EINVAL. */
#define SCHED_BATCH 3
#define SCHED_IDLE 8

/* There is one CPU, number 0. A set that leaves it out is refused. */
#define CPU_SETSIZE 1024
typedef struct {
    unsigned __bits[CPU_SETSIZE / 32];
} cpu_set_t;

int __cpu_count(const cpu_set_t*);
void __cpu_assign(size_t, cpu_set_t*, int);
int __cpu_is_set(size_t, const cpu_set_t*);
void __cpu_combine(cpu_set_t*, const cpu_set_t*, char /* & | or ^ */, const cpu_set_t*);

#define CPU_ZERO(set) ((void)__builtin_memset(set, 0, sizeof(cpu_set_t)))
#define CPU_SET(cpu, set) __cpu_assign(cpu, set, 1)
#define CPU_CLR(cpu, set) __cpu_assign(cpu, set, 0)
#define CPU_ISSET(cpu, set) __cpu_is_set(cpu, set)
#define CPU_COUNT(set) __cpu_count(set)
#define CPU_EQUAL(a, b) (__builtin_memcmp(a, b, sizeof(cpu_set_t)) == 0)
#define CPU_AND(result, a, b) __cpu_combine(result, a, '&', b)
#define CPU_OR(result, a, b) __cpu_combine(result, a, '|', b)
#define CPU_XOR(result, a, b) __cpu_combine(result, a, '^', b)

/* A set from CPU_ALLOC is always a whole one. */
#define CPU_ALLOC_SIZE(count) ((void)(count), sizeof(cpu_set_t))
#define CPU_ALLOC(count) ((cpu_set_t*)__builtin_malloc(CPU_ALLOC_SIZE(count)))
#define CPU_FREE(set) __builtin_free(set)
#define CPU_ZERO_S(size, set) ((void)(size), CPU_ZERO(set))
#define CPU_SET_S(cpu, size, set) ((void)(size), CPU_SET(cpu, set))
#define CPU_CLR_S(cpu, size, set) ((void)(size), CPU_CLR(cpu, set))
#define CPU_ISSET_S(cpu, size, set) ((void)(size), CPU_ISSET(cpu, set))
#define CPU_COUNT_S(size, set) ((void)(size), CPU_COUNT(set))

int sched_getcpu(void);
int sched_getaffinity(pid_t, size_t, cpu_set_t*);
int sched_setaffinity(pid_t, size_t, const cpu_set_t*);
#endif

__END_DECLS

#endif
