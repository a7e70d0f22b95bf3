/* What sched_setattr and sched_getattr take. Many programs define it themselves, so <sched.h> does not. */
#ifndef _THARSIS_LINUX_SCHED_TYPES_H
#define _THARSIS_LINUX_SCHED_TYPES_H

#include <linux/types.h>
#include <sys/sched.h>

#define SCHED_ATTR_SIZE_VER0 48 /* without the last two members */
#define SCHED_ATTR_SIZE_VER1 56

struct sched_attr {
    __u32 size;
    __u32 sched_policy;
    __u64 sched_flags;
    __s32 sched_nice;
    __u32 sched_priority;
    /* For SCHED_DEADLINE, in nanoseconds. */
    __u64 sched_runtime;
    __u64 sched_deadline;
    __u64 sched_period;
    /* Read only under flags that are refused here. */
    __u32 sched_util_min;
    __u32 sched_util_max;
};

#endif
