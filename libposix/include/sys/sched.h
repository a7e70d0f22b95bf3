/* Scheduling policies and their parameters. */
#ifndef _THARSIS_SYS_SCHED_H
#define _THARSIS_SYS_SCHED_H

#include <sys/_timespec.h>

#define SCHED_OTHER 0
#define SCHED_FIFO 1
#define SCHED_RR 2
#define SCHED_SPORADIC 4
#define SCHED_EDF 5      /* from MaRTE OS: deadlines order the threads of one priority */
#define SCHED_DEADLINE 6 /* from Linux, and set by sched_setattr alone: see <linux/sched/types.h> */
#define SCHED_APP 7      /* from MaRTE OS: a scheduler in the program decides; see <sys/_appsched.h> */

struct sched_param {
    int sched_priority;
    /* The rest is read under SCHED_SPORADIC alone. */
    int sched_ss_low_priority;
    struct timespec sched_ss_repl_period;
    struct timespec sched_ss_init_budget;
    int sched_ss_max_repl;
};

#endif
