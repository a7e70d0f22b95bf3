/* Chooses which names the C library's headers show. Every header comes through here first. */
#ifndef _THARSIS_SYS_FEATURES_H
#define _THARSIS_SYS_FEATURES_H

/* As on Linux, -pthread brings the threads interfaces into a strict ISO C compilation. */
#if defined(_REENTRANT) && defined(__STRICT_ANSI__) && !defined(_POSIX_C_SOURCE) && !defined(_XOPEN_SOURCE)
#define _POSIX_C_SOURCE 199506L
#endif

/* newlib finds errno and its other state through __getreent(), so each thread has its own. */
#define __DYNAMIC_REENT__ 1

/* newlib's <errno.h> then has all of Linux's names. */
#define __LINUX_ERRNO_EXTENSIONS__ 1

#include_next <sys/features.h>

#endif
