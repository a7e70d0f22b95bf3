/* The compiler's and newlib's <limits.h>, and the limits of this kernel. */
#ifndef _THARSIS_LIMITS_H
#define _THARSIS_LIMITS_H

#include <sys/features.h>

#include_next <limits.h>

#if __POSIX_VISIBLE
#include <sys/_options.h>

#define DELAYTIMER_MAX INT_MAX
#define HOST_NAME_MAX 64
#define LOGIN_NAME_MAX 256
#define MQ_OPEN_MAX 256
#define MQ_PRIO_MAX 32768
#undef OPEN_MAX
#define OPEN_MAX 1024
#define PAGESIZE 4096
#define PTHREAD_DESTRUCTOR_ITERATIONS 4
#define PTHREAD_KEYS_MAX 128
#define PTHREAD_STACK_MIN 16384
#define PTHREAD_THREADS_MAX 32768
#define RTSIG_MAX 31
#define SEM_VALUE_MAX INT_MAX
#define SIGQUEUE_MAX 1024
#define SSIZE_MAX INT_MAX
#define TIMER_MAX 4096
#define TTY_NAME_MAX 32

/* The least that POSIX allows for each. */
#define _POSIX_CLOCKRES_MIN 20000000
#define _POSIX_DELAYTIMER_MAX 32
#define _POSIX_HOST_NAME_MAX 255
#define _POSIX_LOGIN_NAME_MAX 9
#define _POSIX_MQ_OPEN_MAX 8
#define _POSIX_MQ_PRIO_MAX 32
#define _POSIX_NAME_MAX 14
#define _POSIX_OPEN_MAX 20
#define _POSIX_PATH_MAX 256
#define _POSIX_RTSIG_MAX 8
#define _POSIX_SEM_NSEMS_MAX 256
#define _POSIX_SEM_VALUE_MAX 32767
#define _POSIX_SIGQUEUE_MAX 32
#define _POSIX_SS_REPL_MAX 4
#define _POSIX_THREAD_DESTRUCTOR_ITERATIONS 4
#define _POSIX_THREAD_KEYS_MAX 128
#define _POSIX_THREAD_THREADS_MAX 64
#define _POSIX_TIMER_MAX 32
#define _POSIX_TTY_NAME_MAX 9
#endif

#endif

/* GCC's <limits.h> starts again at the head of the search path when it looks for the C library's. */
#ifdef _GCC_NEXT_LIMITS_H
#include_next <limits.h>
#endif
