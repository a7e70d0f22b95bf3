/* A course's header may wrap this call, but a program that uses it does not link. */
#ifndef _THARSIS_SYS_SENDFILE_H
#define _THARSIS_SYS_SENDFILE_H

#include <sys/types.h>

__BEGIN_DECLS
ssize_t sendfile(int, int, off_t*, size_t);
__END_DECLS

#endif
