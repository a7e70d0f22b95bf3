/* What Linux's prctl does for a thread. Any other option gives EINVAL. */
#ifndef _THARSIS_SYS_PRCTL_H
#define _THARSIS_SYS_PRCTL_H

#include <sys/cdefs.h>

#define PR_SET_PDEATHSIG 1
#define PR_GET_DUMPABLE 3
#define PR_SET_DUMPABLE 4
#define PR_SET_NAME 15
#define PR_GET_NAME 16
#define PR_SET_TIMERSLACK 29
#define PR_GET_TIMERSLACK 30

__BEGIN_DECLS
int prctl(int, ...);
__END_DECLS

#endif
