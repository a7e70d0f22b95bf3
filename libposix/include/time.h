/* newlib's <time.h>, and the POSIX clocks, sleeps and timers. */
#ifndef _THARSIS_TIME_H
#define _THARSIS_TIME_H

/* With this defined, newlib's would include <signal.h>, and clash with a program's own `signal`. */
#pragma push_macro("_POSIX_TIMERS")
#undef _POSIX_TIMERS
#include_next <time.h>
#pragma pop_macro("_POSIX_TIMERS")

__BEGIN_DECLS

#if __ISO_C_VISIBLE >= 2011
#define TIME_UTC 1
int timespec_get(struct timespec*, int);
#endif

#if __POSIX_VISIBLE >= 199309
#ifndef CLOCK_MONOTONIC /* newlib's has them if it has seen the options */
#define CLOCK_PROCESS_CPUTIME_ID ((clockid_t)2)
#define CLOCK_THREAD_CPUTIME_ID ((clockid_t)3)
#define CLOCK_MONOTONIC ((clockid_t)4)
#endif
/* Linux's other names. The COARSE ones, RAW and BOOTTIME read the same two clocks. */
#ifndef CLOCK_MONOTONIC_RAW
#define CLOCK_REALTIME_COARSE ((clockid_t)0)
#define CLOCK_MONOTONIC_RAW ((clockid_t)5)
#define CLOCK_MONOTONIC_COARSE ((clockid_t)6)
#define CLOCK_BOOTTIME ((clockid_t)7)
#endif
/* From MaRTE OS, and there only with --marte: the time spent in interrupts. */
#define CLOCK_INTERRUPTS_CPUTIME ((clockid_t)20)

struct sigevent;

int clock_getres(clockid_t, struct timespec*);
int clock_gettime(clockid_t, struct timespec*);
int clock_settime(clockid_t, const struct timespec*);
int clock_getcpuclockid(pid_t, clockid_t*);
int clock_nanosleep(clockid_t, int, const struct timespec*, struct timespec*);
int nanosleep(const struct timespec*, struct timespec*);

int timer_create(clockid_t, struct sigevent*, timer_t*);
int timer_delete(timer_t);
int timer_settime(timer_t, int, const struct itimerspec*, struct itimerspec*);
int timer_gettime(timer_t, struct itimerspec*);
int timer_getoverrun(timer_t);
#endif

#if __MISC_VISIBLE && (defined(__linux__) || defined(__THARSIS_KERNEL__))
time_t timegm(struct tm*);
#endif

__END_DECLS

/* MaRTE's programs count on this. */
#ifdef __THARSIS_MARTE__
#include <signal.h>
#endif

#endif
