/* Functions that the timer's interrupt calls, as in MaRTE OS. Each call returns 0 or an error number. */
#ifndef _THARSIS_TIMED_HANDLERS_H
#define _THARSIS_TIMED_HANDLERS_H

#include <sys/_marte.h>
#include <time.h>

#define PERIODIC_HANDLER 0x100 /* an option of marte_timed_handler_set, which overrides TIMER_ABSTIME */

/* A handler is known by the address of this, so it must not be moved or copied. */
typedef struct {
    int __identity;
} marte_timed_handler_t;

__BEGIN_DECLS

/* It starts enabled and not armed. The function is given `area` itself, not a copy, and must not block. */
int marte_timed_handler_init(marte_timed_handler_t*, clockid_t, void (*)(void*, marte_timed_handler_t*),
                             const void* /* area */, size_t);
int marte_timed_handler_destroy(marte_timed_handler_t*);

/* Once after that long (0), once at that time (TIMER_ABSTIME), or with that period (PERIODIC_HANDLER). */
int marte_timed_handler_set(marte_timed_handler_t*, int /* options */, const struct timespec*);

/* An expiry while disabled is held, and runs inside the call that enables. These do not nest. */
int marte_timed_handler_disable(marte_timed_handler_t*);
int marte_timed_handler_enable(marte_timed_handler_t*);
int marte_timed_handler_global_disable(void);
int marte_timed_handler_global_enable(void);

__END_DECLS

#endif
