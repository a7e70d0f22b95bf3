/* The error messages of the GNU C library. A status that is not zero ends the program. */
#ifndef _THARSIS_ERROR_H
#define _THARSIS_ERROR_H

#include <sys/cdefs.h>

__BEGIN_DECLS
void error(int, int, const char*, ...) __attribute__((__format__(__printf__, 3, 4)));
void error_at_line(int, int, const char*, unsigned, const char*, ...)
    __attribute__((__format__(__printf__, 5, 6)));
__END_DECLS

#endif
