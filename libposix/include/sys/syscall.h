/* The Linux system calls that syscall() answers. */
#ifndef _THARSIS_SYS_SYSCALL_H
#define _THARSIS_SYS_SYSCALL_H

#define __NR_getpid 20
#define __NR_gettid 224
#define __NR_sched_setattr 351
#define __NR_sched_getattr 352
#define SYS_getpid __NR_getpid
#define SYS_gettid __NR_gettid
#define SYS_sched_setattr __NR_sched_setattr
#define SYS_sched_getattr __NR_sched_getattr

#endif
