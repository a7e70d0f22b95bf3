/* newlib's <fcntl.h>, with the names that it has on Linux. */
#ifndef _THARSIS_FCNTL_H
#define _THARSIS_FCNTL_H

#include_next <fcntl.h>

#define O_NDELAY O_NONBLOCK
#define O_LARGEFILE 0
#ifndef O_DSYNC
#define O_DSYNC O_SYNC
#define O_RSYNC O_SYNC
#endif

/* As in <unistd.h>. */
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
#define F_OK 0
#define X_OK 1
#define W_OK 2
#define R_OK 4

#if __POSIX_VISIBLE >= 200112
#define POSIX_FADV_NORMAL 0
#define POSIX_FADV_RANDOM 1
#define POSIX_FADV_SEQUENTIAL 2
#define POSIX_FADV_WILLNEED 3
#define POSIX_FADV_DONTNEED 4
#define POSIX_FADV_NOREUSE 5

__BEGIN_DECLS
int posix_fadvise(int, off_t, off_t, int);
__END_DECLS
#endif

#endif
