/* newlib's <sys/stat.h>, with lstat. */
#ifndef _THARSIS_SYS_STAT_H
#define _THARSIS_SYS_STAT_H

#include_next <sys/stat.h>

__BEGIN_DECLS
int lstat(const char*, struct stat*);
__END_DECLS

#endif
