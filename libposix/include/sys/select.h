/* newlib's <sys/select.h>, with room in a set for every descriptor. */
#ifndef FD_SETSIZE
#define FD_SETSIZE 1024
#endif

#include_next <sys/select.h>
