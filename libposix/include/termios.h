/* The console's modes. ICANON, ECHO, and VMIN as zero or not, are the settings that can change. As POSIX
 * allows, tcsetattr passes over the others, and tcgetattr shows what holds. */
#ifndef _THARSIS_TERMIOS_H
#define _THARSIS_TERMIOS_H

#include <sys/cdefs.h>

typedef unsigned tcflag_t;
typedef unsigned char cc_t;

#define VTIME 0
#define VMIN 1
#define VINTR 2
#define VEOF 3
#define NCCS 4

struct termios {
    tcflag_t c_iflag;
    tcflag_t c_oflag;
    tcflag_t c_cflag;
    tcflag_t c_lflag;
    cc_t c_cc[NCCS];
};

/* c_iflag */
#define IGNBRK 0x1
#define BRKINT 0x2
#define IGNPAR 0x4
#define PARMRK 0x8
#define INPCK 0x10
#define ISTRIP 0x20
#define INLCR 0x40
#define IGNCR 0x80
#define ICRNL 0x100
#define IXON 0x400
#define IXANY 0x800
#define IXOFF 0x1000

/* c_oflag */
#define OPOST 0x1
#define ONLCR 0x4

/* c_cflag */
#define CSIZE 0x30
#define CS8 0x30
#define CREAD 0x80
#define PARENB 0x100
#define CLOCAL 0x800

/* c_lflag */
#define ISIG 0x1
#define ICANON 0x2
#define ECHO 0x8
#define ECHOE 0x10
#define ECHOK 0x20
#define ECHONL 0x40
#define ECHOCTL 0x200
#define IEXTEN 0x8000

#define TCIFLUSH 0
#define TCOFLUSH 1
#define TCIOFLUSH 2

#define TCSANOW 0
#define TCSADRAIN 1
#define TCSAFLUSH 2

__BEGIN_DECLS
int tcgetattr(int, struct termios*);
int tcsetattr(int, int, const struct termios*);
int tcflush(int, int);
int tcdrain(int);
void cfmakeraw(struct termios*);
__END_DECLS

#endif
