/* An old name for these two. */
#include <sys/ioctl.h>
#include <termios.h>
