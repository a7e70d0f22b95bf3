/* Another name that programs from Linux use for <termios.h>. */
#include <termios.h>
