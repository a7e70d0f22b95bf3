/* newlib's <sys/wait.h>, and the rest of Linux's. There is one process, so these calls do not link. */
#ifndef _THARSIS_SYS_WAIT_H
#define _THARSIS_SYS_WAIT_H

#include_next <sys/wait.h>

#define WSTOPPED WUNTRACED
#define WEXITED 4
#define WCONTINUED 8
#define WNOWAIT 0x1000000
#define WCOREDUMP(status) ((status)&0x80)
#define WIFCONTINUED(status) ((status) == 0xffff)

#if defined(__linux__) && __POSIX_VISIBLE
#include <signal.h>

typedef enum { P_ALL, P_PID, P_PGID } idtype_t;
struct rusage;

__BEGIN_DECLS
int waitid(idtype_t, id_t, siginfo_t*, int);
pid_t wait3(int*, int, struct rusage*);
pid_t wait4(pid_t, int*, int, struct rusage*);
__END_DECLS
#endif

#endif
