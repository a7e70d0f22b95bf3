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

#if __GNU_VISIBLE
/* There is one CPU, number 0. A set that leaves it out is refused. */
#define CPU_SETSIZE 1024
typedef struct {
    unsigned __bits[CPU_SETSIZE / 32];
} cpu_set_t;

int __cpu_count(const cpu_set_t*);
void __cpu_assign(size_t, cpu_set_t*, int);
int __cpu_is_set(size_t, const cpu_set_t*);

#define CPU_ZERO(set) ((void)__builtin_memset(set, 0, sizeof(cpu_set_t)))
#define CPU_SET(cpu, set) __cpu_assign(cpu, set, 1)
#define CPU_CLR(cpu, set) __cpu_assign(cpu, set, 0)
#define CPU_ISSET(cpu, set) __cpu_is_set(cpu, set)
#define CPU_COUNT(set) __cpu_count(set)
#define CPU_EQUAL(a, b) (__builtin_memcmp(a, b, sizeof(cpu_set_t)) == 0)

int sched_getcpu(void);
int sched_getaffinity(pid_t, size_t, cpu_set_t*);
int sched_setaffinity(pid_t, size_t, const cpu_set_t*);
#endif

__END_DECLS

#endif
