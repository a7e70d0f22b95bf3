/* Linux's timers that are read through a descriptor. */
#ifndef _THARSIS_SYS_TIMERFD_H
#define _THARSIS_SYS_TIMERFD_H

#include <sys/cdefs.h>
#include <sys/timespec.h>
#include <time.h>

#define TFD_TIMER_ABSTIME 1
#define TFD_NONBLOCK 0x4000 /* O_NONBLOCK */
#define TFD_CLOEXEC 0x40000 /* O_CLOEXEC */

__BEGIN_DECLS
int timerfd_create(int, int);
int timerfd_settime(int, int, const struct itimerspec*, struct itimerspec*);
int timerfd_gettime(int, struct itimerspec*);
__END_DECLS

#endif
