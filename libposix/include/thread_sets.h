/* Sets of threads, each with a clock of the CPU time that its members use, as in MaRTE OS.
 *
 * Each call returns 0 or an error number: EINVAL for a bad set, and ESRCH for a bad thread. */
#ifndef _THARSIS_THREAD_SETS_H
#define _THARSIS_THREAD_SETS_H

#include <sys/_marte.h>
#include <sys/types.h>

typedef unsigned long marte_thread_set_t;
#define NULL_THREAD_SET 0

__BEGIN_DECLS

int marte_threadset_create(marte_thread_set_t*); /* EAGAIN if there are 64 already */
int marte_threadset_destroy(marte_thread_set_t);
int marte_threadset_empty(marte_thread_set_t);

/* A thread is in one set at most, and leaves it as it ends. */
int marte_threadset_add(marte_thread_set_t, pthread_t); /* ENOTSUP if it is in another */
int marte_threadset_del(marte_thread_set_t, pthread_t); /* EINVAL if it is not in this one */

/* A walk, from the newest member. ESRCH at its end, and EINVAL if the member that it is at has left. */
int marte_threadset_first(marte_thread_set_t, pthread_t*);
int marte_threadset_next(marte_thread_set_t, pthread_t*);

int marte_threadset_getset(pthread_t, marte_thread_set_t*);
int marte_threadset_ismember(const marte_thread_set_t*, pthread_t, int* /* 1 or 0 */);

/* For clock_gettime, timer_create and timed handlers. It starts at 0, and keeps the time of former members.
 */
int marte_getgroupcpuclockid(marte_thread_set_t, clockid_t*);

__END_DECLS

#endif
