/* newlib's <unistd.h>, and the POSIX options that this kernel has. */
#ifndef _THARSIS_UNISTD_H
#define _THARSIS_UNISTD_H

#include_next <unistd.h>

#include <sys/_options.h>

__BEGIN_DECLS
#if __POSIX_VISIBLE >= 199506
int getlogin_r(char*, size_t);
#endif
#if __GNU_VISIBLE
pid_t gettid(void);

#define TEMP_FAILURE_RETRY(call)                  \
    __extension__({                               \
        long __result;                            \
        do                                        \
            __result = (long)(call);              \
        while (__result == -1 && errno == EINTR); \
        __result;                                 \
    })
#endif
#if __MISC_VISIBLE
long syscall(long, ...); /* what <sys/syscall.h> does not name gives ENOSYS */
#endif
__END_DECLS

#endif
