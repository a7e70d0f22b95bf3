/* newlib's <sys/param.h>, with the names that it has on Linux. */
#ifndef _THARSIS_SYS_PARAM_H
#define _THARSIS_SYS_PARAM_H

#include_next <sys/param.h>

#ifdef __linux__
#include <limits.h>
#include <sys/types.h>

#define MAXHOSTNAMELEN 64
#define roundup(number, step) (((number) + (step)-1) / (step) * (step))
#define powerof2(number) ((((number)-1) & (number)) == 0)
#endif

#endif
