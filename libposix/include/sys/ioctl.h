/* The few requests that programs make of a terminal or a pipe. */
#ifndef _THARSIS_SYS_IOCTL_H
#define _THARSIS_SYS_IOCTL_H

#include <sys/cdefs.h>

#define TIOCGWINSZ 0x5413
#define FIONREAD 0x541b
#define FIONBIO 0x5421

struct winsize {
    unsigned short ws_row;
    unsigned short ws_col;
    unsigned short ws_xpixel;
    unsigned short ws_ypixel;
};

__BEGIN_DECLS
int ioctl(int, unsigned long, ...);
__END_DECLS

#endif
