/* Linux's policies, and the flags of sched_setattr. */
#ifndef _THARSIS_LINUX_SCHED_H
#define _THARSIS_LINUX_SCHED_H

#include <linux/types.h>
#include <sys/sched.h>

#define SCHED_NORMAL 0

#define SCHED_FLAG_RESET_ON_FORK 0x01
#define SCHED_FLAG_RECLAIM 0x02 /* refused, with EINVAL */
#define SCHED_FLAG_DL_OVERRUN 0x04

#endif
