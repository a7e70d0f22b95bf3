/* The Linux system calls that syscall() answers. */
#ifndef _THARSIS_SYS_SYSCALL_H
#define _THARSIS_SYS_SYSCALL_H

#define __NR_exit 1
#define __NR_getpid 20
#define __NR_sched_yield 158
#define __NR_gettid 224
#define __NR_tkill 238
#define __NR_futex 240
#define __NR_exit_group 252
#define __NR_clock_gettime 265
#define __NR_tgkill 270
#define __NR_getcpu 318
#define __NR_sched_setattr 351
#define __NR_sched_getattr 352

#define SYS_exit __NR_exit
#define SYS_getpid __NR_getpid
#define SYS_sched_yield __NR_sched_yield
#define SYS_gettid __NR_gettid
#define SYS_tkill __NR_tkill
#define SYS_futex __NR_futex
#define SYS_exit_group __NR_exit_group
#define SYS_clock_gettime __NR_clock_gettime
#define SYS_tgkill __NR_tgkill
#define SYS_getcpu __NR_getcpu
#define SYS_sched_setattr __NR_sched_setattr
#define SYS_sched_getattr __NR_sched_getattr

#endif
